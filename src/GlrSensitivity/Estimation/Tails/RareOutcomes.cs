using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using Part = GlrSensitivity.Estimation.Mixture.Part;
using Shift = GlrSensitivity.Methods.SamplingMeasure.Shift;

namespace GlrSensitivity.Estimation;

/// <summary>
/// An average, unlike a quantile, can be decided by outcomes that a plain sample lacks: far along one input, or behind a
/// condition that seldom holds. Each that could show in an error bar gets a part of the mixture.
/// </summary>
internal static class RareOutcomes
{
    /// <summary>Plain sampling meets what lies nearer than this often enough.</summary>
    private const double Near = 3;

    /// <summary>An outcome is far out at this many times the distance from the median to the outermost two-hundredth.</summary>
    private const double Far = 6;

    /// <summary>What adds less than this share of the output's spread to a mean is under the error of any default run.</summary>
    private const double Slight = 3e-6;

    /// <summary>A parameter is idle if it moves the output in less than this share of the samples.</summary>
    private const double Seldom = 0.01;

    private const int MostParameters = 64;
    private const int MostCuts = 32;

    /// <summary>Wide enough to follow a power tail.</summary>
    private const double AxisScale = 1.4;

    /// <summary>Parts whose shares are the square roots of what they add, so that the lesser ones are seen too.</summary>
    public static List<Part> Find(LimitState limit, OutputSurvey bulk, double tail)
    {
        double median = bulk.Quantile(0.5), edge = bulk.Quantile(limit.Sign > 0 ? 0.995 : 0.005);
        double reach = Far * Math.Max(Math.Abs(edge - median), bulk.Spread), least = Slight * tail * bulk.Spread;
        int dimensions = limit.Space.Dimensions;
        (Rays.Crossing Hit, double Adds)[] axes = [.. Rays.AlongAxes(limit, (limit.Sign * median) + reach, new double[dimensions], Enumerable.Range(0, dimensions))
            .Where(hit => Math.Abs(hit.Score) > Near && limit.Gates[hit.Axis] is null)
            .Select(hit => (hit, (reach + hit.Excess) * Cloud.NormalTail(Math.Abs(hit.Score))))];
        double total = axes.Sum(axis => axis.Adds);
        List<Part> parts = [.. axes.Where(axis => total > least && axis.Adds > 1e-3 * least)
            .Select(axis => new Part(Math.Sqrt(axis.Adds), [new Shift(axis.Hit.Axis, axis.Hit.Score, AxisScale)]))];
        if (limit.Sign > 0)
        {
            parts.AddRange(BehindConditions(limit, least).Select(found => new Part(Math.Sqrt(found.Adds), Mixture.Sparse(found.Point))));
        }

        parts.AddRange(BehindCuts(limit, limit.Sign * median, reach).Where(found => found.Adds > least)
            .Select(found => new Part(Math.Sqrt(found.Adds), Mixture.Sparse(found.Point))));
        return parts;
    }

    /// <summary>
    /// An average's derivative in a limit that is seldom reached comes from that event alone, however little it adds to the
    /// average. The event is that the slope in an idle parameter is not zero; null if none is idle.
    /// </summary>
    public static LimitState? Activity(ScoreSpace space, IEnumerable<Cloud> sampled, Lazy<List<Regime>> regimes)
    {
        Node[] slopes = space.Model.Theta.Length > MostParameters ? [] : space.Copy(Derivatives.Gradient(space.Model.Y, space.Model.Theta));
        slopes = Array.FindAll(slopes, slope => slope.Has(Traits.Random));
        double[][][] seen = slopes.Length > 0 && space.Compile(slopes) is var function
            ? [.. sampled.Append(space.Draw(512)).Select(points => space.Evaluate(function, points))]
            : [];
        Node[] idle = [.. slopes.Where((_, k) => seen.All(columns => columns[k].Count(slope => slope != 0) < Seldom * columns[k].Length))];
        Node activity = Algebra.Sum(space.Graph, idle.Select(Algebra.Square));

        // The search follows the margins alone: a slope in a shape has no gradient of its own.
        Node acts = Algebra.Indicator(Algebra.Seam(space.Graph.Zero, activity));
        return idle.Length > 0 && new BranchSurvey(space, activity, all: true).Escape() is { } escape ? new(space, acts, 1, (0, escape), regimes) : null;
    }

    /// <summary>Several switches together, at thresholds from the most that they can add down to the reach of the bulk.</summary>
    private static IEnumerable<(double[] Point, double Adds)> BehindCuts(LimitState limit, double centre, double reach)
    {
        const int Thresholds = 8;
        const double Ratio = 6;
        Switch?[] switches = limit.Space.Switches;
        if (switches.Count(input => input is not null && Math.Abs(input.Edge) > Near / 2) < 2)
        {
            return [];
        }

        double most = limit.Depths(Switches.HalfOn(limit, 256)).Max() - centre;
        double Chance(double[] cut) => cut.Zip(switches, (z, input) => z == 0 ? 1 : input!.Chance).Aggregate((all, one) => all * one);
        return Enumerable.Range(1, Thresholds).Select(k => most / Math.Pow(Ratio, k)).TakeWhile(excess => excess > reach / Ratio)
            .SelectMany(excess => Switches.Cuts(limit, centre + excess), (excess, cut) => (Point: cut, Adds: excess * Chance(cut)))
            .Where(found => Chance(found.Point) < Cloud.NormalTail(Near))
            .DistinctBy(found => string.Join(' ', found.Point)).OrderByDescending(found => found.Adds).Take(MostCuts);
    }

    /// <summary>The design points at which the output jumps.</summary>
    private static IEnumerable<(double[] Point, double Adds)> BehindConditions(LimitState limit, double least)
    {
        const double Hair = 0.01;
        ScoreSpace space = limit.Space;
        double[][] points = [.. limit.Regimes.Select(regime => regime.Point).Where(point => Vectors.Norm(point) > Near)];
        if (points.Length == 0)
        {
            return [];
        }

        Execution.PointEvaluator output = space.Compile([space.Output]);
        double[] At(double factor) => space.Evaluate(output, Cloud.Of([.. points.Select(point => Vectors.Scaled(factor, point))], space.Dimensions))[0];
        (double[] past, double[] before, double[] earlier) = (At(1 + Hair), At(1 - Hair), At(1 - (3 * Hair)));
        double Adds(int j) => Math.Abs(past[j] - (2 * before[j]) + earlier[j]) * new Part(0, Mixture.Sparse(points[j])).FirstOrderChance;
        return points.Select((point, j) => (Point: point, Adds: Adds(j))).Where(found => found.Adds > least);
    }
}
