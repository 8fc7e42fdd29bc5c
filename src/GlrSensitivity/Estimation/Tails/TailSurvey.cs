using GlrSensitivity.Methods;

namespace GlrSensitivity.Estimation;

/// <summary>What is known of one part of the output's law before it is planned for: where to sample, and rough quantiles.</summary>
/// <param name="bulk">A plain sample of the output.</param>
/// <param name="measure">Where to sample.</param>
/// <param name="curves">For each event that was searched out: its sign, its probability, and the law around it.</param>
internal sealed class TailSurvey(Func<OutputSurvey> bulk, SamplingMeasure measure, IReadOnlyList<TailSurvey.Curve> curves)
{
    /// <summary>The plain sample says little of a tail thinner than this.</summary>
    private const double ThinnestPlainTail = 0.005;

    /// <summary>A mixture still has samples in an event this many times rarer than its own.</summary>
    private const double Beyond = 1000;

    /// <summary>A missed region of less than this share of the particles may be one stray lineage of them.</summary>
    private const double NoticeableShare = 0.03;

    private const int MostAtoms = 16;
    private const double MostUneven = 5;

    public SamplingMeasure Measure => measure;

    /// <summary>The largest regions of the rarest event.</summary>
    public IReadOnlyList<TailRegion> Regions { get; init; } = [];

    public int RegionCount { get; init; }

    /// <summary>About the largest probability that an event could have and yet have gone unfound.</summary>
    public double Resolution { get; init; } = 1;

    /// <summary>The share of the independent particles that lie where the measure all but never goes.</summary>
    public double MissedShare { get; init; }

    /// <summary>Whether an event had more regions than the search could list.</summary>
    public bool IsCutShort { get; init; }

    /// <summary>Whether part of the measure is for where a parameter acts that otherwise does not.</summary>
    public bool ServesIdleParameters { get; init; }

    /// <summary>What shows that the measure misses part of the tail; null if nothing does.</summary>
    public Finding? Shortcoming => IsCutShort ? Finding.TooManyRegions : MissedShare > NoticeableShare ? Finding.MissedRegion(MissedShare) : null;

    /// <summary>Values of the output from wherever it was sampled.</summary>
    public double[] Values => field ??= [.. bulk().Values, .. curves.SelectMany(curve => curve.Values)];

    /// <summary>The values that several samples share.</summary>
    public double[] Atoms => field ??= [.. new OutputSurvey([.. curves.SelectMany(curve => curve.Values)]).Atoms.Take(MostAtoms / 2).Union(bulk().Atoms).Take(MostAtoms)];

    public static TailSurvey Plain(Derivation derivation) => new(() => derivation.Survey, SamplingMeasure.Plain, []);

    /// <summary>Whether the measure was made for a tail of about this probability.</summary>
    public bool Serves(int sign, double tail) => !Measure.IsPlain && Nearest(sign, tail) is { } curve && tail > curve.Probability / Beyond;

    public bool Serves(double level) => Serves(level > 0.5 ? 1 : -1, Math.Min(level, 1 - level));

    /// <summary>The least probability that the measure was made for in one tail.</summary>
    public double Rarest(int sign) => curves.Where(curve => curve.Sign == sign && !Measure.IsPlain).Select(curve => curve.Probability).DefaultIfEmpty(double.PositiveInfinity).Min();

    /// <summary>Whether any sample has been seen on both sides of a value.</summary>
    public bool Reaches(double y) => Array.Exists(Values, value => value > y) && Array.Exists(Values, value => value <= y);

    public double Quantile(double level) => Quantile(level > 0.5 ? 1 : -1, Math.Min(level, 1 - level));

    /// <summary>The quantile that leaves this much probability in the upper tail (1) or the lower (−1).</summary>
    public double Quantile(int sign, double tail) =>
        Nearest(sign, tail) is { } curve ? sign * curve.Law.DepthAt(tail) : bulk().Quantile(sign > 0 ? 1 - tail : tail);

    /// <summary>The nearer tail at a value, and its probability.</summary>
    public (int Sign, double Tail) TailAt(double y)
    {
        double level = bulk().LevelOf(y);
        (int sign, double tail) = level > 0.5 ? (1, 1 - level) : (-1, level);
        Curve? curve = curves.Where(curve => curve.Sign == sign)
            .MinBy(curve => Math.Abs(Math.Log((curve.Law.Beyond(sign * y) + double.Epsilon) / curve.Probability)));
        return (sign, curve is null || tail > 10 * ThinnestPlainTail ? tail : Math.Max(curve.Law.Beyond(sign * y), 1e-3 * curve.Probability));
    }

    /// <summary>About how far the density stays the same there: half the distance over which the tail falls threefold.</summary>
    public double Width(int sign, double tail)
    {
        Curve? curve = Nearest(sign, tail);
        tail = Math.Max(tail, curve is null ? ThinnestPlainTail : curve.Probability / 30);
        double DepthAt(double share) => curve?.Law.DepthAt(share * tail) ?? (sign * Quantile(sign, share * tail));

        // A gap to one side must not widen it.
        (double outer, double inner) = (DepthAt(0.5) - DepthAt(1), DepthAt(1) - DepthAt(1.5));
        double spacing = Math.Min(outer + inner, outer > 0 && inner > 0 ? MostUneven * Math.Min(outer, inner) : double.PositiveInfinity);
        double spread = spacing > 0 ? 0 : new OutputSurvey([.. Values.Distinct()]).Spread;
        return spacing > 0 ? spacing / 2 : spread > 0 ? spread / 10 : 1;
    }

    /// <summary>Whether the quantile at this level may be a value of positive probability.</summary>
    public bool MayTie(double level)
    {
        const int FewestSurveyed = 16;
        double tail = Math.Min(level, 1 - level);
        return Nearest(level > 0.5 ? 1 : -1, tail) is { } curve
            ? new OutputSurvey([.. curve.Law.Depths[Execution.Selection.CountBelow(curve.Law.Depths, curve.Law.DepthAt(4 * tail))..]]).HasTies
            : bulk().HasTies || tail * bulk().Values.Length < FewestSurveyed;
    }

    private Curve? Nearest(int sign, double tail) => curves
        .Where(curve => curve.Sign == sign && (tail < ThinnestPlainTail || tail < 4 * curve.Probability))
        .MinBy(curve => Math.Abs(Math.Log(curve.Probability / tail)));

    public sealed record Curve(int Sign, double Probability, TailCurve Law)
    {
        public IEnumerable<double> Values => Law.Depths.Select(depth => Sign * depth);
    }
}
