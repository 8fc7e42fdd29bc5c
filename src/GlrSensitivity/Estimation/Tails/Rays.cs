namespace GlrSensitivity.Estimation;

/// <summary>Where straight lines from the origin first enter an event.</summary>
internal static class Rays
{
    /// <summary>The farthest score at which any input still changes: Φ of it is the last double below 1.</summary>
    private const double AxisReach = 8.2;

    private const int AxisHalvings = 6;
    private const int Parts = 5;
    private const int Refinements = 3;

    /// <summary>Out to a probability of 1e-197, beyond which the weights would overflow.</summary>
    private static readonly double[] Radii = [0.7, 1.5, 2.3, 3, 3.7, 4.5, 5.5, 6.5, 8, 10, 14, 20, 30];

    /// <summary>Where to look when only an entry nearer than a known one is of use, as shares of its distance.</summary>
    private static readonly double[] Shares = [0.4, 0.7, 0.9, 1];

    /// <summary>The distance of a point just inside along each ray; ∞ if there is none within its limit.</summary>
    public static double[] Enter(LimitState limit, double threshold, IReadOnlyList<Ray> rays)
    {
        if (rays.Count == 0)
        {
            return [];
        }

        double[][] directions = Cloud.Of([.. rays.Select(ray => ray.Direction)], limit.Space.Dimensions).Columns;
        double[][]? origins = rays.Any(ray => ray.From is not null)
            ? Cloud.Of([.. rays.Select(ray => ray.From ?? new double[directions.Length])], directions.Length).Columns
            : null;
        double[] outside = new double[rays.Count], inside = [.. rays.Select(_ => double.PositiveInfinity)];
        for (int round = 0; round <= Refinements; round++)
        {
            IEnumerable<double> Trials(int k) =>
                round == 0 ? (double.IsFinite(rays[k].Within) ? Shares.Select(share => share * rays[k].Within) : Radii)
                : double.IsFinite(inside[k]) ? Enumerable.Range(1, Parts - 1).Select(i => double.Lerp(outside[k], inside[k], (double)i / Parts))
                : [];
            (int Ray, double Radius)[] trials = [.. Enumerable.Range(0, rays.Count).SelectMany(Trials, (k, radius) => (k, radius))];
            double[] excess = limit.Excess(trials.Length, (column, start, destination) =>
            {
                for (int j = 0; j < destination.Length; j++)
                {
                    (int k, double radius) = trials[start + j];
                    destination[j] = column < directions.Length ? (origins?[column][k] ?? 0) + (radius * directions[column][k])
                        : limit.Space.RouteColumn(column, rays[k].Route);
                }
            }, threshold);

            foreach (((int k, double radius), double value) in trials.Zip(excess).Where(trial => trial.First.Radius < inside[trial.First.Ray]))
            {
                (outside[k], inside[k]) = value > 0 ? (outside[k], radius) : (radius, inside[k]);
            }
        }

        return inside;
    }

    /// <summary>
    /// The excess with one input at a score and its gate open, in order of input, and the others at <paramref name="rest"/>.
    /// Each point is made as it is read, so thousands of inputs need no square matrix.
    /// </summary>
    public static double[] OnAxes(LimitState limit, double threshold, double[] rest, (int Axis, double Score)[] points)
    {
        var gated = new Methods.Switch?[rest.Length];
        Array.ForEach([.. limit.Gates.OfType<Methods.SamplingMeasure.Gate>()], gate => gated[gate.Input] = gate.Switch);
        return limit.Excess(points.Length, (column, start, destination) =>
        {
            destination.Fill(column < rest.Length ? rest[column] : 0);
            for (int k = 0; column < rest.Length && gated[column] is { } opened && k < destination.Length; k++)
            {
                destination[k] = limit.Gates[points[start + k].Axis]?.Input == column ? opened.Edge + opened.Side : destination[k];
            }

            int j = points.AsSpan().BinarySearch((column, double.NegativeInfinity));
            for (j = Math.Max(~j, start); j < start + destination.Length && points[j].Axis == column; j++)
            {
                destination[j - start] = points[j].Score;
            }
        }, threshold);
    }

    /// <summary>The score at which each input alone takes the output into the event, in either direction.</summary>
    public static List<Crossing> AlongAxes(LimitState limit, double threshold, double[] rest, IEnumerable<int> axes)
    {
        double[] Excess((int Axis, double Score)[] points) => OnAxes(limit, threshold, rest, points);

        (int Axis, double Score)[] ends = [.. axes.Order().SelectMany(axis => new[] { (axis, -AxisReach), (axis, AxisReach) })];
        Crossing[] found = [.. ends.Zip(Excess(ends), (end, excess) => new Crossing(end.Axis, end.Score, excess)).Where(end => end.Excess > 0)];
        for (int halving = 1; halving <= AxisHalvings; halving++)
        {
            double step = Math.ScaleB(AxisReach, -halving);
            (int Axis, double Score)[] nearer = Array.ConvertAll(found, hit => (hit.Axis, hit.Score - Math.CopySign(step, hit.Score)));
            found = [.. found.Zip(nearer, Excess(nearer)).Select(trial =>
                trial.Third > 0 ? new Crossing(trial.First.Axis, trial.Second.Score, trial.Third) : trial.First)];
        }

        return [.. found];
    }

    /// <param name="Direction">Of unit length.</param>
    /// <param name="Route">See <see cref="LimitState"/>.</param>
    /// <param name="Within">How far to look, if not all the way.</param>
    /// <param name="From">Where it starts, if not at the origin.</param>
    public sealed record Ray(double[] Direction, int Route, double Within = double.PositiveInfinity, double[]? From = null);

    /// <summary>A point just inside the event on one axis, and how far past the threshold the output is there.</summary>
    public readonly record struct Crossing(int Axis, double Score, double Excess);
}
