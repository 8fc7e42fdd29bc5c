using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace GlrSensitivity.Modeling;

/// <summary>Checks, factors and repairs covariance matrices. It works on correlations, so units do not matter.</summary>
public static class Covariance
{
    private const double Rounding = 1e-10;
    private const int MostProjections = 500;

    /// <summary>The rows of a matrix that is factored in some hundredths of a second.</summary>
    private const int LargestQuickMatrix = 200;

    /// <summary>How far two mirrored correlations may differ.</summary>
    private const double Asymmetry = 1e-8;

    // What rounding leaves of a zero: in an eigenvalue, relative to the largest and for each row, and in an eigenvector.
    private const double ZeroEigenvalue = 1e-14;
    private const double ZeroEntry = 1e-15;

    /// <summary>
    /// The valid covariance with the same variances whose correlations are nearest in the Frobenius norm
    /// (Higham, "Computing the Nearest Correlation Matrix").
    /// </summary>
    public static Matrix<double> Nearest(Matrix<double> covariance)
    {
        ArgumentNullException.ThrowIfNull(covariance);
        (Matrix<double> unit, double[] deviations) = Standardize("The covariance", covariance);
        Matrix<double> correction = unit * 0, valid = unit;
        for (int step = 0; step < MostProjections; step++)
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

        double Correlation(int i, int j) => (valid[i, j] + valid[j, i]) / 2 / Math.Sqrt(valid[i, i] * valid[j, j]);
        return valid.MapIndexed((i, j, _) => deviations[i] * deviations[j] * Correlation(i, j), Zeros.Include);
    }

    /// <summary>
    /// The correlation that gives a Gaussian copula these Spearman's rank correlations: 2 sin(π ρ / 6). For a Student copula
    /// that is only close, and <see cref="FromKendall"/> is exact. Pass a result that is refused through <see cref="Nearest"/>.
    /// </summary>
    public static Matrix<double> FromSpearman(Matrix<double> rankCorrelation) =>
        FromRanks("Spearman's matrix", rankCorrelation, rho => 2 * double.SinPi(rho / 6));

    /// <summary>
    /// The correlation that gives a Gaussian or Student copula these Kendall's rank correlations: sin(π τ / 2). Pass a result
    /// that is refused through <see cref="Nearest"/>.
    /// </summary>
    public static Matrix<double> FromKendall(Matrix<double> rankCorrelation) =>
        FromRanks("Kendall's matrix", rankCorrelation, tau => double.SinPi(tau / 2));

    /// <summary>The rows of L with L·Lᵀ = covariance, as principal components, largest first.</summary>
    internal static double[][] Factor(string name, Matrix<double> covariance, CancellationToken cancellation = default)
    {
        if (covariance.RowCount <= LargestQuickMatrix || !cancellation.CanBeCanceled)
        {
            return Components(name, covariance);
        }

        // Math.NET's decomposition cannot be interrupted, so a cancelled call leaves it to finish on a thread of its own.
        Task<double[][]> factoring = Task.Factory.StartNew(
            () => Components(name, covariance), cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        return factoring.WaitAsync(cancellation).GetAwaiter().GetResult();
    }

    private static double[][] Components(string name, Matrix<double> covariance)
    {
        string subject = $"Input {Text.Name(name)}: the matrix";
        (Matrix<double> correlation, double[] deviations) = Standardize(subject, covariance);
        Evd<double> evd = correlation.Evd(Symmetricity.Symmetric);
        double[] values = [.. evd.EigenValues.Select(value => value.Real)];
        double largest = values.Max();
        if (values.Min() < -Rounding * largest)
        {
            double negative = covariance.Evd(Symmetricity.Symmetric).EigenValues.Min(value => value.Real);
            throw new ModelException(
                $"{subject} has the negative eigenvalue {Text.Number(negative)}, so no variables have it as their covariance. "
                + "Correct it, or pass Covariance.Nearest(matrix) for the nearest valid one. "
                + "A matrix converted from valid rank correlations can need that too.");
        }

        double negligible = ZeroEigenvalue * values.Length * largest;
        int[] kept = [.. Enumerable.Range(0, values.Length).Where(k => values[k] > negligible).OrderByDescending(k => values[k])];
        Matrix<double> vectors = evd.EigenVectors;
        double[] scales = Array.ConvertAll(kept, k => Math.Sqrt(values[k]) * (vectors.Column(k).Sum() < 0 ? -1 : 1));
        double[] Loadings(double deviation, int i) =>
            [.. kept.Zip(scales, (k, scale) => Math.Abs(vectors[i, k]) < ZeroEntry ? 0 : deviation * vectors[i, k] * scale)];

        return [.. deviations.Select(Loadings)];
    }

    private static Matrix<double> FromRanks(string subject, Matrix<double> rankCorrelation, Func<double, double> convert)
    {
        ArgumentNullException.ThrowIfNull(rankCorrelation);
        foreach ((int i, int j, double value) in rankCorrelation.EnumerateIndexed(Zeros.Include))
        {
            if (!(Math.Abs(value) <= 1 + Rounding) || (i == j && value < 1 - Rounding))
            {
                string rule = i == j ? "the diagonal must be 1" : "a rank correlation must be between -1 and 1";
                throw new ModelException($"{subject} has {Text.Number(value)} at [{i}, {j}], but {rule}.");
            }
        }

        return Standardize(subject, rankCorrelation).Correlation
            .Map(rank => Math.Abs(rank) >= 1 ? Math.Sign(rank) : convert(rank));
    }

    private static (Matrix<double> Correlation, double[] Deviations) Standardize(string subject, Matrix<double> covariance)
    {
        int size = covariance.RowCount;
        if (size != covariance.ColumnCount || size == 0)
        {
            throw new ModelException($"{subject} is {size} by {covariance.ColumnCount}, but must be square and not empty.");
        }

        double[] deviations = [.. covariance.Diagonal().Select(Math.Sqrt)];
        void Check(int i, int j)
        {
            if (BrokenRule(covariance, i, j, scale: deviations[i] * deviations[j]) is { } rule)
            {
                throw new ModelException($"{subject} has {Text.Number(covariance[i, j])} at [{i}, {j}], but {rule}.");
            }
        }

        // The diagonal comes first, since the other rules rest on it.
        for (int i = 0; i < size; i++)
        {
            Check(i, i);
        }

        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < size; j++)
            {
                Check(i, j);
            }
        }

        double Correlation(int i, int j) =>
            covariance[i, j] == 0 ? 0 : (covariance[i, j] + covariance[j, i]) / 2 / (deviations[i] * deviations[j]);

        return (Matrix<double>.Build.Dense(size, size, (i, j) => i == j ? 1 : Correlation(i, j)), deviations);
    }

    private static string? BrokenRule(Matrix<double> covariance, int i, int j, double scale)
    {
        double value = covariance[i, j], mirrored = covariance[j, i];
        return value switch
        {
            _ when !double.IsFinite(value) => "every entry must be finite",
            _ when i == j && value < 0 => "a variance cannot be negative",
            _ when scale == 0 && value != 0 => "a variable with zero variance has zero covariances",
            _ when Math.Abs(value - mirrored) > Asymmetry * scale => $"it must equal the {Text.Number(mirrored)} at [{j}, {i}]",
            _ => null,
        };
    }
}
