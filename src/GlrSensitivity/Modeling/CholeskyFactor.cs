using GlrSensitivity.Graphs;
using MathNet.Numerics.LinearAlgebra;

namespace GlrSensitivity.Modeling;

/// <summary>The lower triangular L with L·Lᵀ = covariance, as expressions in the entries, so that it has derivatives.</summary>
internal static class CholeskyFactor
{
    /// <summary>What rounding leaves of a zero, as a share of the variances.</summary>
    private const double Rounding = 1e-12;

    private const double Asymmetry = 1e-8;

    public static Matrix<double> Values(Real[,] matrix) =>
        Matrix<double>.Build.Dense(matrix.GetLength(0), matrix.GetLength(1), (i, j) => matrix[i, j].Known);

    /// <summary>The rows of L, each up to the diagonal.</summary>
    public static Real[][] Of(string name, Real[,] covariance, ModelBuilder builder)
    {
        var check = new ArgumentCheck(builder, name);
        bool isFixed = covariance.Cast<Real>().All(entry => entry.IsFixed);
        if (isFixed)
        {
            _ = Covariance.Factor(name, Values(covariance));
        }

        int size = covariance.GetLength(0);
        Real[][] rows = [.. Enumerable.Range(1, size).Select(length => new Real[length])];
        for (int j = 0; j < size; j++)
        {
            Real Unexplained(int i) => Entry(covariance, i, j, isFixed ? null : check)
                - Real.Sum(Enumerable.Range(0, j).Select(k => rows[i][k] * rows[j][k]));
            Real[] column = [.. Enumerable.Range(j, size - j).Select(Unexplained)];
            if (isFixed && column[0].Known <= Rounding * covariance[j, j].Known)
            {
                RequireStill(name, j, column, covariance, builder);
                check.NoteIfConstant(covariance[j, j]);
                continue;
            }

            string rule = "positive, as it is in a positive definite matrix";
            check.Require($"the variance that earlier rows leave to row {j}", column[0], column[0] > 0, rule, column[0]);
            rows[j][j] = Real.Sqrt(column[0]);
            for (int i = j + 1; i < size; i++)
            {
                rows[i][j] = column[i - j] / rows[j][j];
            }
        }

        return rows;
    }

    private static Real Entry(Real[,] covariance, int i, int j, ArgumentCheck? check)
    {
        (Real entry, Real mirrored) = (covariance[i, j], covariance[j, i]);
        if (entry.Equals(mirrored))
        {
            return entry;
        }

        Condition agree = Real.Abs(entry - mirrored) <= Asymmetry * Real.Sqrt(Real.Abs(covariance[i, i] * covariance[j, j]));
        check?.Require($"covariance[{i}, {j}]", entry, agree, $"equal to covariance[{j}, {i}]");
        return (entry + mirrored) / 2;
    }

    /// <summary>A column that vanishes is left out, which is right only if no parameter would bring it back.</summary>
    private static void RequireStill(string name, int j, Real[] column, Real[,] covariance, ModelBuilder builder)
    {
        Node[] parameters = [.. builder.Parameters.Values];
        foreach ((int k, Real rest) in column.Index())
        {
            Node[] slopes = Derivatives.Gradient(rest.In(builder.Graph), parameters);
            double scale = Math.Sqrt(covariance[j, j].Known * covariance[j + k, j + k].Known);
            double Move(int p) => Math.Abs(slopes[p].Value * (parameters[p].Value == 0 ? 1 : parameters[p].Value));
            int moving = Enumerable.Range(0, slopes.Length).FirstOrDefault(p => Move(p) > Asymmetry * scale, -1);
            if (moving >= 0)
            {
                (string parameter, Node node) = builder.Parameters.GetAt(moving);
                throw new ModelException(
                    $"Input {Text.Name(name)}: the covariance is singular in row {j} at {Text.Name(parameter)} = "
                    + $"{Text.Number(node.Value)} but not beside it, so its square root has no derivative there. "
                    + "Move the parameter off that value, as a correlation from 1 to 0.999, "
                    + "or multiply standard normals by the volatilities yourself.");
            }
        }
    }
}
