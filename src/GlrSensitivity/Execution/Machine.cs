using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using GlrSensitivity.Graphs;
using GlrSensitivity.Kernels;
using Code = GlrSensitivity.Execution.Instruction.Code;

namespace GlrSensitivity.Execution;

/// <summary>Runs a tape on one block of samples at a time, in memory of its own. One thread uses it.</summary>
internal sealed unsafe class Machine : IDisposable
{
    /// <summary>Kernels take columns whose length is a multiple of this.</summary>
    public const int Granule = 32;

    private const int Lanes = 8;

    private readonly Tape tape;
    private readonly ShapeTable[] tables;
    private readonly Machine[] slices;
    private readonly Operand[] slots;
    private readonly nint[] kernels;
    private readonly nint[] columns;
    private readonly double* memory;
    private readonly double* scratch;
    private readonly CancellationToken cancellation;

    public Machine(Tape tape, int blockLength, TableCache cache, CancellationToken cancellation)
    {
        this.tape = tape;
        this.cancellation = cancellation;
        tables = cache.Get(tape.Tables, cancellation);
        slices = Array.ConvertAll(tape.Slices, slice => new Machine(slice, blockLength, cache, cancellation));
        kernels = Array.ConvertAll(tape.Code, Kernel);
        int mostTerms = tape.Code.Aggregate(0, (most, step) => step.Kind == Code.Linear ? Math.Max(most, step.B) : most);
        columns = new nint[mostTerms];

        // One extra cache line a register keeps equal offsets in different registers from sharing a cache set.
        long stride = blockLength + Lanes;
        int scalars = tape.Constants.Length + tape.Variables;
        memory = (double*)NativeMemory.AlignedAlloc((nuint)(Doubles(tape, blockLength) * sizeof(double)), 64);
        double* registers = memory + ((long)scalars * Lanes);
        scratch = registers + (tape.Registers * stride);

        slots = new Operand[tape.Slots];
        for (int i = 0; i < scalars; i++)
        {
            slots[i] = new Operand(memory + ((long)i * Lanes), 0);
            new Span<double>(slots[i].Pointer, Lanes).Fill(i < tape.Constants.Length ? tape.Constants[i] : 0);
        }

        for (int i = 0; i < tape.Registers; i++)
        {
            slots[scalars + i] = new Operand(registers + (i * stride), 1);
        }
    }

    /// <summary>Where a machine gets its samples and sends its results.</summary>
    public interface IPorts
    {
        void Read(in Instruction step, double* result, int length);

        void Write(in Instruction step, Operand column, int length);
    }

    /// <summary>The size of a machine's own memory.</summary>
    public static long Doubles(Tape tape, int blockLength)
    {
        long scalars = tape.Constants.Length + tape.Variables;
        long wholeColumns = tape.Registers + Solver.ScratchColumns;
        return (scalars * Lanes) + (wholeColumns * (blockLength + Lanes));
    }

    public Operand Result(int index) => slots[tape.Results[index]];

    public void SetThreshold(double value) => new Span<double>(slots[tape.Constants.Length].Pointer, Lanes).Fill(value);

    public void Bind(int variable, Operand column) => slots[tape.Constants.Length + variable] = column;

    /// <summary>Runs a slice, which has no ports.</summary>
    public void Run(int length) => Run(0, tape.Code.Length, length, null!);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(int from, int to, int length, IPorts ports)
    {
        Instruction[] code = tape.Code;
        Operand[] slot = slots;
        for (int k = from; k < to; k++)
        {
            cancellation.ThrowIfCancellationRequested();
            ref readonly Instruction step = ref code[k];
            double* result = slot[step.Result].Pointer;
            switch (step.Kind)
            {
                case Code.Unary:
                    ((delegate*<Operand, double*, int, void>)kernels[k])(slot[step.A], result, length);
                    break;
                case Code.Binary:
                    ((delegate*<Operand, Operand, double*, int, void>)kernels[k])(slot[step.A], slot[step.B], result, length);
                    break;
                case Code.Ternary:
                    ((delegate*<Operand, Operand, Operand, double*, int, void>)kernels[k])(
                        slot[step.A], slot[step.B], slot[step.C], result, length);
                    break;
                case Code.Lookup:
                    Columns.Lookup(slot[step.A], tape.Coefficients.AsSpan(step.C, step.B), result, length);
                    break;
                case Code.Table:
                    tables[step.B].Evaluate(slot[step.A], result, length);
                    break;
                case Code.Shaped:
                    Shaped((ShapeFunction)step.Op, slot[step.A], slot[step.B], slot[step.C], result, length);
                    break;
                case Code.Linear:
                    Linear(step, result, length);
                    break;
                case Code.Solve:
                    Solve(step, result, length);
                    break;
                case Code.Point or Code.Load:
                    ports.Read(step, result, length);
                    break;
                default:
                    ports.Write(step, slot[step.A], length);
                    break;
            }
        }
    }

    public void Dispose()
    {
        NativeMemory.AlignedFree(memory);
        Array.ForEach(slices, slice => slice.Dispose());
    }

    private static nint Kernel(Instruction step) => step.Kind switch
    {
        Code.Unary => (nint)Primitives.Of(step.Op).Kernel.Unary,
        Code.Binary => (nint)Primitives.Of(step.Op).Kernel.Binary,
        Code.Ternary => (nint)Primitives.Of(step.Op).Kernel.Ternary,
        _ => 0,
    };

    private static void Shaped(ShapeFunction function, Operand x, Operand a, Operand b, double* result, int length)
    {
        for (int i = 0; i < length; i++)
        {
            result[i] = ShapeFunctions.Evaluate(function, x[i], a[i], b[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Linear(in Instruction step, double* result, int length)
    {
        // The kernel takes whole columns, so the terms that are constants are gathered into one.
        double constant = 0;
        new Span<double>(scratch, length).Clear();
        for (int i = 0; i < step.B; i++)
        {
            Operand term = slots[tape.Lists[step.A + i]];
            columns[i] = (nint)(term.Step == 0 ? scratch : term.Pointer);
            constant += term.Step == 0 ? tape.Coefficients[step.C + i] * term.Pointer[0] : 0;
        }

        fixed (double* coefficients = &tape.Coefficients[step.C])
        fixed (nint* terms = columns)
        {
            Columns.Linear(coefficients, (double**)terms, step.B, result, length);
        }

        if (constant != 0)
        {
            new Span<double>(scratch, Lanes).Fill(constant);
            Columns.Add(new Operand(result, 1), new Operand(scratch, 0), result, length);
        }
    }

    private void Solve(in Instruction step, double* result, int length)
    {
        Machine slice = slices[step.C];
        ReadOnlySpan<int> arguments = tape.Lists.AsSpan(step.A, step.B);
        int leading = step.Op == Op.Root ? Slice.RootArguments : 1;
        for (int i = leading; i < arguments.Length; i++)
        {
            slice.Bind(1 + i - leading, slots[arguments[i]]);
        }

        if (step.Op == Op.Root)
        {
            (Operand target, Operand direction) = (slots[arguments[0]], slots[arguments[1]]);
            (Operand low, Operand high) = (slots[arguments[2]], slots[arguments[3]]);
            Solver.Root(slice, target, direction, low, high, result, scratch, length);
        }
        else
        {
            Solver.Turn(slice, slots[arguments[0]], result, scratch, length);
        }
    }
}
