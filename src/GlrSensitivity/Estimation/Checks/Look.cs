using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using Family = GlrSensitivity.Estimation.Question.Family;

namespace GlrSensitivity.Estimation;

/// <summary>One of the witness's samples, and what counts and differences on it make of a question's rows.</summary>
/// <param name="problem">The model.</param>
/// <param name="survey">Where to sample.</param>
/// <param name="upper">Whether sums start from the top.</param>
/// <param name="stage">Each has points of its own.</param>
/// <param name="count">How many samples: a power of two.</param>
internal sealed class Look(Problem problem, TailSurvey survey, bool upper, int stage, int count)
{
    private const int Replicates = 32;
    private const double Rounding = 1e-11;

    /// <summary>Laws of up to this many samples are kept for other questions.</summary>
    private const int MostKept = 1 << 14;

    /// <summary>The derivation stands a hair from the parameters, which may change a step's effect by this share of the spread.</summary>
    private const double HairEffect = 1e-7;

    private readonly Bumps bumps = new(problem, survey, () => problem.WitnessSample(survey, stage, Replicates, count / Replicates));
    private readonly Dictionary<(ParameterStep, double Multiple), EmpiricalLaw?> laws = [];

    /// <summary>Null where a step leaves the model undefined.</summary>
    private readonly Dictionary<(Question, ParameterStep, double Multiple), (LinearizedEstimate[] Rows, bool IsConstant)?> readings = [];

    private EmpiricalLaw? centre;

    public int Count => count;

    /// <summary>Evaluates the model at whichever rungs of these steps are not yet known, in as few passes as can be.</summary>
    public void Prepare(Question question, IEnumerable<ParameterStep> steps, double[] rungs)
    {
        (ParameterStep Step, double Multiple)[] wanted = [.. steps.SelectMany(step => Multiples(step, rungs), (step, multiple) => (step, multiple))
            .Where(move => !readings.ContainsKey((question, move.step, move.multiple)))];
        IEnumerable<(ParameterStep?, double)> missing = [.. centre is null ? [(null, 0)] : Array.Empty<(ParameterStep?, double)>(), .. wanted.Except(laws.Keys)];
        using IEnumerator<double[]> columns = bumps.At(missing).GetEnumerator();
        EmpiricalLaw? Next() => columns.MoveNext() && Array.TrueForAll(columns.Current, double.IsFinite) ? new(columns.Current, bumps.Weights, Replicates, upper) : null;

        centre ??= Next() ?? throw bumps.Undefined();
        foreach ((ParameterStep step, double multiple) in wanted)
        {
            EmpiricalLaw? law = laws.TryGetValue((step, multiple), out EmpiricalLaw? known) ? known : Next();
            readings[(question, step, multiple)] = law is null
                ? null
                : ([.. question.AllRows.Select(row => Read(question, row, law, Math.Abs(multiple)))], law.IsConstant);
            if (count <= MostKept)
            {
                laws[(step, multiple)] = law;
            }
        }
    }

    /// <summary>A row's value, where a probability is the CDF less one in the upper tail; null if every sample is alike.</summary>
    public LinearizedEstimate? Value(Question question, int row) => centre!.IsConstant ? null : Read(question, row, centre, 1);

    /// <summary>The change in a row at a point for each <see cref="Width"/> that the point moves.</summary>
    public Ladder? Slope(Question question, int row, double[] rungs) =>
        centre!.IsConstant ? null : Ladder.Of((multiple, rung) => Read(question, row, centre, rung, multiple), rungs, oneSided: false);

    /// <summary>The change in a row along a step; null if the model is undefined there, or the samples show nothing.</summary>
    public Ladder? Change(Question question, int row, ParameterStep step, double[] rungs)
    {
        if (Multiples(step, rungs).Any(multiple => readings[(question, step, multiple)] is null)
            || (centre!.IsConstant && readings[(question, step, rungs[0])]!.Value.IsConstant && problem.Model.Y.Has(Traits.Random)))
        {
            return null;
        }

        LinearizedEstimate? unmoved = question.Kind == Family.Density ? null : Read(question, row, centre, 1);
        LinearizedEstimate At(double multiple, double rung) =>
            multiple == 0 ? unmoved ?? Read(question, row, centre, rung) : readings[(question, step, multiple)]!.Value.Rows[row];
        Ladder ladder = Ladder.Of(At, rungs, step.OneSided);
        return ladder with { Allowance = ladder.Allowance + (question.IsAtPoints ? 0 : HairEffect * problem.Derivation.Survey.Spread) };
    }

    /// <summary>The step of a row's point.</summary>
    public double Width(Question question, int row) => question.IsAtPoints ? question.Width(row, survey) / 3 : 0;

    private static IEnumerable<double> Multiples(ParameterStep step, double[] rungs) => step.OneSided ? rungs : rungs.Concat(rungs.Select(rung => -rung));

    /// <summary>A row's statistic, at its point moved by some widths. A density is counted within so many to either side.</summary>
    private LinearizedEstimate Read(Question question, int row, EmpiricalLaw law, double window, double shift = 0)
    {
        problem.Engine.Cancellation.ThrowIfCancellationRequested();
        double width = Width(question, row), at = question.At[row] + (shift * width), reach = window * width;
        LinearizedEstimate reading = question.Kind switch
        {
            Family.Quantile => law.Quantile(at),
            Family.Shortfall => law.Shortfall(at),
            Family.Mean => law.Mean(),
            Family.Distortion => law.Distorted(question.Distortions![row].Omega),
            Family.Density => (law.Cdf(at + reach) - law.Cdf(at - reach)) / (2 * reach),
            _ => law.Cdf(at),
        };
        return reading.RoundedBy(Rounding);
    }
}
