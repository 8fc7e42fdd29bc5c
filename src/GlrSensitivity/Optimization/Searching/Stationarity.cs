using GlrSensitivity.Estimation;

namespace GlrSensitivity.Optimization;

/// <summary>
/// The first-order (Karush–Kuhn–Tucker) conditions: what is left of the gradient, once the constraints that bind have taken
/// their part, is within its error bars of zero.
/// </summary>
/// <param name="Errors">How many standard errors each entry may be from zero.</param>
/// <param name="Precision">An exact gradient has no error bar, so this share of its natural size is allowed as well.</param>
/// <param name="StartValue">The objective where the search began. Its fall since then gives a gradient that size.</param>
internal readonly record struct Stationarity(double Errors, double Precision, double StartValue)
{
    /// <summary>A kink is looked for this many resolutions away.</summary>
    private const double KinkDistance = 30;

    private const int MostSides = 24;

    /// <summary>The gradient less its part along the normals of the constraints that it presses on.</summary>
    public static LinearizedEstimate[] Residual(FeasibleSet set, double[] z, LinearizedEstimate[] gradient)
    {
        var cone = new QuadraticProgram(Dense.Diagonal(z.Length, 1), Array.ConvertAll(gradient, entry => entry.Value), set.Rows, set.Tangents(z), 0);
        LinearizedEstimate[] residual = [.. gradient.Select((entry, i) => cone.IsEnforced(i) ? 0 : entry)];
        var normals = new List<double[]>();
        foreach (double[] row in set.Rows.Where((_, k) => cone.IsEnforced(z.Length + k)))
        {
            double[] normal = [.. row.Select((entry, i) => cone.IsEnforced(i) ? 0 : entry)];
            normals.ForEach(earlier => Dense.AddTo(normal, -Dense.Dot(normal, earlier), earlier));
            normals.Add(Dense.Scaled(1 / Dense.Length(normal), normal));
            LinearizedEstimate along = residual.Zip(normals[^1]).Aggregate(default(LinearizedEstimate), (sum, term) => sum + (term.Second * term.First));
            residual = [.. residual.Zip(normals[^1], (entry, share) => entry - (share * along))];
        }

        return residual;
    }

    public bool Holds(FeasibleSet set, Point point) => Holds(point, point.Gradient, Residual(set, point.At, point.Gradient));

    /// <summary>Along a narrow valley each entry of the gradient may be lost in noise while the slope of a step is not.</summary>
    public bool IsLevel(Point point, double[] step) => point.SlopeAlong(step) is var slope
        && -slope.Value <= Math.Max(Errors * Math.Sqrt(step.Length) * slope.StandardError, Precision * Precision * (StartValue - point.Value.Value));

    /// <summary>
    /// At a kink no gradient vanishes, but a mixture of those on its sides does (Clarke 1975). Each side is found by a tiny step
    /// against the mixture so far.
    /// </summary>
    public bool HoldsAtKink(Surface surface, FeasibleSet set, Point point)
    {
        List<Point> sides = [point];
        while (true)
        {
            LinearizedEstimate[] mixed = Mixture(set, sides), residual = Residual(set, point.At, mixed);
            if (Holds(point, mixed, residual))
            {
                return true;
            }

            double[] down = Array.ConvertAll(residual, entry => -entry.Value);
            double[] beside = Dense.Plus(point.At, KinkDistance * FeasibleSet.Resolution(point.At) / Dense.Largest(down), down);
            if (sides.Count == MostSides || surface.At(set.Nearest(beside), point) is not { } side
                || Dense.Dot(side.Slopes, down) < -0.5 * Dense.Dot(down, down))
            {
                return false;
            }

            sides.Add(side);
        }
    }

    /// <summary>The mixture of gradients with the least residual. Its weights are the multipliers of min t + d·d / 2 with each g·d ≤ t.</summary>
    private static LinearizedEstimate[] Mixture(FeasibleSet set, List<Point> sides)
    {
        if (sides.Count == 1)
        {
            return sides[0].Gradient;
        }

        // A quadratic term in t changes the weights' sum, but not their ratios.
        int n = set.Dimensions;
        double size = sides.Max(side => Dense.Length(side.Slopes));
        (double, double)[] tangents = set.Tangents(sides[0].At);
        var program = new QuadraticProgram(
            Dense.Diagonal(n + 1, 1),
            [.. new double[n], 1],
            [.. set.Rows.Select(row => (double[])[.. row, 0]), .. sides.Select(side => (double[])[.. Dense.Scaled(-1 / size, side.Slopes), 1])],
            [.. tangents[..n], (double.NegativeInfinity, double.PositiveInfinity), .. tangents[n..], .. sides.Select(_ => (0, double.PositiveInfinity))],
            0);
        double[] weights = [.. sides.Select((_, k) => program.Multiplier(tangents.Length + 1 + k))];
        double total = weights.Sum();
        return !(total > 0) ? sides[0].Gradient : [.. Enumerable.Range(0, n).Select(i =>
            sides.Zip(weights).Aggregate(default(LinearizedEstimate), (sum, term) => sum + (term.Second / total * term.First.Gradient[i])))];
    }

    private bool Holds(Point point, LinearizedEstimate[] gradient, LinearizedEstimate[] residual)
    {
        double fall = Math.Clamp(StartValue - point.Value.Value, 0, Math.Abs(point.Value.Value)) / Math.Max(1, Dense.Largest(point.At));
        for (int i = 0; i < residual.Length; i++)
        {
            double size = Math.Max(Math.Abs(gradient[i].Value), Math.Abs(point.Gradient[i].Value)) + fall;
            if (!(Math.Abs(residual[i].Value) <= (Errors * residual[i].StandardError) + (Precision * size)))
            {
                return false;
            }
        }

        return true;
    }
}
