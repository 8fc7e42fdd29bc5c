using System.Runtime.CompilerServices;

namespace GlrSensitivity.Kernels;

/// <summary>A polynomial in powers of v - Centre, which stands for a curve from Start to End.</summary>
internal sealed record PolynomialPiece(double Start, double End, double[] Coefficients)
{
    // An interpolant's error peaks between its nodes: at the ends, and for an even count in the middle.
    private static readonly double[] Checks = [-0.9999, 0, 0.9999];

    public double Centre => 0.5 * (Start + End);

    /// <summary>Interpolates at Chebyshev nodes; null if the result misses the curve's tolerance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static PolynomialPiece? Fit(Curve curve, double start, double end, int terms)
    {
        double centre = 0.5 * (start + end), radius = 0.5 * (end - start);
        Span<double> nodes = stackalloc double[terms];
        double[] c = new double[terms];
        for (int i = 0; i < terms; i++)
        {
            double v = centre + radius * double.CosPi((i + 0.5) / terms);
            nodes[i] = v - centre;
            c[i] = curve.Value(v);
        }

        // Bjorck and Pereyra: divided differences, then Newton's form multiplied out.
        for (int k = 1; k < terms; k++)
        {
            for (int i = terms - 1; i >= k; i--)
            {
                c[i] = (c[i] - c[i - 1]) / (nodes[i] - nodes[i - k]);
            }
        }

        for (int k = terms - 2; k >= 0; k--)
        {
            for (int i = k; i < terms - 1; i++)
            {
                c[i] -= nodes[k] * c[i + 1];
            }
        }

        var piece = new PolynomialPiece(start, end, c);
        foreach (double check in Checks)
        {
            double v = centre + radius * check, expected = curve.Value(v);
            if (!(Math.Abs(piece.At(v) - expected) < curve.Tolerance(expected)))
            {
                return null;
            }
        }

        return piece;
    }

    private double At(double v)
    {
        double sum = 0;
        for (int i = Coefficients.Length - 1; i >= 0; i--)
        {
            sum = sum * (v - Centre) + Coefficients[i];
        }

        return sum;
    }
}
