using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace GlrSensitivity.Optimization;

/// <summary>Gauss quadrature for a discrete measure, by Stieltjes' recurrence and the method of Golub and Welsch (1969).</summary>
internal static class GaussRule
{
    private const int Nodes = 3;

    /// <summary>Three weighted values with the same moments up to the fifth as these, which are distinct and in rising order.</summary>
    public static WeightedValue[] Of(WeightedValue[] values)
    {
        if (values.Length <= Nodes)
        {
            return values;
        }

        (double low, double width, double total) = (values[0].Value, values[^1].Value - values[0].Value, values.Sum(one => one.Weight));
        double[] x = Array.ConvertAll(values, one => (one.Value - low) / width);

        // Each holds an orthonormal polynomial at the values, times the roots of their shares.
        List<double[]> basis = [Array.ConvertAll(values, one => Math.Sqrt(one.Weight / total))];
        double[] TimesX(double[] polynomial) => [.. polynomial.Zip(x, (p, at) => p * at)];
        while (basis.Count < Nodes)
        {
            double[] next = TimesX(basis[^1]);
            basis.ForEach(earlier => Dense.AddTo(next, -Dense.Dot(next, earlier), earlier));
            if (Dense.Length(next) < 1e-6)
            {
                break;
            }

            basis.Add(Dense.Scaled(1 / Dense.Length(next), next));
        }

        Evd<double> jacobi = Matrix<double>.Build.Dense(basis.Count, basis.Count, (i, j) => Dense.Dot(basis[Math.Min(i, j)], TimesX(basis[Math.Max(i, j)])))
            .Evd(Symmetricity.Symmetric);
        return [.. jacobi.EigenValues.Select((node, k) => new WeightedValue(low + (width * node.Real), total * Math.Pow(jacobi.EigenVectors[0, k], 2)))];
    }
}
