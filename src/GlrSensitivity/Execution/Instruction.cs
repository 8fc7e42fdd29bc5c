using GlrSensitivity.Graphs;

namespace GlrSensitivity.Execution;

/// <summary>One step of a tape. Operands and results are slots: constants, then variables, then registers.</summary>
internal readonly record struct Instruction(Instruction.Code Kind, Op Op, int Result, int A, int B = 0, int C = 0)
{
    /// <summary>Tapes are sent to workers with these numbers, so new ones go at the end.</summary>
    public enum Code : byte
    {
        /// <summary>Result = Op(A).</summary>
        Unary,

        /// <summary>Result = Op(A, B).</summary>
        Binary,

        /// <summary>Result = Op(A, B, C).</summary>
        Ternary,

        /// <summary>Result = shape function number Op of (A, B, C), sample by sample.</summary>
        Shaped,

        /// <summary>Result = table B at A.</summary>
        Table,

        /// <summary>Result = the B slots listed from A, times the coefficients from C.</summary>
        Linear,

        /// <summary>Result = Op (Root or Turn) of slice C, with the B slots listed from A as arguments.</summary>
        Solve,

        /// <summary>Result = dimension A of the points.</summary>
        Point,

        /// <summary>Result = kept column A.</summary>
        Load,

        /// <summary>Adds A to sum B.</summary>
        Sum,

        /// <summary>Stores A as column B.</summary>
        Keep,

        /// <summary>Sorts the samples into bins by A, for the Scatter steps that follow.</summary>
        Key,

        /// <summary>Adds A to the bins of histogram B.</summary>
        Scatter,

        /// <summary>Records the largest A in each bin of histogram B.</summary>
        Largest,

        /// <summary>Result = entry A of the B coefficients from C.</summary>
        Lookup,
    }

    public bool HasResult => Kind is < Code.Sum or Code.Lookup;
}
