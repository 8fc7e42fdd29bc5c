using GlrSensitivity.Kernels;

namespace GlrSensitivity.Graphs;

/// <summary>How a primitive is computed: on columns by the tape machine, and on single values by constant folding.</summary>
internal sealed unsafe class Kernel
{
    private const int Length = 32;

    private readonly Func<double, double, double>? scalar;
    private readonly Func<int, object?, Node[], double>? fold;

    /// <param name="unary">The function of one column.</param>
    /// <param name="scalar">The function of single values, where that is quicker. It ignores its second argument.</param>
    public Kernel(delegate*<Operand, double*, int, void> unary, Func<double, double, double>? scalar = null)
    {
        Unary = unary;
        this.scalar = scalar;
    }

    /// <param name="binary">The function of two columns.</param>
    /// <param name="scalar">The function of single values, where that is quicker.</param>
    public Kernel(delegate*<Operand, Operand, double*, int, void> binary, Func<double, double, double>? scalar = null)
    {
        Binary = binary;
        this.scalar = scalar;
    }

    public Kernel(delegate*<Operand, Operand, Operand, double*, int, void> ternary) => Ternary = ternary;

    /// <summary>For an operation with an instruction of its own: its value, given the index, payload and arguments.</summary>
    public Kernel(Func<int, object?, Node[], double> fold) => this.fold = fold;

    /// <summary>For a leaf or the solver, which are never folded.</summary>
    public static Kernel None { get; } = new(static (_, _, _) => double.NaN);

    public delegate*<Operand, double*, int, void> Unary { get; }

    public delegate*<Operand, Operand, double*, int, void> Binary { get; init; }

    public delegate*<Operand, Operand, Operand, double*, int, void> Ternary { get; init; }

    /// <summary>The value on fixed arguments.</summary>
    public double Evaluate(int index, object? payload, Node[] arguments) =>
        fold is not null ? fold(index, payload, arguments)
        : arguments.Length == 3 ? AsSampled(arguments[0].Value, arguments[1].Value, arguments[2].Value)
        : Evaluate(arguments[0].Value, arguments[^1].Value);

    /// <summary>The value of a unary operation, which ignores <paramref name="b"/>, or of a binary one.</summary>
    public double Evaluate(double a, double b) => scalar is null ? AsSampled(a, b) : scalar(a, b);

    /// <summary>The value that a sample would get, to the last bit. Arguments past the kernel's own are ignored.</summary>
    public double AsSampled(double a, double b = 0, double c = 0)
    {
        double* first = stackalloc double[] { a, a, a, a, a, a, a, a };
        double* second = stackalloc double[] { b, b, b, b, b, b, b, b };
        double* result = stackalloc double[Length];
        if (Unary != null)
        {
            Unary(new Operand(first, 0), result, Length);
        }
        else if (Ternary == null)
        {
            Binary(new Operand(first, 0), new Operand(second, 0), result, Length);
        }
        else
        {
            double* third = stackalloc double[] { c, c, c, c, c, c, c, c };
            Ternary(new Operand(first, 0), new Operand(second, 0), new Operand(third, 0), result, Length);
        }

        return result[0];
    }
}
