using System.Globalization;
using GlrSensitivity.Kernels;

namespace GlrSensitivity.Tests.Kernels;

/// <summary>Runs column functions on arrays of any length, unaligned and with the result aliasing the first operand.</summary>
internal static unsafe class Column
{
    public delegate void Unary(Operand x, double* result, int count);

    public delegate void Binary(Operand a, Operand b, double* result, int count);

    public static Unary UnaryNamed(string name) => typeof(Columns).GetMethod(name).CreateDelegate<Unary>();

    public static Binary BinaryNamed(string name) => typeof(Columns).GetMethod(name).CreateDelegate<Binary>();

    public static double[] Apply(Unary f, params double[] x) =>
        Apply((a, _, result, count) => f(a, result, count), x, x);

    public static double[] Apply(Binary f, double[] a, double[] b)
    {
        int count = (a.Length + 31) / 32 * 32;
        double[] left = [0, .. a, .. new double[32]], right = [0, .. b, .. new double[32]];
        fixed (double* p = &left[1], q = &right[1])
        {
            f(new Operand(p, 1), new Operand(q, 1), p, count);
        }

        return left[1..(a.Length + 1)];
    }

    public static double[] Uniforms(int count, int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(_ => random.NextDouble())];
    }

    public static IEnumerable<(string Name, double[] Values)> Rows(string table) =>
        table.Split('\n').Skip(1).Select(line => line.Split(','))
            .Select(cells => (cells[0], cells[1..].Select(c => double.Parse(c, CultureInfo.InvariantCulture)).ToArray()));

    public static void ShouldMatch(this double actual, double expected, double relative, object context, double absolute = 0)
    {
        bool close = Math.Abs(actual - expected) <= relative * Math.Abs(expected) + absolute && double.IsFinite(expected);
        if (!actual.Equals(expected) && !close)
        {
            Assert.Fail($"{context}: expected {expected:R}, found {actual:R}.");
        }
    }
}
