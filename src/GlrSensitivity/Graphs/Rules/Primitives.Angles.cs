using GlrSensitivity.Kernels;

namespace GlrSensitivity.Graphs;

internal static partial class Primitives
{
    private static unsafe class Angles
    {
        /// <summary>Its turning points are left to the solver.</summary>
        public static Primitive Sin => new()
        {
            Kernel = new(&Columns.Map<SinOperator>),
            Derivative = Partial((node, _) => Algebra.Apply(Op.Cos, node.A)),
            Bounds = node => Wave(node, peak: 0.5),
            Nonzero = Unproved,
            Monotony = (node, of) => of[0].Times(Slope(node.A.Range, peak: 0.5)),
            Inverse = NoInverse,
            Continuity = Continuity.Smooth,
            Domain = Domain.Everywhere with { Remedy = "An angle past 1e15 has lost its digits. Check its units." },
            Cost = _ => 8,
            Print = Call,
        };

        public static Primitive Cos => Sin with
        {
            Kernel = new(&Columns.Map<CosOperator>),
            Derivative = Partial((node, _) => -Algebra.Apply(Op.Sin, node.A)),
            Bounds = node => Wave(node, peak: 0),
            Monotony = (node, of) => of[0].Times(Slope(node.A.Range, peak: 0)),
        };

        public static Primitive Tanh => new()
        {
            Kernel = new(&Columns.Map<TanhOperator>),

            // Not 1 − tanh², which has no digits left in the tails.
            Derivative = Partial((node, _) => Algebra.Square(2 / (Algebra.Exp(node.A) + Algebra.Exp(-node.A)))),
            Bounds = AtTheEnds,
            Nonzero = WhereFirstIs,
            Monotony = Monotony.Rising,
            Inverse = (node, _, t) => new(node.A, 0.5 * (Algebra.LogClamped(t + 1) - Algebra.LogClamped(1 - t))),
            Continuity = Continuity.Smooth,
            Domain = Domain.Everywhere,
            Cost = _ => 8,
            Print = Call,
        };

        public static Primitive Atan => Tanh with
        {
            Kernel = new(&Columns.Map<AtanOperator>),
            Derivative = Partial((node, _) => 1 / (Algebra.Square(node.A) + 1)),
            Inverse = (node, _, t) => new(node.A, Tangent(Algebra.Min(Algebra.Max(t, -Math.PI / 2), Math.PI / 2))),
        };

        private static Node Tangent(Node angle) => Algebra.Apply(Op.Sin, angle) / Algebra.Apply(Op.Cos, angle);

        /// <summary>Bounds on a wave with a peak at this multiple of π. Peaks and troughs are its even and odd turns.</summary>
        private static (double, double) Wave(Node node, double peak)
        {
            (double from, double to) = AtTheEnds(node);
            (double first, double last) = Turns(node.A.Range, peak);
            bool Has(int parity) => last > first || (last == first && double.IsOddInteger(first) == (parity == 1));
            return (Has(1) ? -1 : Math.Min(from, to), Has(0) ? 1 : Math.Max(from, to));
        }

        private static Interval Slope(Interval angles, double peak) => Turns(angles, peak) is var (first, last) && first > last
            ? Interval.Point(double.IsOddInteger(last) ? 1 : -1)
            : Interval.All;

        /// <summary>The first and last turn strictly inside the range, counted from the peak.</summary>
        private static (double First, double Last) Turns(Interval angles, double peak) =>
            angles.Low < -1e9 || angles.High > 1e9
                ? (-Infinity, Infinity)
                : (Math.Floor((angles.Low / Math.PI) - peak) + 1, Math.Ceiling((angles.High / Math.PI) - peak) - 1);
    }
}
