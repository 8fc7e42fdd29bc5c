using GlrSensitivity.Graphs;
using GlrSensitivity.Kernels;
using static GlrSensitivity.Execution.JobValidator;
using Code = GlrSensitivity.Execution.Instruction.Code;

namespace GlrSensitivity.Execution;

/// <summary>Checks that every operation of a tape from outside is known, and that every index is in range.</summary>
internal sealed unsafe class TapeValidator
{
    private const int MostSlots = 1 << 24;
    private const int MostDimensions = 1 << 22;
    private const double LargestShape = 1e7;

    private readonly Tape tape;
    private readonly bool isSlice;
    private readonly bool[] written;

    private TapeValidator(Tape tape, bool isSlice)
    {
        this.tape = tape;
        this.isSlice = isSlice;
        written = new bool[tape.Registers];
    }

    private int FirstRegister => tape.Slots - tape.Registers;

    public static void Check(Tape tape, bool isSlice)
    {
        Require(
            tape.Variables is > 0 and <= MostSlots && tape.Registers >= 0 && tape.Registers <= tape.Code.Length,
            $"it has {tape.Variables} variables and {tape.Registers} registers");
        Require(tape.RowStart >= 0 && tape.RowStart <= tape.Code.Length, $"its rows start at instruction {tape.RowStart}");
        Require(Array.TrueForAll(tape.Tables, IsValid), "a table's function or shape is out of range");

        // Memory follows the highest number of a sum or histogram, so one damaged number must not claim gigabytes.
        Require(
            tape.Sums <= tape.Code.Count(step => step.Kind == Code.Sum)
                && tape.Histograms <= tape.Code.Count(step => step.Kind is Code.Scatter or Code.Largest),
            $"it numbers {tape.Sums} sums and {tape.Histograms} histograms, which is more than it fills");
        new TapeValidator(tape, isSlice).CheckCode();
    }

    private static bool IsValid(Tape.Table table) =>
        Enum.IsDefined(table.Function) && table is { A: > 0 and <= LargestShape, B: > 0 and <= LargestShape };

    private static Kernel KernelOf(Instruction step) => Primitives.Exists(step.Op) ? Primitives.Of(step.Op).Kernel : Kernel.None;

    private static bool Fits(int start, int count, int length) => start >= 0 && count > 0 && (long)start + count <= length;

    private void CheckCode()
    {
        foreach ((int k, Instruction step) in tape.Code.Index())
        {
            if (!HasValidOperands(step) || !HasValidResult(step))
            {
                throw Invalid(
                    $"instruction {k} is (kind {step.Kind}, operation {step.Op}, result {step.Result}, "
                    + $"operands {step.A}, {step.B}, {step.C})");
            }

            if (step.HasResult)
            {
                written[step.Result - FirstRegister] = true;
            }
        }

        Require(
            tape.Results.Length == (isSlice ? 2 : 0) && Array.TrueForAll(tape.Results, CanRead),
            "a slice's results are out of range");
    }

    private bool HasValidOperands(Instruction step) => step.Kind switch
    {
        Code.Unary => KernelOf(step).Unary != null && CanRead(step.A),
        Code.Binary => KernelOf(step).Binary != null && CanRead(step.A) && CanRead(step.B),
        Code.Ternary => KernelOf(step).Ternary != null && CanRead(step.A) && CanRead(step.B) && CanRead(step.C),
        Code.Lookup => CanRead(step.A) && Fits(step.C, step.B, tape.Coefficients.Length),
        Code.Shaped => Enum.IsDefined((ShapeFunction)step.Op) && CanRead(step.A) && CanRead(step.B) && CanRead(step.C),
        Code.Table => CanRead(step.A) && Fits(step.B, 1, tape.Tables.Length),
        Code.Linear => CanReadList(step) && Fits(step.C, step.B, tape.Coefficients.Length),
        Code.Solve => CanReadList(step) && MatchesSlice(step),
        Code.Point => !isSlice && step.A is >= 0 and < MostDimensions,
        Code.Sum or Code.Key or Code.Scatter or Code.Largest => !isSlice && CanRead(step.A) && step.B is >= 0 and < MostSlots,
        _ => false,
    };

    private bool HasValidResult(Instruction step) =>
        step.HasResult ? step.Result >= FirstRegister && step.Result < tape.Slots : step.Result == 0;

    /// <summary>A register must be written before it is read, or a result could show what was in memory before.</summary>
    private bool CanRead(int slot) => slot >= 0 && slot < tape.Slots && (slot < FirstRegister || written[slot - FirstRegister]);

    private bool CanReadList(Instruction step) =>
        Fits(step.A, step.B, tape.Lists.Length)
        && tape.Lists.Skip(step.A).Take(step.B).All(slot => CanRead(slot) && slot != step.Result);

    private bool MatchesSlice(Instruction step) =>
        step.Op is Op.Root or Op.Turn
        && Fits(step.C, 1, tape.Slices.Length)
        && step.B == tape.Slices[step.C].Variables - 1 + (step.Op == Op.Root ? Slice.RootArguments : 1);
}
