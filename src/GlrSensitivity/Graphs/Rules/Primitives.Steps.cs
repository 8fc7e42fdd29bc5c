using GlrSensitivity.Kernels;

namespace GlrSensitivity.Graphs;

internal static partial class Primitives
{
    /// <summary>Functions with very many steps.</summary>
    private static unsafe class Steps
    {
        public static Primitive PoissonQuantile => Count(
            new(&Columns.PoissonQuantile),
            new()
            {
                Neighbour = count => count + 1,
                Rates = count => [(count.B, count.Graph.One)],
                Score = count => count.B.Value == 0 ? null : (count.B, (count / count.B) - 1),
            });

        public static Primitive Floor => new()
        {
            Kernel = new(&Columns.Map<FloorOperator>, (x, _) => Math.Floor(x)),
            Derivative = Flat,
            Bounds = AtTheEnds,
            Nonzero = Unproved,
            Monotony = Monotony.Unknown,
            Inverse = NoInverse,
            Continuity = Continuity.Stepped,
            Domain = Domain.Everywhere,
            Cost = _ => 1,
            Print = Call,
        };

        /// <summary>It takes a whole number, whose jumps are its own.</summary>
        public static Primitive Lookup => new()
        {
            Kernel = new((_, payload, of) => Columns.Lookup(of[0].Value, (double[])payload!)),
            Derivative = Flat,
            Bounds = node => (((double[])node.Payload!).Min(), ((double[])node.Payload!).Max()),
            Nonzero = (node, _) => !((double[])node.Payload!).Contains(0),
            Monotony = Monotony.Unknown,
            Inverse = NoInverse,
            Continuity = Continuity.Stepped with { Jumps = false },
            Domain = Domain.Everywhere,
            Cost = _ => 4,
            Print = Call,
        };

        private static Primitive Count(Kernel kernel, CountRule rule) => new()
        {
            Kernel = kernel,
            Derivative = Flat,
            Bounds = NotNegative,
            Nonzero = Unproved,
            Monotony = Monotony.Unknown,
            Inverse = NoInverse,
            Continuity = Continuity.Stepped with { Count = rule },
            Domain = Domain.Probabilities,
            Cost = _ => 20,
            Print = Call,
        };
    }
}
