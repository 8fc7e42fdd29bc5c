using GlrSensitivity.Kernels;

namespace GlrSensitivity.Graphs;

internal static partial class Primitives
{
    /// <summary>Functions with very many steps.</summary>
    private static unsafe class Steps
    {
        public static Primitive Floor => new()
        {
            Kernel = new(&Columns.Map<FloorOperator>, (x, _) => Math.Floor(x)),
            Derivative = Flat,
            Bounds = AtTheEnds,
            Nonzero = Unproved,
            Monotony = Monotony.Unknown,
            Inverse = NoInverse,
            Continuity = Continuity.Stepped with { Edge = (_, k) => k },
            Domain = Domain.Everywhere,
            Cost = _ => 1,
            Print = Call,
        };

        /// <summary>It takes a whole number, whose jumps are its own.</summary>
        public static Primitive Lookup => Floor with
        {
            Kernel = new((_, table, of) => Columns.Lookup(of[0].Value, ((LookupTable)table!).Entries)),
            Bounds = node => ((LookupTable)node.Payload!).Bounds,
            Nonzero = (node, _) => ((LookupTable)node.Payload!).Zeros == 0,
            Continuity = Continuity.Stepped with { Jumps = false },
            Cost = _ => 4,
        };
    }
}
