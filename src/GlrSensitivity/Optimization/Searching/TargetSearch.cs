using GlrSensitivity.Estimation;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Optimization;

/// <summary>Finds where a risk meets its target: downhill from the start, and failing that from the best places in a scan of the range.</summary>
internal static class TargetSearch
{
    private const int ScanPoints = 24;
    private const int Bisections = 12;

    public static Solution Run(DecisionModel model, TargetObjective objective)
    {
        var search = new Search(model, objective);
        double Miss(Point point) => point.Evaluation.Report[0].Risk.Value - objective.Target;
        bool Meets(SearchResult result)
        {
            // An exact risk has no error bar, and is held to the resolution of the decision.
            SensitivityRow row = result.Report[0];
            double grain = Math.Abs(model.Scaled(row.Gradient)[0].Value) * FeasibleSet.Resolution(result.Point.At);
            return Math.Abs(Miss(result.Point)) <= (search.Allowance * row.Risk.StandardError) + grain + (1e-12 * Math.Abs(objective.Target));
        }

        SearchResult best = search.Run();
        bool crosses = false;
        if (!Meets(best))
        {
            Surface surface = search.Coarse();
            Point[] scan = [.. model.Feasible.Spread(model.Start, ScanPoints).Select(surface.Planned).OfType<Point>().Append(best.Point).OrderBy(point => point.At[0])];
            (Point Left, Point Right)[] brackets = [.. scan.Zip(scan[1..]).Where(pair => Miss(pair.First) > 0 != Miss(pair.Second) > 0)];
            crosses = brackets.Length > 0;
            Point other = crosses
                ? Bisect(surface, brackets.MinBy(pair => pair.Left.DistanceTo(model.Start)), Miss)
                : scan.MinBy(point => Math.Abs(Miss(point)))!;
            if (crosses || other.DistanceTo(best.Point.At) > 0)
            {
                SearchResult second = search.Run([other.At]);
                best = Meets(second) || Math.Abs(Miss(second.Point)) < Math.Abs(Miss(best.Point)) ? second : best;
            }
        }

        string nearest = $"The nearest found is {best.Report[0].Risk}, at {model.Describe(best.Point.At)}.";
        string status = (Meets(best), best.IsConfirmed, best.Ending) switch
        {
            (true, true, _) => "Converged: the risk meets the target within its error bar.",
            (true, false, _) => $"Not converged: {best.Fault}",
            (_, _, Descent.Ending.Blocked) => $"Not converged: the target {Text.Number(objective.Target)} is out of reach, as {best.Fault} {nearest}",
            _ when crosses => $"Not converged: the risk jumps across the target {Text.Number(objective.Target)}. {nearest}",
            _ => $"Not converged: the target {Text.Number(objective.Target)} is out of reach. {nearest} Widen the decision's range, or change the target.",
        };
        return new Solution(model.Named(best.Point.At), Meets(best) && best.IsConfirmed, status, best.Report);
    }

    /// <summary>Bisection crosses plateaus and hollows that would hold a descent.</summary>
    private static Point Bisect(Surface surface, (Point Left, Point Right) bracket, Func<Point, double> miss)
    {
        (Point left, Point right) = bracket;
        for (int k = 0; k < Bisections && surface.At([(left.At[0] + right.At[0]) / 2], left) is { } middle; k++)
        {
            (left, right) = miss(middle) > 0 == miss(left) > 0 ? (middle, right) : (left, middle);
        }

        return Math.Abs(miss(left)) < Math.Abs(miss(right)) ? left : right;
    }
}
