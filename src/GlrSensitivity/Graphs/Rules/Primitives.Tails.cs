using GlrSensitivity.Kernels;

namespace GlrSensitivity.Graphs;

internal static partial class Primitives
{
    /// <summary>What the extreme-value laws and truncation are made of.</summary>
    private static unsafe class Tails
    {
        public static Primitive Mirror => new()
        {
            Kernel = new(&Columns.Map<MirrorOperator>),
            Derivative = Partial((node, _) => -Algebra.Exp(node - node.A)),
            Bounds = NotNegative,
            Nonzero = Always,
            Monotony = (_, of) => of[0].Reversed,
            Inverse = (node, _, t) => new(node.A, Algebra.Apply(Op.Mirror, t), Falls: true),
            Continuity = Continuity.Smooth,
            Domain = Domain.Probabilities,
            Cost = _ => 25,
            Print = Call,
        };

        public static Primitive ShapedExp => new()
        {
            Kernel = new(&Columns.Map<ShapedExpOperator>),
            Derivative = Partial((node, i) => i == 0 ? Growth(node) : node.Graph.Make(Op.ShapedExpByShape, node.A, node.B)),
            Bounds = Ranges.AtTheCorners,
            Nonzero = WhereFirstIs,
            Monotony = Monotony.RisingInFirst,
            Inverse = (node, i, t) => i == 0 ? new(node.A, node.Graph.Make(Op.ShapedLog, t, node.B)) : null,
            Continuity = Continuity.Smooth,
            Domain = Domain.Everywhere with { Remedy = "A tail this heavy overflows. Use a smaller shape, or truncate the law." },
            Cost = _ => 12,
            Print = Call,
        };

        public static Primitive ShapedExpByShape => ShapedExp with
        {
            Kernel = new(&Columns.Map<ShapedExpByShapeOperator>),
            Derivative = Partial((node, i) => i == 0 ? Algebra.Times(node.A, Growth(node)) : throw SecondShapeDerivative()),
            Bounds = NotNegative,
            Monotony = Monotony.Unknown,
            Inverse = NoInverse,
        };

        public static Primitive ShapedLog => ShapedExpByShape with
        {
            Kernel = new(&Columns.Map<ShapedLogOperator>),
            Derivative = Partial((node, i) =>
                (i == 0 ? node.Graph.One : -node.Graph.Make(Op.ShapedExpByShape, node, node.B)) / ((node.A * node.B) + 1)),
            Bounds = Unbounded,
        };

        /// <summary>Only rounding takes the value past its bounds, so to calculus it is the value itself.</summary>
        public static Primitive Within => new()
        {
            Kernel = new(&Columns.Map<WithinOperator>),
            Derivative = (node, i, t) => i == 0 ? t : node.Graph.Zero,
            Bounds = node => (Math.Max(node.A.Range.Low, node.B.Range.Low), Math.Min(node.A.Range.High, node.C.Range.High)),
            Nonzero = WhereFirstIs,
            Monotony = Monotony.RisingInFirst,
            Inverse = (node, i, t) => i == 0 ? new(node.A, t) : null,
            Continuity = Continuity.Smooth,
            Domain = Domain.Everywhere,
            Cost = _ => 1,
            Print = Call,
        };

        private static Node Growth(Node node) => Algebra.Exp(Algebra.Times(node.A, node.B));
    }
}
