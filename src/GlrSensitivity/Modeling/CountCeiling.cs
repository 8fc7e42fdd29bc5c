using GlrSensitivity.Graphs;
using GlrSensitivity.Kernels;

namespace GlrSensitivity.Modeling;

/// <summary>
/// How large a count can get: its largest value on the sphere of normal scores that has a chance of 1e-15 beyond each
/// tangent plane. For a law with fixed arguments that is one quantile.
/// </summary>
internal sealed class CountCeiling
{
    private const double Radius = 7.95;

    /// <summary>The search stops when it has folded this many nodes.</summary>
    private const long Budget = 2_000_000;

    private const int Scatterings = 32;

    private readonly Node count;
    private readonly Node[] coordinates;
    private readonly (Node, double)[] parameters;
    private readonly int size;
    private long spent;
    private double[] best;
    private double highest;

    /// <param name="count">The count.</param>
    /// <param name="valueOf">The value to give each parameter.</param>
    public CountCeiling(Node count, Func<Node, double> valueOf)
    {
        List<Node> cone = Cone.Of(count);
        this.count = count;
        size = cone.Count;
        coordinates = Cone.Coordinates(count);
        parameters = [.. cone.Where(node => node.Op == Op.Parameter).Select(node => (node, valueOf(node)))];
        best = new double[coordinates.Length];
        highest = At(best);
        Climb();
        Spread = Math.Max(0, highest - At([.. best.Select(z => z * (Radius - 1) / Radius)]));
        Largest = Math.Max(highest, Scattered());
    }

    public double Largest { get; }

    /// <summary>What one more normal score adds to the count there: a standard deviation, as the far tail sees it.</summary>
    public double Spread { get; }

    /// <summary>A value met on the way that is not a whole number from zero up, if there was one.</summary>
    public double? Misfit { get; private set; }

    private static double[] OnSphere(double[] direction)
    {
        double length = Math.Sqrt(direction.Sum(z => z * z));
        return length > 0 ? Array.ConvertAll(direction, z => z * Radius / length) : direction;
    }

    private static double[] Moved(double[] point, int axis, double step) =>
        OnSphere([.. point.Select((z, i) => i == axis ? z + step : z)]);

    /// <summary>Tries each axis, then the direction of their gains, then ever smaller turns from the best so far.</summary>
    private void Climb()
    {
        double[] origin = best, gains = new double[best.Length];
        for (int axis = gains.Length - 1; axis >= 0 && spent < Budget; axis--)
        {
            double gain = Try(Moved(origin, axis, 1)) - Try(Moved(origin, axis, -1));
            gains[axis] = double.IsFinite(gain) ? gain : 0;
        }

        Try(OnSphere(gains));
        for (double step = Radius; gains.Length > 1 && step > 0.4 && spent < Budget;)
        {
            double before = highest;
            for (int axis = 0; axis < gains.Length && spent < Budget; axis++)
            {
                Try(Moved(best, axis, step));
                Try(Moved(best, axis, -step));
            }

            step /= highest > before ? 1 : 2;
        }
    }

    /// <summary>Many inputs are never all at their medians, so the best point is also tried with noise across it.</summary>
    private double Scattered()
    {
        double largest = 0;
        for (int k = 0; k < (coordinates.Length > 2 ? Scatterings : 0); k++)
        {
            double[] noise = [.. best.Select((_, i) => Elementary.NormalQuantile(Math.Sqrt(i + 2.1) * (k + 1) * 97 % 1))];
            double along = noise.Zip(best, (a, b) => a * b).Sum() / (Radius * Radius);
            largest = double.MaxNumber(largest, At([.. best.Zip(noise, (z, e) => (z * (1 - along)) + e)]));
        }

        return largest;
    }

    private double Try(double[] scores)
    {
        double value = At(scores);
        if (value > highest || double.IsNaN(highest))
        {
            (highest, best) = (value, scores);
        }

        return value;
    }

    /// <summary>NaN where the law's own arguments are out of range, which their requirements report.</summary>
    private double At(double[] scores)
    {
        IEnumerable<double> point = scores.Select(z => Elementary.NormalCdf(Math.Clamp(z, -Slice.Reach, Slice.Reach)));
        double value = Folding.At([count], [.. parameters, .. coordinates.Zip(point)])[0];
        spent += size;
        Misfit ??= value < 0 || value > Math.Floor(value) ? value : null;
        return value;
    }
}
