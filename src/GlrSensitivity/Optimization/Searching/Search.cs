using GlrSensitivity.Estimation;
using GlrSensitivity.Modeling;
using MathNet.Numerics.Distributions;
using Ending = GlrSensitivity.Optimization.Descent.Ending;

namespace GlrSensitivity.Optimization;

/// <summary>
/// Descends on a small sample, then on a full one, and tests the result on fresh points. If it fails, those points take the
/// descent further, and others test it.
/// </summary>
internal sealed class Search(DecisionModel model, Objective objective)
{
    /// <summary>The first sample is this many times smaller than a full one, if that leaves enough points in a replicate.</summary>
    private const int Coarsening = 8;

    private const int FewestPoints = 256;
    private const int MostRounds = 6;
    private const int OtherStarts = 12;

    /// <summary>The chance that a true optimum fails the test by noise, and costs another round.</summary>
    private const double FalseAlarm = 0.01;

    // See Stationarity.Precision: in the end, and on the small sample.
    private const double Precision = 1e-6;
    private const double RoughPrecision = 1e-3;

    private readonly EstimatorOptions options = model.Options;
    private double reach = double.PositiveInfinity;
    private int surfaces;
    private Descent descent = new();

    // Where the search began, and the objective there.
    private double[] home = model.Start;
    private double first;

    /// <summary>
    /// How many of its standard errors an estimate on fresh points may be from its aim, for all the decisions at once. The
    /// points that chose them had as much noise again.
    /// </summary>
    public double Allowance => Math.Sqrt(2) * StudentT.InvCDF(
        0, 1, options.Replicates > 1 ? options.Replicates - 1 : 15, 1 - (FalseAlarm / 2 / model.Decisions.Length));

    private int SmallSize => options.SampleSize % Coarsening == 0 && options.SampleSize >= Coarsening * FewestPoints
        ? options.SampleSize / Coarsening
        : options.SampleSize;

    /// <summary>A new surface on a small sample.</summary>
    public Surface Coarse(bool allParameters = false) => NewSurface(SmallSize, allParameters);

    /// <summary>From the model's start, or from the first of these at which the objective has a value.</summary>
    public SearchResult Run(IEnumerable<double[]>? starts = null)
    {
        (Surface surface, Point from) = Begin(starts ?? [model.Start]);
        (first, home, descent) = (from.Value.Value, from.At, new Descent());

        // A plan made near the optimum is often far quieter than one from the start, and a small sample shows that cheaply.
        Point end = descent.Run(surface, from, new Stationarity(1, RoughPrecision, first)).Point;
        if (end.Origin is not null && SmallSize < options.SampleSize)
        {
            (surface, from) = Renewed(from, end, SmallSize, allParameters: false);
            end = descent.Run(surface, from, new Stationarity(0.5, RoughPrecision / 100, first)).Point;
        }

        (int size, long drawn) = (options.SampleSize, 0);
        (surface, from) = Renewed(from, end, size, allParameters: false);
        for (int round = 1; ; round++)
        {
            options.Progress?.Report(1 - Math.Pow(0.6, round));

            // With a tolerance, the sample grows until the risk meets it.
            drawn += (long)size * options.Replicates;
            if (SizeForTolerance(from, size, options.SampleBudget - drawn) is var needed && needed > size)
            {
                (surface, from) = Renewed(from, from, size = needed, allParameters: false);
            }

            (end, Ending ending) = descent.Run(surface, from, new Stationarity(0.7, Precision / 3, first));
            Exception? obstacle = surface.Failure;
            (surface, from) = Renewed(from, end, size, allParameters: true);
            bool holds = new Stationarity(Allowance, Precision, first).HoldsAtKink(surface, model.Feasible, from);
            bool isLargeEnough = SizeForTolerance(from, size, options.SampleBudget - drawn) == size;
            if (round == MostRounds || (isLargeEnough && (holds || ending is Ending.Blocked or Ending.OutOfSteps)))
            {
                NoteTolerance(from);
                return new SearchResult(model, surface, from, holds, ending, obstacle);
            }
        }
    }

    /// <summary>The end of a descent, on new points and by a new plan. If the old plan misled it, plans are trusted less far.</summary>
    private (Surface, Point) Renewed(Point from, Point end, int size, bool allParameters)
    {
        Surface surface = NewSurface(size, allParameters);
        Point fresh = Retreating(surface, end.At);
        if (!Misled(end, fresh))
        {
            return (surface, fresh);
        }

        (surface.Reach, descent) = (reach = end.Origin!.DistanceTo(end.At) / 4, new Descent());
        return (surface, fresh.Value.Value < from.Value.Value ? fresh : Retreating(surface, from.At));
    }

    /// <summary>Whether a reused plan promised a fall that a new one does not find, as when another way to fail has appeared.</summary>
    private static bool Misled(Point end, Point fresh) => end.Origin is { } origin && fresh.Value.Value - end.Value.Value
        > (6 * double.Hypot(fresh.Value.StandardError, end.Value.StandardError)) + (Math.Abs(origin.Value.Value - end.Value.Value) / 4);

    /// <summary>A valid start. One that is already level may lie on a plateau or a summit, so it is compared with others.</summary>
    private (Surface, Point) Begin(IEnumerable<double[]> starts)
    {
        IEnumerable<double[]> others = model.Feasible.Spread(model.Start, OtherStarts);
        (Surface small, Surface full) = (Coarse(), NewSurface(options.SampleSize, allParameters: false));
        Exception? failure = null;
        foreach ((Surface surface, double[] z) in starts.Select(z => (small, z)).Append((full, model.Start)).Concat(others.Select(z => (small, z))))
        {
            if (surface.Planned(z) is { } start)
            {
                bool isLevel = start.Gradient.All(entry => Math.Abs(entry.Value) <= 3 * entry.StandardError);
                IEnumerable<Point> lower = isLevel ? others.Select(surface.Planned).OfType<Point>().Where(other => other.IsBelow(start)) : [];
                return (surface, lower.MinBy(other => other.Value.Value) ?? start);
            }

            failure ??= surface.Failure;
        }

        throw Explained(failure!, $"The search cannot start at {model.Describe(model.Start)}, nor at {OtherStarts} other feasible points.");
    }

    /// <summary>At the edge of where a model is valid, new points may find it invalid. The search then backs away.</summary>
    private Point Retreating(Surface surface, double[] z)
    {
        double[] shares = [0, 1e-3, 0.03, 0.3, 1];
        return shares.Select(share => surface.Planned(model.Feasible.Nearest(Dense.Plus(z, share, Dense.Difference(home, z))))).FirstOrDefault(point => point is not null)
            ?? throw Explained(surface.Failure!, $"The search failed on new points at {model.Describe(z)}, and all the way back to its start.");
    }

    private static Exception Explained(Exception failure, string context) => failure is EstimationException
        ? new EstimationException($"{context} {failure.Message}")
        : new ModelException($"{context} {failure.Message}");

    /// <summary>Each has a seed of its own, which is never the caller's, so that an estimate with that one is independent too.</summary>
    private Surface NewSurface(int size, bool allParameters)
    {
        const long Stride = 0x2545F4914F6CDD1D;
        long seed = unchecked(options.Seed + (++surfaces * Stride));
        EstimatorOptions points = options with { SampleSize = size, Seed = seed, AbsoluteTolerance = null, RelativeTolerance = null, Progress = null };
        return new Surface(model, objective, points) { AllParameters = allParameters, Reach = reach };
    }

    private double Excess(Point point) => options.HasTolerance ? ToleranceRounds.Excess(point.Evaluation.Report[0].Risk, options) : 0;

    /// <summary>The budget must cover a descent and its test.</summary>
    private int SizeForTolerance(Point point, int size, long left) =>
        Excess(point) > 1 ? ToleranceRounds.NextSize(size, Excess(point), Math.Min(left / options.Replicates / 2, 1 << 30)) : size;

    private void NoteTolerance(Point point)
    {
        Findings findings = point.Evaluation.Report.Findings;
        findings.ToleranceReached = options.HasTolerance ? Excess(point) <= 1 : null;
        findings.Warn(Excess(point) > 1 ? Methods.Finding.ToleranceMissed(Excess(point), options.SampleBudget) : null);
    }
}
