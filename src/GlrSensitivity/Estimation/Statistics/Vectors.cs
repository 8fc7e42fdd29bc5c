using System.Numerics;
using System.Runtime.CompilerServices;

namespace GlrSensitivity.Estimation;

/// <summary>The little linear algebra of the search. Math.NET's managed vectors are not vectorised, and allocate at each step.</summary>
internal static class Vectors
{
    public static double Norm(double[] x) => Math.Sqrt(Dot(x, x));

    public static double Cosine(double[] x, double[] y) => Dot(x, y) / (Norm(x) * Norm(y));

    public static double[] Scaled(double factor, double[] x) => Array.ConvertAll(x, part => factor * part);

    public static double[] Product(double[] x, double[] y)
    {
        double[] product = new double[x.Length];
        for (int i = 0; i < x.Length; i++)
        {
            product[i] = x[i] * y[i];
        }

        return product;
    }

    public static double[] Sum(double[] x, double[] y) => [.. x.Zip(y, (a, b) => a + b)];

    /// <summary>By Gram and Schmidt, leaving out each vector that those before it all but span.</summary>
    public static List<double[]> Orthonormal(IEnumerable<double[]> vectors)
    {
        List<double[]> basis = [];
        foreach (double[] rest in vectors.Select(Unit).OfType<double[]>())
        {
            basis.ForEach(unit => Add(rest, unit, -Dot(rest, unit)));
            basis.AddRange(Norm(rest) > 1e-6 ? [Unit(rest)!] : []);
        }

        return basis;
    }

    /// <summary>Null for a vector of no length, or of none that is finite.</summary>
    public static double[]? Unit(double[] x) => Norm(x) is > 0 and < double.PositiveInfinity and var norm ? Scaled(1 / norm, x) : null;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        Vector<double> sums = default;
        int i = 0;
        for (; i <= x.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            sums += new Vector<double>(x[i..]) * new Vector<double>(y[i..]);
        }

        double sum = Vector.Sum(sums);
        for (; i < x.Length; i++)
        {
            sum += x[i] * y[i];
        }

        return sum;
    }

    /// <summary>Σ weight · x · y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> weights, ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        Vector<double> sums = default;
        int i = 0;
        for (; i <= x.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            sums += new Vector<double>(weights[i..]) * new Vector<double>(x[i..]) * new Vector<double>(y[i..]);
        }

        double sum = Vector.Sum(sums);
        for (; i < x.Length; i++)
        {
            sum += weights[i] * x[i] * y[i];
        }

        return sum;
    }

    /// <summary>total += x · (linear + quadratic · x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(Span<double> total, ReadOnlySpan<double> x, double linear, double quadratic = 0)
    {
        int i = 0;
        for (; i <= x.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            var part = new Vector<double>(x[i..]);
            (new Vector<double>(total[i..]) + (part * (new Vector<double>(linear) + (part * quadratic)))).CopyTo(total[i..]);
        }

        for (; i < x.Length; i++)
        {
            total[i] += x[i] * (linear + (x[i] * quadratic));
        }
    }
}
