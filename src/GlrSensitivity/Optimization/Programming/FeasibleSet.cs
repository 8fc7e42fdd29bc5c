namespace GlrSensitivity.Optimization;

/// <summary>The points z with low ≤ Cz ≤ high, where C is the identity with rows of unit length below it.</summary>
/// <param name="rows">Those rows.</param>
/// <param name="limits">For each variable, and then each of those rows.</param>
internal sealed class FeasibleSet(double[][] rows, (double Low, double High)[] limits)
{
    public int Dimensions => limits.Length - rows.Length;

    public double[][] Rows => rows;

    /// <summary>Points nearer to z than this are not told apart from it.</summary>
    public static double Resolution(double[] z) => (1e-7 * (Math.Min(Dense.Largest(z), 1) + 1e-6)) + (1e-14 * Dense.Largest(z));

    /// <summary>The best step from z under a quadratic model, no longer than <paramref name="most"/> in any variable.</summary>
    public QuadraticProgram Step(double[] z, double[] gradient, double[][] inverseHessian, double most = double.PositiveInfinity)
    {
        (double, double) Room(double value, int row) => row < z.Length
            ? (Math.Max(limits[row].Low - value, -most), Math.Min(limits[row].High - value, most))
            : (limits[row].Low - value, limits[row].High - value);
        return new(inverseHessian, gradient, rows, [.. Values(z).Select(Room)], Rounding(z));
    }

    /// <summary>The shortest step from z into the set.</summary>
    public QuadraticProgram Projection(double[] z) => Step(z, new double[z.Length], Dense.Diagonal(z.Length, 1));

    /// <summary>The point of the set nearest to z, exactly on the bounds that it touches.</summary>
    public double[] Nearest(double[] z)
    {
        // A second pass removes what rounding left of a long way.
        for (int pass = 0; pass < 2 && !Contains(z); pass++)
        {
            z = Dense.Plus(z, 1, Projection(z).Step);
        }

        double rounding = Rounding(z) / 100;
        return [.. z.Zip(limits, (x, limit) => x <= limit.Low + rounding ? limit.Low : x >= limit.High - rounding ? limit.High : x)];
    }

    /// <summary>The set in which some variables may go no further from z in a direction.</summary>
    public FeasibleSet Fenced(double[] z, double[] direction, int[] variables) => new(
        rows, [.. limits.Select((limit, i) => !variables.Contains(i) ? limit : direction[i] < 0 ? (z[i], limit.High) : (limit.Low, z[i]))]);

    /// <summary>The limits on a direction from z: zero for each side that z touches, and none for the others.</summary>
    public (double Low, double High)[] Tangents(double[] z)
    {
        double near = Resolution(z);
        return [.. Values(z).Zip(limits, (value, limit) =>
            (value <= limit.Low + near ? 0 : double.NegativeInfinity, value >= limit.High - near ? 0 : double.PositiveInfinity))];
    }

    /// <summary>Feasible points spread over the bounds, or around z where there are none: the ends, then a Kronecker sequence.</summary>
    public IEnumerable<double[]> Spread(double[] z, int count)
    {
        double Coordinate(int k, int i)
        {
            double step = MathNet.Numerics.Constants.GoldenRatio * Math.Sqrt((i * i) + i + 1) % 1;
            double share = k < 2 ? k : (0.5 + ((k - 2) * step)) % 1;
            (double low, double high) = (limits[i].Low, limits[i].High);
            double reach = Math.Pow(2, k / 2.0);
            (low, high) = (low < z[i] - 1e6 ? z[i] - reach : low, high > z[i] + 1e6 ? z[i] + reach : high);

            // A positive range of many orders of magnitude is covered on both scales.
            return k % 2 == 1 && low > 0 ? low * Math.Pow(high / low, share) : low + (share * (high - low));
        }

        return Enumerable.Range(0, count).Select(k => Nearest([.. z.Select((_, i) => Coordinate(k, i))]));
    }

    private static double Rounding(double[] z) => 1e-13 * (Dense.Length(z) + 1e-6);

    private bool Contains(double[] z)
    {
        double rounding = Rounding(z);
        return Values(z).Zip(limits).All(row => row.First >= row.Second.Low - rounding && row.First <= row.Second.High + rounding);
    }

    private double[] Values(double[] z) => [.. z, .. Dense.Times(rows, z)];
}
