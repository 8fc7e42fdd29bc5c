using GlrSensitivity.Kernels;
using static GlrSensitivity.Kernels.ShapeFunction;

namespace GlrSensitivity.Graphs;

internal static partial class Primitives
{
    /// <summary>The functions of the continuous laws in <see cref="Law"/>.</summary>
    private static unsafe class Laws
    {
        public static Primitive LogGamma => new()
        {
            Kernel = new(&Columns.LogGamma),
            Derivative = Partial((node, _) => Algebra.Apply(Op.Digamma, node.A)),
            Bounds = Unbounded,
            Nonzero = Unproved,
            Monotony = Monotony.Unknown,
            Inverse = NoInverse,
            Continuity = Continuity.Smooth,
            Domain = Domain.Everywhere,
            Cost = _ => 8,
            Print = Call,
        };

        public static Primitive Digamma => LogGamma with
        {
            Kernel = new(&Columns.Digamma),
            Derivative = (_, _, _) => throw SecondShapeDerivative(),
        };

        public static Primitive NormalPdf => new()
        {
            Kernel = new(&Columns.NormalPdf),
            Derivative = Partial((node, _) => -Algebra.Times(node.A, node)),
            Bounds = ZeroToOne,
            Nonzero = Always,
            Monotony = Monotony.Unknown,
            Inverse = NoInverse,
            Continuity = Continuity.Smooth,
            Domain = Domain.Everywhere,
            Cost = _ => 8,
            Print = Call,
        };

        public static Primitive KernelPdf => new()
        {
            Kernel = new(&Columns.Map<KernelPdfOperator>),
            Derivative = Partial((node, _) =>
                2 * KernelPdfOperator.Height * node.A * Algebra.Max(1 - Algebra.Square(node.A), 0) * ((9 * Algebra.Square(node.A)) - 5)),
            Bounds = _ => (-0.25, KernelPdfOperator.Height),
            Nonzero = Unproved,
            Monotony = Monotony.Unknown,
            Inverse = NoInverse,
            Continuity = Continuity.Smooth,
            Domain = Domain.Everywhere,
            Cost = _ => 2,
            Print = Call,
        };

        public static Primitive KernelCdf => KernelPdf with
        {
            Kernel = new(&Columns.Map<KernelCdfOperator>),
            Derivative = Partial((node, _) => Algebra.Apply(Op.KernelPdf, node.A)),
            Bounds = _ => (-0.06, 1.06),
        };

        public static Primitive NormalCdf => new()
        {
            Kernel = new(&Columns.NormalCdf),
            Derivative = Partial((node, _) => Density(node)),
            Bounds = ZeroToOne,
            Nonzero = Always,
            Monotony = Monotony.Rising,
            Inverse = (node, _, t) => new(node.A, Algebra.NormalQuantile(t)),
            Continuity = Continuity.SmoothWithFixedEnds,
            Domain = Domain.Everywhere,
            Cost = _ => 8,
            Print = Call,
        };

        public static Primitive NormalQuantile => new()
        {
            Kernel = new(&Columns.NormalQuantile),
            Derivative = Partial((node, _) => Sparsity(node)),
            Bounds = Unbounded,
            Nonzero = Unproved,
            Monotony = Monotony.RisingInFirst,
            Inverse = ByCdf,
            Continuity = Continuity.Smooth,
            Domain = Domain.Probabilities,
            Cost = _ => 8,
            Print = Call,
        };

        /// <summary>It is flat below zero, so it is not strictly monotone.</summary>
        public static Primitive ExponentialCdf => NormalCdf with
        {
            Kernel = new(&Columns.ExponentialCdf),
            Nonzero = Unproved,
            Monotony = Monotony.Unknown,
            Inverse = NoInverse,
        };

        public static Primitive ExponentialQuantile => NormalQuantile with
        {
            Kernel = new(&Columns.ExponentialQuantile),
            Bounds = NotNegative,
            Nonzero = WhereFirstIs,
        };

        public static Primitive TriangularCdf => ExponentialCdf with
        {
            Kernel = new(&Columns.TriangularCdf),
            Derivative = Partial((node, i) => i == 0
                ? Density(node)
                : Algebra.Gate(Law.OfCdf(node)!.Value.Contains(node.A), -Algebra.Square(Peak(node.A, node.B)))),
            Cost = _ => 1,
        };

        public static Primitive TriangularQuantile => ExponentialQuantile with
        {
            Kernel = new(&Columns.TriangularQuantile),
            Derivative = Partial((node, i) => i == 0 ? Sparsity(node) : 0.5 * Peak(node, node.B)),
            Bounds = ZeroToOne,
            Cost = _ => 1,
        };

        public static Primitive Shaped => new()
        {
            Kernel = new((index, _, of) => ShapeFunctions.Evaluate((ShapeFunction)index, of[0].Value, of[1].Value, of[2].Value)),
            Derivative = Partial((node, i) => Function(node) switch
            {
                GammaCdf or BetaCdf or StudentCdf when i == 0 => Density(node),
                GammaQuantile or BetaQuantile or StudentQuantile when i == 0 => Sparsity(node),
                GammaUpperCdf => -(i == 0 ? Gamma(node).Density(node.A) : Algebra.Shaped(GammaCdfByShape, node.A, node.B, node.C)),
                GammaUpperQuantile when i == 0 => -1 / Gamma(node).InnerDensity(node),
                ShapeFunction function => Algebra.Shaped(ByShape(function, i), node.A, node.B, node.C),
            }),
            Bounds = node => Function(node) switch
            {
                GammaQuantile or GammaUpperQuantile => NotNegative(node),
                BetaQuantile or GammaCdf or GammaUpperCdf or BetaCdf or StudentCdf => ZeroToOne(node),
                _ => Unbounded(node),
            },
            Nonzero = (node, nonzero) => Function(node) is GammaQuantile or BetaQuantile && nonzero(node.A),
            Monotony = (node, of) => Function(node) switch
            {
                StudentCdf when of[1].Direction == 0 && of[2].Direction == 0 => Monotony.RisingInFirst(node, of),
                GammaQuantile or BetaQuantile or StudentQuantile => Monotony.RisingInFirst(node, of),
                GammaUpperQuantile => Monotony.RisingInFirst(node, of).Reversed,
                _ => Monotony.Unknown(node, of),
            },
            Inverse = (node, i, t) => Function(node) switch
            {
                StudentCdf when i == 0 => new(node.A, Law.OfCdf(node)!.Value.Quantile(t)),
                GammaUpperQuantile when i == 0 => new(node.A, Algebra.Shaped(GammaUpperCdf, t, node.B, node.C), Falls: true),
                _ => ByCdf(node, i, t),
            },
            Continuity = Continuity.SmoothWithFixedEnds,
            Domain = Domain.Probabilities,
            Cost = node => node.B.IsFixed && node.C.IsFixed ? 30 : 5000,
            Print = (node, arguments) => $"{Function(node)}({string.Join(", ", arguments)})",
        };

        private static ShapeFunction Function(Node shaped) => (ShapeFunction)shaped.Index;

        private static Law Gamma(Node shaped) => new(Law.Family.Gamma, shaped.B, shaped.C);

        private static Node Density(Node cdf) => Law.OfCdf(cdf)!.Value.Density(cdf.A);

        /// <summary>The slope of a quantile function.</summary>
        private static Node Sparsity(Node quantile) => 1 / Law.OfQuantile(quantile)!.Value.InnerDensity(quantile);

        private static Preimage? ByCdf(Node node, int i, Node t) =>
            i == 0 && Law.OfQuantile(node) is { } law ? new(node.A, law.Cdf(t)) : null;

        /// <summary>The triangular density over its height.</summary>
        private static Node Peak(Node x, Node mode) => Algebra.Select(Algebra.Seam(x, mode), x / mode, (1 - x) / (1 - mode));

        private static ShapeFunction ByShape(ShapeFunction function, int i) => function switch
        {
            GammaCdf => GammaCdfByShape,
            GammaQuantile => GammaQuantileByShape,
            GammaUpperQuantile => GammaUpperQuantileByShape,
            BetaCdf => i == 1 ? BetaCdfByA : BetaCdfByB,
            BetaQuantile => i == 1 ? BetaQuantileByA : BetaQuantileByB,
            StudentCdf => StudentCdfByFreedom,
            StudentQuantile => StudentQuantileByFreedom,
            _ => throw SecondShapeDerivative(),
        };
    }
}
