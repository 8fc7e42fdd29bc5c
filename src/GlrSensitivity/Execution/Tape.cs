using GlrSensitivity.Kernels;

namespace GlrSensitivity.Execution;

/// <summary>A compiled graph: plain data that a <see cref="Machine"/> runs on columns of samples.</summary>
/// <param name="Code">The instructions.</param>
/// <param name="RowStart">Instructions before this run once a block; the rest run again for each threshold.</param>
/// <param name="Constants">The first slots.</param>
/// <param name="Variables">How many slots follow the constants and are set by the caller.</param>
/// <param name="Registers">How many slots follow the variables.</param>
/// <param name="Lists">The operands of instructions that take many.</param>
/// <param name="Coefficients">The weights of linear instructions, and the entries of lookups.</param>
/// <param name="Tables">Functions of fixed shape.</param>
/// <param name="Slices">The tapes that the solver calls.</param>
/// <param name="Results">For a slice, the slots of its value and its slope.</param>
internal sealed record Tape(
    Instruction[] Code,
    int RowStart,
    double[] Constants,
    int Variables,
    int Registers,
    int[] Lists,
    double[] Coefficients,
    Tape.Table[] Tables,
    Tape[] Slices,
    int[] Results)
{
    public int Slots => Constants.Length + Variables + Registers;

    /// <summary>How many sums each row has.</summary>
    public int Sums { get; } = Count(Code, Instruction.Code.Sum);

    public int Histograms { get; } = Math.Max(Count(Code, Instruction.Code.Scatter), Count(Code, Instruction.Code.Largest));

    /// <summary>How many dimensions of the points it reads.</summary>
    public int Dimensions { get; } =
        Code.Aggregate(0, (most, step) => step.Kind == Instruction.Code.Point ? Math.Max(most, step.A + 1) : most);

    private static int Count(Instruction[] code, Instruction.Code kind) =>
        code.Aggregate(0, (most, step) => step.Kind == kind ? Math.Max(most, step.B + 1) : most);

    public readonly record struct Table(ShapeFunction Function, double A, double B);
}
