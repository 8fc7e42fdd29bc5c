namespace GlrSensitivity.Graphs;

internal static partial class Primitives
{
    /// <summary>What the solver finds in a <see cref="Slice"/>.</summary>
    private static class Solved
    {
        public static Primitive Root => new()
        {
            Kernel = Kernel.None,
            Derivative = Partial((node, i) => SliceOf(node).RootPartial(node, i)),
            Bounds = Unbounded,
            Nonzero = Unproved,
            Monotony = Monotony.Unknown,
            Inverse = NoInverse,
            Continuity = Continuity.Kinked with { Adds = Traits.Solved },
            Domain = Domain.Everywhere,
            Cost = node => 6 * SliceOf(node).StepCost,
            Print = Call,
        };

        public static Primitive Turn => Root with
        {
            Derivative = Flat,
            Continuity = Root.Continuity with { Drops = Traits.Differentiable },
            Cost = node => 35 * SliceOf(node).StepCost,
        };

        private static Slice SliceOf(Node node) => (Slice)node.Payload!;
    }
}
