using System.Numerics;

namespace GlrSensitivity.Optimization;

/// <summary>Arithmetic on arrays, in an order that depends on neither the threads nor the vector width.</summary>
internal static class Dense
{
    public static double Dot(double[] a, double[] b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    public static double Length(double[] a) => Largest(a) is > 0 and var largest ? largest * Math.Sqrt(a.Sum(x => x / largest * (x / largest))) : 0;

    public static double Largest(double[] a) => a.Max(Math.Abs);

    public static double[] Scaled(double factor, double[] a) => Array.ConvertAll(a, x => factor * x);

    public static double[] Difference(double[] a, double[] b) => Plus(a, -1, b);

    /// <summary>a + factor · b.</summary>
    public static double[] Plus(double[] a, double factor, double[] b)
    {
        double[] sum = [.. a];
        AddTo(sum, factor, b);
        return sum;
    }

    public static void AddTo(double[] sum, double factor, double[] b)
    {
        int i = 0;
        for (; i + Vector<double>.Count <= sum.Length; i += Vector<double>.Count)
        {
            (new Vector<double>(sum, i) + (factor * new Vector<double>(b, i))).CopyTo(sum, i);
        }

        for (; i < sum.Length; i++)
        {
            sum[i] += factor * b[i];
        }
    }

    public static double[] Times(double[][] matrix, double[] a) => Array.ConvertAll(matrix, row => Dot(row, a));

    public static double[][] Diagonal(int size, double value)
    {
        var matrix = new double[size][];
        for (int i = 0; i < size; i++)
        {
            matrix[i] = new double[size];
            matrix[i][i] = value;
        }

        return matrix;
    }
}
