using GlrSensitivity.Kernels;

namespace GlrSensitivity.Graphs;

internal static partial class Primitives
{
    /// <summary>Conditions and choices. At a tie the first branch gets the derivative. An inverse is a set of cases.</summary>
    private static unsafe class Branches
    {
        public static Primitive Abs => new()
        {
            Kernel = new(&Columns.Abs),
            Derivative = (node, _, t) => Algebra.Select(Algebra.Seam(node.A, node.Graph.Zero), -t, t),
            Bounds = node => Ranges.Magnitude(node.A.Range),
            Nonzero = WhereFirstIs,
            Monotony = (node, of) => of[0].Times(node.A.Range),
            Inverse = NoInverse,
            Continuity = Continuity.Kinked,
            Domain = Domain.Everywhere,
            Cost = _ => 1,
            Print = Call,
        };

        public static Primitive Max => new()
        {
            Kernel = new(&Columns.Max),
            Derivative = (node, i, t) => Where(Algebra.Seam(node.A, node.B), i == 1, t),
            Bounds = node => (Math.Max(node.A.Range.Low, node.B.Range.Low), Math.Max(node.A.Range.High, node.B.Range.High)),
            Nonzero = (node, nonzero) =>
                (nonzero(node.A) && (node.A.Range.Low >= 0 || nonzero(node.B))) || (nonzero(node.B) && node.B.Range.Low >= 0),
            Monotony = (_, of) => Monotony.Either(of[0], of[1]),
            Inverse = NoInverse,
            Continuity = Continuity.Kinked,
            Domain = Domain.Everywhere,
            Cost = _ => 1,
            Print = Call,
        };

        public static Primitive Min => Max with
        {
            Kernel = new(&Columns.Min),
            Derivative = (node, i, t) => Where(Algebra.Seam(node.B, node.A), i == 1, t),
            Bounds = node => (Math.Min(node.A.Range.Low, node.B.Range.Low), Math.Min(node.A.Range.High, node.B.Range.High)),
            Nonzero = WhereBothAre,
        };

        public static Primitive Less => new()
        {
            Kernel = new(&Columns.Less),
            Derivative = Flat,
            Bounds = ZeroToOne,
            Nonzero = Unproved,
            Monotony = Monotony.Unknown,
            Inverse = NoInverse,
            Continuity = Continuity.Stepped,
            Domain = Domain.Everywhere,
            Cost = _ => 1,
            Print = Infix("<"),
        };

        public static Primitive Seam => Less with { Continuity = Continuity.Stepped with { Jumps = false } };

        /// <summary>It takes conditions, whose jumps are their own.</summary>
        public static Primitive And => Less with
        {
            Kernel = new(&Columns.Times),
            Continuity = Continuity.Smooth,
            Print = Infix("&"),
        };

        public static Primitive Not => And with { Kernel = new(&Columns.Not), Print = (_, arguments) => $"!{arguments[0]}" };

        /// <summary>Its binary kernel has zero as the other branch.</summary>
        public static Primitive Select => new()
        {
            Kernel = new((_, _, of) => double.IsNaN(of[0].Value) ? double.NaN : of[of[0].Value != 0 ? 1 : 2].Value)
            {
                Binary = &Columns.Gate,
                Ternary = &Columns.Select,
            },
            Derivative = (node, i, t) => Where(node.A, i == 1, t),
            Bounds = node => (Math.Min(node.B.Range.Low, node.C.Range.Low), Math.Max(node.B.Range.High, node.C.Range.High)),
            Nonzero = (node, nonzero) => nonzero(node.B) && nonzero(node.C),
            Monotony = (node, of) => of[0].Direction == 0 ? Monotony.Either(of[1], of[2]) : Monotony.Unknown(node, of),
            Inverse = NoInverse,
            Continuity = Continuity.Smooth,
            Domain = Domain.Everywhere,
            Cost = _ => 1,
            Print = (_, arguments) => $"If({string.Join(", ", arguments)})",
        };

        private static Node Where(Node condition, bool truth, Node t) =>
            truth ? Algebra.Select(condition, t, t.Graph.Zero) : Algebra.Select(condition, t.Graph.Zero, t);
    }
}
