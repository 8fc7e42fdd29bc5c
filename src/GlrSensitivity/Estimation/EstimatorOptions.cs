using GlrSensitivity.Execution;
using GlrSensitivity.Methods;
using GlrSensitivity.Sampling;

namespace GlrSensitivity.Estimation;

/// <summary>How an estimate is made. Immutable. The same options give the same bits on any number of threads.</summary>
public sealed record EstimatorOptions
{
    /// <summary>How derivatives are estimated. The default is <see cref="AutomaticMethod"/>.</summary>
    public IDerivativeMethod Method { get; init; } = new AutomaticMethod();

    /// <summary>Where the points come from. The default is <see cref="ScrambledSobol"/>.</summary>
    public IPointGenerator Points { get; init; } = new ScrambledSobol();

    /// <summary>Points in each replicate; for Sobol points, a power of two. The default is 8,192.</summary>
    public int SampleSize { get; init; } = 1 << 13;

    /// <summary>Independent randomisations of the points, from which errors are judged. The default is 16.</summary>
    public int Replicates { get; init; } = 16;

    /// <summary>Selects the randomisations. The default is 0, so that results repeat.</summary>
    public long Seed { get; init; }

    /// <summary>The probability with which an interval or region should cover. The default is 0.95.</summary>
    public double Confidence { get; init; } = 0.95;

    /// <summary>The most threads to use. The default, or −1, is one for each processor.</summary>
    public int MaxDegreeOfParallelism { get; init; } = Environment.ProcessorCount;

    /// <summary>How errors are worked out. The default is <see cref="ErrorMethod.Linearization"/>.</summary>
    public ErrorMethod Errors { get; init; }

    /// <summary>
    /// If set, the sample grows until every interval's half-width is within this or <see cref="RelativeTolerance"/>.
    /// </summary>
    public double? AbsoluteTolerance { get; init; }

    /// <summary>
    /// If set, the sample grows until every half-width is within this fraction of its estimate, or <see
    /// cref="AbsoluteTolerance"/>.
    /// </summary>
    public double? RelativeTolerance { get; init; }

    /// <summary>The most samples that a run to a tolerance may draw, over all its rounds. The default is 2^26.</summary>
    public long SampleBudget { get; init; } = 1 << 26;

    /// <summary>Told of the fraction done, which rises to 1. It may be called from any thread.</summary>
    public IProgress<double>? Progress { get; init; }

    /// <summary>Runs the main passes elsewhere, such as on a cluster. By default they run on local threads.</summary>
    public IWorkRunner? Runner { get; init; }

    internal bool HasTolerance => AbsoluteTolerance is not null || RelativeTolerance is not null;

    internal void Validate()
    {
        ArgumentNullException.ThrowIfNull(Method);
        ArgumentNullException.ThrowIfNull(Points);
        Require(SampleSize >= 1, nameof(SampleSize), SampleSize, "at least 1");
        Require(
            Replicates is >= 1 and <= Limits.Replicates,
            nameof(Replicates),
            Replicates,
            $"from 1 to {Limits.Replicates}; for more samples raise SampleSize");
        Require(Confidence is > 0 and < 1, nameof(Confidence), Confidence, "strictly between 0 and 1, such as 0.95");
        Require(
            MaxDegreeOfParallelism is >= 1 or -1,
            nameof(MaxDegreeOfParallelism),
            MaxDegreeOfParallelism,
            "at least 1, or -1 for every processor");
        Require(Enum.IsDefined(Errors), nameof(Errors), Errors, "Linearization, Sectioning or Batching");
        if (Errors != ErrorMethod.Linearization)
        {
            Require(Replicates > 1, nameof(Replicates), Replicates, $"at least 2 for {Errors}, as each replicate is a batch");
        }

        Require(AbsoluteTolerance is null or > 0, nameof(AbsoluteTolerance), AbsoluteTolerance, "positive");
        Require(RelativeTolerance is null or > 0, nameof(RelativeTolerance), RelativeTolerance, "positive");
        if (HasTolerance)
        {
            bool hasErrors = Replicates > 1 || Points.IsIndependent;
            Require(hasErrors, nameof(Replicates), Replicates, "at least 2 to run to a tolerance, as one gives no error bar");

            long total = (long)SampleSize * Replicates;
            string enough = $"at least SampleSize times Replicates, which is {total}";
            Require(SampleBudget >= total, nameof(SampleBudget), SampleBudget, enough);
        }
    }

    internal static void Require(bool holds, string name, object? value, string rule)
    {
        if (!holds)
        {
            throw new ArgumentOutOfRangeException(name, FormattableString.Invariant($"{name} is {value}, but must be {rule}."));
        }
    }
}
