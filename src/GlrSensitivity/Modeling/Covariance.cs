using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace GlrSensitivity.Modeling;

/// <summary>Checks, factors and repairs covariance matrices. It works on correlations, so units do not matter.</summary>
public static class Covariance
{
    private const double Rounding = 1e-10;

    /// <summary>
    /// The valid covariance with the same variances whose correlations are nearest in the Frobenius norm
    /// (Higham, "Computing the Nearest Correlation Matrix").
    /// </summary>
    public static Matrix<double> Nearest(Matrix<double> covariance)
    {
        ArgumentNullException.ThrowIfNull(covariance);
        (Matrix<double> unit, double[] deviations) = Standardize("The covariance", covariance);
        Matrix<double> correction = unit * 0, valid = unit;
        for (int step = 0; step < 500; step++)
        {
            Matrix<double> corrected = unit - correction;
            Evd<double> evd = corrected.Evd(Symmetricity.Symmetric);
            valid = (evd.EigenVectors * evd.D.PointwiseMaximum(0)).TransposeAndMultiply(evd.EigenVectors);
            correction = valid - corrected;
            unit = valid.MapIndexed((i, j, value) => i == j ? 1 : value, Zeros.Include);
            if ((unit - valid).InfinityNorm() < Rounding)
            {
                break;
            }
        }

        return valid.MapIndexed((i, j, _) => deviations[i] * deviations[j] * ((valid[i, j] + valid[j, i]) / 2 / Math.Sqrt(valid[i, i] * valid[j, j])), Zeros.Include);
    }

    /// <summary>The rows of L with L·Lᵀ = covariance, as principal components, largest first.</summary>
    internal static double[][] Factor(string name, Matrix<double> covariance)
    {
        string subject = $"Input {Text.Name(name)}: the matrix";
        (Matrix<double> correlation, double[] deviations) = Standardize(subject, covariance);
        Evd<double> evd = correlation.Evd(Symmetricity.Symmetric);
        double[] values = [.. evd.EigenValues.Select(value => value.Real)];
        double largest = values.Max();
        if (values.Min() < -Rounding * largest)
        {
            double negative = covariance.Evd(Symmetricity.Symmetric).EigenValues.Min(value => value.Real);
            throw new ModelException($"{subject} has the negative eigenvalue {Text.Number(negative)}, so no variables have it as their covariance. Correct it, or pass Covariance.Nearest(matrix) for the nearest valid one.");
        }

        int[] kept = [.. Enumerable.Range(0, values.Length).Where(k => values[k] > 1e-14 * values.Length * largest).OrderByDescending(k => values[k])];
        Matrix<double> vectors = evd.EigenVectors;
        double[] scales = Array.ConvertAll(kept, k => Math.Sqrt(values[k]) * (vectors.Column(k).Sum() < 0 ? -1 : 1));
        return [.. deviations.Select((deviation, i) => kept.Zip(scales, (k, scale) => Math.Abs(vectors[i, k]) < 1e-15 ? 0 : deviation * vectors[i, k] * scale).ToArray())];
    }

    private static (Matrix<double> Correlation, double[] Deviations) Standardize(string subject, Matrix<double> covariance)
    {
        int size = covariance.RowCount;
        if (size != covariance.ColumnCount || size == 0)
        {
            throw new ModelException($"{subject} is {size} by {covariance.ColumnCount}, but must be square and not empty.");
        }

        double[] deviations = [.. covariance.Diagonal().Select(Math.Sqrt)];
        for (int k = -size; k < size * size; k++)
        {
            // The diagonal comes first, since the other rules rest on it.
            (int i, int j) = k < 0 ? (k + size, k + size) : Math.DivRem(k, size);
            double value = covariance[i, j], scale = deviations[i] * deviations[j];
            string? rule = !double.IsFinite(value) ? "every entry must be finite"
                : i == j && value < 0 ? "a variance cannot be negative"
                : scale == 0 && value != 0 ? "a variable with zero variance has zero covariances"
                : Math.Abs(value - covariance[j, i]) > 1e-8 * scale ? $"it must equal the {Text.Number(covariance[j, i])} at [{j}, {i}]"
                : null;
            if (rule is not null)
            {
                throw new ModelException($"{subject} has {Text.Number(value)} at [{i}, {j}], but {rule}.");
            }
        }

        return (Matrix<double>.Build.Dense(size, size, (i, j) =>
            i == j ? 1 : covariance[i, j] == 0 ? 0 : (covariance[i, j] + covariance[j, i]) / 2 / (deviations[i] * deviations[j])), deviations);
    }
}
