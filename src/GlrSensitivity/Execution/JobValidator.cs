using GlrSensitivity.Graphs;
using GlrSensitivity.Kernels;
using Code = GlrSensitivity.Execution.Instruction.Code;

namespace GlrSensitivity.Execution;

/// <summary>Checks a job from outside, since the machine trusts its tape with raw pointers.</summary>
internal static unsafe class JobValidator
{
    private const long MostDoubles = 1L << 28;
    private const int MostSlots = 1 << 24;

    public static InvalidDataException Invalid(string reason) => new($"This is not a valid program: {reason}.");

    public static void Require(bool holds, string reason)
    {
        if (!holds)
        {
            throw Invalid(reason);
        }
    }

    public static void Check(Job job)
    {
        Layout layout = job.Layout;
        Require(layout is { FirstReplicate: >= 0, Replicates: > 0, Size: > 0, Sections: > 0 } && (long)layout.FirstReplicate + layout.Replicates <= int.MaxValue
            && (long)layout.Replicates * layout.Sections <= 1 << 24 && (job.Points.IsIndependent || int.IsPow2(layout.Size)), $"its sample is {layout}");
        Require(job.BlockLength is > 0 and <= 1024 && job.BlockLength % Machine.Granule == 0, $"its block length is {job.BlockLength}");
        Require(job.ItemLength is > 0 and <= 1 << 20 && (long)layout.Groups * job.ItemsPerGroup <= int.MaxValue, $"its item length is {job.ItemLength}");
        Require(job.Rows.Length > 0 && job.Edges.Zip(job.Edges.Skip(1)).All(pair => pair.First < pair.Second) && Array.TrueForAll(job.Edges, double.IsFinite), "its thresholds are missing or out of order");
        Require(job.Tape.Variables == 1, $"it has {job.Tape.Variables} variables");
        Array.ForEach(job.Tape.Slices, slice => Check(slice, isSlice: true));
        Check(job.Tape, isSlice: false);
        long results = (8L * job.Rows.Length * job.Tape.Sums) + ((long)job.Tape.Histograms * job.Bins);
        Require(results + job.Tape.Slices.Append(job.Tape).Sum(tape => Machine.Doubles(tape, job.BlockLength)) <= MostDoubles, "it needs more than 2 GiB a thread");
    }

    private static void Check(Tape tape, bool isSlice)
    {
        Require(tape.Variables is > 0 and <= MostSlots && tape.Registers >= 0 && tape.Registers <= tape.Code.Length, $"it has {tape.Variables} variables and {tape.Registers} registers");
        Require(tape.RowStart >= 0 && tape.RowStart <= tape.Code.Length, $"its rows start at instruction {tape.RowStart}");
        Require(Array.TrueForAll(tape.Tables, table => Enum.IsDefined(table.Function) && table is { A: > 0 and <= 1e7, B: > 0 and <= 1e7 }), "a table's function or shape is out of range");

        // A register must be written before it is read, or a result could show what was in memory before.
        int firstRegister = tape.Slots - tape.Registers;
        bool[] written = new bool[tape.Registers];
        bool Slot(int slot) => slot >= 0 && slot < tape.Slots && (slot < firstRegister || written[slot - firstRegister]);
        bool Span(int start, int count, int length) => start >= 0 && count > 0 && (long)start + count <= length;
        bool List(Instruction step) => Span(step.A, step.B, tape.Lists.Length) && tape.Lists.Skip(step.A).Take(step.B).All(slot => Slot(slot) && slot != step.Result);
        bool Solves(Instruction step) => step.Op is Op.Root or Op.Turn && Span(step.C, 1, tape.Slices.Length)
            && step.B == tape.Slices[step.C].Variables - 1 + (step.Op == Op.Root ? Slice.RootArguments : 1);

        foreach ((int k, Instruction step) in tape.Code.Index())
        {
            bool operands = step.Kind switch
            {
                Code.Unary => Primitives.Unary(step.Op) != null && Slot(step.A),
                Code.Binary => Primitives.Binary(step.Op) != null && Slot(step.A) && Slot(step.B),
                Code.Select => Slot(step.A) && Slot(step.B) && Slot(step.C),
                Code.Shaped => Enum.IsDefined((ShapeFunction)step.Op) && Slot(step.A) && Slot(step.B) && Slot(step.C),
                Code.Table => Slot(step.A) && Span(step.B, 1, tape.Tables.Length),
                Code.Linear => List(step) && Span(step.C, step.B, tape.Coefficients.Length),
                Code.Solve => List(step) && Solves(step),
                Code.Point => !isSlice && step.A is >= 0 and < 1 << 22,
                Code.Sum or Code.Key or Code.Scatter or Code.Largest => !isSlice && Slot(step.A) && step.B is >= 0 and < MostSlots,
                _ => false,
            };
            if (!operands || (step.HasResult ? step.Result < firstRegister || step.Result >= tape.Slots : step.Result != 0))
            {
                throw Invalid($"instruction {k} is (kind {step.Kind}, operation {step.Op}, result {step.Result}, operands {step.A}, {step.B}, {step.C})");
            }

            if (step.HasResult)
            {
                written[step.Result - firstRegister] = true;
            }
        }

        Require(tape.Results.Length == (isSlice ? 2 : 0) && Array.TrueForAll(tape.Results, Slot), "a slice's results are out of range");
    }
}
