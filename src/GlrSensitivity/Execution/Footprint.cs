using GlrSensitivity.Graphs;
using GlrSensitivity.Sampling;

namespace GlrSensitivity.Execution;

/// <summary>The bytes that a job takes, known before any are allocated.</summary>
internal static class Footprint
{
    /// <summary>An instruction, or its kernel and slot in a machine.</summary>
    private const int InstructionBytes = 24;

    /// <summary>The direction numbers of one dimension of the longest Sobol net.</summary>
    private const int DimensionBytes = 38 * sizeof(ulong);

    /// <summary>Twice the usual shape table; its true size is known only once it is built.</summary>
    private const int TableBytes = 4 << 10;

    // While it is compiled, a node has entries in several tables, and a term of a sum is in a growing list and its copy.
    private const int CompiledNodeBytes = 100;
    private const int CompiledTermBytes = 3 * (sizeof(int) + sizeof(double));

    public static long OfCompiling(IEnumerable<Node> roots) => Cone.Of(roots, static node => !node.IsFixed)
        .Sum(node => CompiledNodeBytes + (node.Op == Op.Linear ? (long)CompiledTermBytes * node.Arguments.Length : 0));

    /// <summary>What an <see cref="ItemRunner"/> holds, with its result.</summary>
    public static long OfThread(Job job)
    {
        // Each sum has eight lanes and a place in the result.
        long sums = 9L * job.Rows.Length * job.Tape.Sums;
        long histograms = (job.Tape.Histograms + 2L) * job.Bins;
        long bytes = ((sums + histograms) * sizeof(double)) + OfMachine(job.Tape, job.BlockLength);
        return bytes + (Math.Min(job.Tape.Dimensions, SobolTable.Dimensions) * DimensionBytes);
    }

    /// <summary>The job itself and its tables, which its threads share.</summary>
    public static long OfProgram(Job job) => (((long)job.Rows.Length + job.Edges.Length) * sizeof(double)) + OfTape(job.Tape);

    public static string Text(double bytes) => bytes < 1 << 30
        ? FormattableString.Invariant($"{bytes / (1 << 20):0.#} MiB")
        : FormattableString.Invariant($"{bytes / (1 << 30):F1} GiB");

    private static long OfMachine(Tape tape, int blockLength)
    {
        long bytes = (Machine.Doubles(tape, blockLength) * sizeof(double))
            + (((long)tape.Code.Length + tape.Slots) * InstructionBytes);
        foreach (Tape slice in tape.Slices)
        {
            bytes += OfMachine(slice, blockLength);
        }

        return bytes;
    }

    private static long OfTape(Tape tape) =>
        ((long)tape.Code.Length * InstructionBytes)
        + (((long)tape.Constants.Length + tape.Coefficients.Length) * sizeof(double))
        + ((long)tape.Lists.Length * sizeof(int))
        + ((long)tape.Tables.Length * TableBytes)
        + tape.Slices.Sum(OfTape);
}
