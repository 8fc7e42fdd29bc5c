using GlrSensitivity.Kernels;

namespace GlrSensitivity.Graphs;

/// <summary>The kernel behind each operation, shared by constant folding and the tape machine.</summary>
internal static unsafe class Primitives
{
    /// <summary>Null where the operation is not a kernel of one column.</summary>
    public static delegate*<Operand, double*, int, void> Unary(Op op) => op switch
    {
        Op.Negate => &Columns.Negate,
        Op.Abs => &Columns.Abs,
        Op.Square => &Square,
        Op.Sqrt => &Columns.Sqrt,
        Op.Exp => &Columns.Exp,
        Op.Log => &Columns.Log,
        Op.LogClamped => &Columns.LogClamped,
        Op.LogGamma => &Columns.LogGamma,
        Op.Digamma => &Columns.Digamma,
        Op.NormalPdf => &Columns.NormalPdf,
        Op.NormalCdf => &Columns.NormalCdf,
        Op.NormalQuantile => &Columns.NormalQuantile,
        Op.ExponentialCdf => &Columns.ExponentialCdf,
        Op.ExponentialQuantile => &Columns.ExponentialQuantile,
        Op.Not => &Not,
        _ => null,
    };

    /// <summary>Null where the operation is not a kernel of two columns. A binary Select has zero as its other branch.</summary>
    public static delegate*<Operand, Operand, double*, int, void> Binary(Op op) => op switch
    {
        Op.Add => &Columns.Add,
        Op.Subtract => &Columns.Subtract,
        Op.Multiply => &Columns.Multiply,
        Op.Times or Op.And => &Columns.Times,
        Op.Divide => &Columns.Divide,
        Op.Max => &Columns.Max,
        Op.Min => &Columns.Min,
        Op.Pow => &Columns.Pow,
        Op.TriangularCdf => &Columns.TriangularCdf,
        Op.TriangularQuantile => &Columns.TriangularQuantile,
        Op.PoissonQuantile => &Columns.PoissonQuantile,
        Op.Less or Op.Seam => &Columns.Less,
        Op.Select => &Columns.Gate,
        _ => null,
    };

    /// <summary>The value of an operation on fixed arguments.</summary>
    public static double Evaluate(Op op, int index, object? payload, Node[] arguments) => op switch
    {
        Op.Select => double.IsNaN(arguments[0].Value) ? double.NaN : arguments[arguments[0].Value != 0 ? 1 : 2].Value,
        Op.Shaped => ShapeFunctions.Evaluate((ShapeFunction)index, arguments[0].Value, arguments[1].Value, arguments[2].Value),
        Op.Linear => arguments.Zip((double[])payload!, (term, coefficient) => coefficient * term.Value).Sum(),
        _ => Evaluate(op, arguments[0].Value, arguments[^1].Value),
    };

    /// <summary>The value of a unary operation, which ignores <paramref name="b"/>, or of a binary one.</summary>
    public static double Evaluate(Op op, double a, double b = 0) => op switch
    {
        Op.Negate => -a,
        Op.Add => a + b,
        Op.Subtract => a - b,
        Op.Multiply => a * b,
        Op.Divide => a / b,
        Op.Exp => Math.Exp(a),
        Op.Log => Math.Log(a),
        Op.Pow => Math.Pow(a, b),
        _ => ByKernel(op, a, b),
    };

    public static double ByKernel(Op op, double a, double b)
    {
        const int Length = 32;
        double* first = stackalloc double[] { a, a, a, a, a, a, a, a };
        double* second = stackalloc double[] { b, b, b, b, b, b, b, b };
        double* result = stackalloc double[Length];
        if (Unary(op) != null)
        {
            Unary(op)(new Operand(first, 0), result, Length);
        }
        else
        {
            Binary(op)(new Operand(first, 0), new Operand(second, 0), result, Length);
        }

        return result[0];
    }

    private static void Square(Operand x, double* result, int count) => Columns.Multiply(x, x, result, count);

    private static void Not(Operand x, double* result, int count)
    {
        double* ones = stackalloc double[] { 1, 1, 1, 1, 1, 1, 1, 1 };
        Columns.Subtract(new Operand(ones, 0), x, result, count);
    }
}
