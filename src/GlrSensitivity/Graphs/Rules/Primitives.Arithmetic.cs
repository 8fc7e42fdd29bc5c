using GlrSensitivity.Kernels;

namespace GlrSensitivity.Graphs;

internal static partial class Primitives
{
    private static unsafe class Arithmetic
    {
        public static Primitive Negate => new()
        {
            Kernel = new(&Columns.Negate, (x, _) => -x),
            Derivative = (_, _, t) => -t,
            Bounds = node => (-node.A.Range.High, -node.A.Range.Low),
            Nonzero = WhereFirstIs,
            Monotony = (_, of) => of[0].Reversed,
            Inverse = (node, _, t) => new(node.A, -t, Falls: true),
            Continuity = Continuity.Smooth,
            Domain = Domain.Everywhere,
            Cost = _ => 1,
            Print = (_, arguments) => $"-{arguments[0]}",
        };

        public static Primitive Add => new()
        {
            Kernel = new(&Columns.Add, (a, b) => a + b),
            Derivative = (_, _, t) => t,
            Bounds = node => (node.A.Range.Low + node.B.Range.Low, node.A.Range.High + node.B.Range.High),
            Nonzero = (node, nonzero) => node.A.Range.Sign * node.B.Range.Sign > 0 && (nonzero(node.A) || nonzero(node.B)),
            Monotony = (_, of) => Monotony.Sum(of),
            Inverse = (node, i, t) => new(node.Arguments[i], t - node.Arguments[1 - i]),
            Continuity = Continuity.Smooth,
            Domain = Domain.Everywhere,
            Cost = _ => 1,
            Print = Infix("+"),
        };

        public static Primitive Subtract => new()
        {
            Kernel = new(&Columns.Subtract, (a, b) => a - b),
            Derivative = (_, i, t) => i == 0 ? t : -t,
            Bounds = node => (node.A.Range.Low - node.B.Range.High, node.A.Range.High - node.B.Range.Low),
            Nonzero = (node, nonzero) => (node.A.Is(1) && node.B.Op == Op.Coordinate)
                || (node.A.Range.Sign * node.B.Range.Sign < 0 && (nonzero(node.A) || nonzero(node.B))),
            Monotony = (_, of) => Monotony.Sum([of[0], of[1].Reversed]),
            Inverse = (node, i, t) => i == 0 ? new(node.A, t + node.B) : new(node.B, node.A - t, Falls: true),
            Continuity = Continuity.Smooth,
            Domain = Domain.Everywhere,
            Cost = _ => 1,
            Print = Infix("-"),
        };

        /// <summary>Its inverse turns on the other factor's sign, so it is a set of cases and no single bound.</summary>
        public static Primitive Multiply => new()
        {
            Kernel = new(&Columns.Multiply, (a, b) => a * b),
            Derivative = Partial((node, i) => node.Arguments[1 - i]),
            Bounds = node => Ranges.Product(node.A.Range, node.B.Range.Low, node.B.Range.High),
            Nonzero = WhereBothAre,
            Monotony = (node, of) => Monotony.Product(of[0], node.A.Range, of[1], node.B.Range),
            Inverse = NoInverse,
            Continuity = Continuity.Smooth,
            Domain = Domain.Everywhere,
            Cost = _ => 1,
            Print = Infix("*"),
        };

        public static Primitive Times => Multiply with { Kernel = new(&Columns.Times) };

        public static Primitive Divide => new()
        {
            Kernel = new(&Columns.Divide, (a, b) => a / b),
            Derivative = Partial((node, i) => i == 0 ? 1 / node.B : -(node / node.B)),
            Bounds = node => Ranges.Quotient(node.A.Range, node.B.Range),
            Nonzero = WhereFirstIs,
            Monotony = (node, of) => Monotony.Product(of[0], node.A.Range, of[1].Reversed, node.B.Range),
            Inverse = NoInverse,
            Continuity = Continuity.Smooth,
            Domain = new(
                node => !node.B.Range.AlmostNeverZero,
                "Keep the divisor away from zero, or give that case a value of its own with Real.If."),
            Cost = _ => 1,
            Print = Infix("/"),
        };

        public static Primitive Linear => new()
        {
            Kernel = new((_, payload, terms) => terms.Zip((double[])payload!, (term, weight) => weight * term.Value).Sum()),
            Derivative = Partial((node, i) => node.Graph.Constant(Weights(node)[i])),
            Bounds = node => Ranges.Linear(node.Arguments, Weights(node)),
            Nonzero = (node, nonzero) => Array.TrueForAll(node.Arguments, term => term.Range.Low >= 0 && nonzero(term))
                && (Weights(node).All(weight => weight > 0) || Weights(node).All(weight => weight < 0)),
            Monotony = (node, of) =>
                Monotony.Sum([.. of.Zip(Weights(node), (term, weight) => weight < 0 ? term.Reversed : term)]),
            Inverse = NoInverse,
            Continuity = Continuity.Smooth,
            Domain = Domain.Everywhere,
            Cost = node => (node.Arguments.Length / 2) + 1,
            Print = Call,
        };

        private static double[] Weights(Node linear) => (double[])linear.Payload!;
    }
}
