using GlrSensitivity.Kernels;

namespace GlrSensitivity.Graphs;

internal static partial class Primitives
{
    private static unsafe class Powers
    {
        public static Primitive Square => new()
        {
            Kernel = new(&Columns.Square),
            Derivative = Partial((node, _) => 2 * node.A),
            Bounds = node => (Math.Pow(Ranges.Magnitude(node.A.Range).Low, 2), Math.Pow(Ranges.Magnitude(node.A.Range).High, 2)),
            Nonzero = WhereFirstIs,
            Monotony = (node, of) => of[0].Times(node.A.Range),
            Inverse = (node, _, t) => new(Algebra.Abs(node.A), Raise(t, t.Graph.Constant(0.5))),
            Continuity = Continuity.Smooth,
            Domain = Domain.Everywhere,
            Cost = _ => 1,
            Print = Call,
        };

        public static Primitive Sqrt => new()
        {
            Kernel = new(&Columns.Sqrt),
            Derivative = Partial((node, _) => 0.5 / node),
            Bounds = node => (Math.Sqrt(Math.Max(node.A.Range.Low, 0)), Math.Sqrt(node.A.Range.High)),
            Nonzero = WhereFirstIs,
            Monotony = Monotony.Rising,
            Inverse = (node, _, t) => new(node.A, Raise(t, t.Graph.Constant(2))),
            Continuity = Continuity.Smooth,
            Domain = new(node => node.A.Range.Low < 0, "Keep its argument from falling below zero, as with Real.Max(x, 0)."),
            Cost = _ => 1,
            Print = Call,
        };

        public static Primitive Exp => new()
        {
            Kernel = new(&Columns.Exp, (x, _) => Math.Exp(x)),
            Derivative = Partial((node, _) => node),
            Bounds = AtTheEnds,
            Nonzero = Always,
            Monotony = Monotony.Rising,
            Inverse = (node, _, t) => new(node.A, Algebra.LogClamped(t)),
            Continuity = Continuity.Smooth,
            Domain = Domain.Everywhere with
            {
                Remedy = "Exp overflows past 709. Check its argument's units, cap it with Real.Min, or work with logarithms.",
            },
            Cost = _ => 8,
            Print = Call,
        };

        public static Primitive Log => new()
        {
            Kernel = new(&Columns.Log, (x, _) => Math.Log(x)),
            Derivative = Partial((node, _) => 1 / node.A),
            Bounds = Logarithms,
            Nonzero = Unproved,
            Monotony = Monotony.Rising,
            Inverse = (node, _, t) => new(node.A, Algebra.Exp(t)),
            Continuity = Continuity.Smooth,
            Domain = new(
                node => !node.A.Range.IsPositive,
                "Keep its argument above zero: draw it from a positive law, or guard it with Real.If or Real.Max."),
            Cost = _ => 8,
            Print = Call,
        };

        public static Primitive LogClamped => Log with
        {
            Kernel = new(&Columns.LogClamped),
            Monotony = Monotony.Unknown,
            Inverse = NoInverse,
            Domain = Log.Domain with { MayBeLeft = _ => false },
        };

        public static Primitive Pow => new()
        {
            Kernel = new(&Columns.Pow, Math.Pow),
            Derivative = Partial((node, i) => i == 0
                ? Algebra.Times(node.B, Algebra.Pow(node.A, node.B - 1))
                : Algebra.Times(node, Algebra.Log(node.A))),
            Bounds = node => node.A.Range.Low >= 0 ? Ranges.AtTheCorners(node) : Unbounded(node),
            Nonzero = WhereFirstIs,
            Monotony = PowerMonotony,
            Inverse = (node, i, t) =>
                i == 0 ? BasePreimage(node.A, node.B, t) : new(Algebra.Exp(node.B * Algebra.Log(node.A)), t),
            Continuity = Continuity.Smooth,
            Domain = new(
                node => node.A.Range.Low < 0,
                "A negative base needs a whole power, zero needs one that is not negative, and the result must stay below 1e308. "
                + "Guard the base with Real.Max or Real.Abs."),
            Cost = _ => 20,
            Print = Call,
        };

        private static (double, double) Logarithms(Node node) =>
            (Of(Op.Log).Kernel.AsSampled(node.A.Range.Low), Of(Op.Log).Kernel.AsSampled(node.A.Range.High));

        /// <summary>t to a power where t is positive, and t itself below zero, where a non-negative argument never is.</summary>
        private static Node Raise(Node t, Node power) => Algebra.Select(Algebra.Seam(t, t.Graph.Zero), t, Algebra.Pow(t, power));

        private static Preimage? BasePreimage(Node x, Node power, Node t) => power switch
        {
            _ when x.Range.Low < 0 && power.IsConstant && double.IsOddInteger(power.Value) =>
                new(x, Algebra.Select(Algebra.Seam(t, t.Graph.Zero), -Algebra.Pow(-t, 1 / power), Algebra.Pow(t, 1 / power))),
            _ when x.Range.Low < 0 && (!power.IsFixed || double.IsInteger(power.Value)) => null,
            { Range: { AlmostNeverZero: true, Sign: > 0 } } => new(x, Raise(t, 1 / power)),
            { Range: { AlmostNeverZero: true, Sign: < 0 } } => new(x, Algebra.Pow(Algebra.Max(t, 0), 1 / power), Falls: true),
            _ => null,
        };

        private static Monotony PowerMonotony(Node node, Monotony[] of)
        {
            if (of[1].Direction == 0 && node.B.Range.AlmostNeverZero)
            {
                bool oneWay = node.A.Range.Low >= 0 || double.IsOddInteger(node.B.Value);
                return new(oneWay ? of[0].Times(node.B.Range).Direction : null, Monotony.AllFlat(of));
            }

            bool piecewise = node.A.Has(Traits.Piecewise) || node.B.Has(Traits.Piecewise);
            return new(null, piecewise ? Monotony.AnyFlat(of) : Monotony.AllFlat(of));
        }
    }
}
