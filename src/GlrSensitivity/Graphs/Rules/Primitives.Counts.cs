using GlrSensitivity.Kernels;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Graphs;

internal static partial class Primitives
{
    /// <summary>The quantiles of laws on the whole numbers. A rate is −∂F(N) / P(N).</summary>
    private static unsafe class Counts
    {
        public static Primitive Poisson => Count(
            new(&Columns.PoissonQuantile),
            new()
            {
                Neighbour = count => count + 1,
                Rates = count => [(count.B, count.Graph.One)],
                Score = count => count.B.Value == 0 ? null : (count.B, (count / count.B) - 1),
                Tail = (law, k, upper) =>
                    Shaped(upper ? ShapeFunction.GammaCdf : ShapeFunction.GammaUpperCdf, law[0], k + 1, k.Graph.One),
            });

        /// <summary>Where most trials succeed, samples are followed downward, which also holds at p = 1.</summary>
        public static Primitive Binomial => Count(
            new(&Columns.Map<CountQuantileOperator<BinomialLaw>>),
            new()
            {
                Neighbour = count => count + (count.C.Value > 0.5 ? -1 : 1),
                Rates = count => [(count.C, count.C.Value > 0.5 ? -(count / count.C) : (count.B - count) / (1 - count.C))],
                Score = count => count.C.Value is 0 or 1
                    ? null
                    : (count.C, (count / count.C) - ((count.B - count) / (1 - count.C))),
                Tail = (law, k, upper) => upper
                    ? Gate(Seam(k, law[0]), BetaCdf(law[1], k + 1, law[0] - k))
                    : Select(Seam(k, law[0]), BetaCdf(1 - law[1], law[0] - k, k + 1), k.Graph.One),
            }) with
        {
            Bounds = node => (0, node.B.Range.High),
        };

        public static Primitive NegativeBinomial => Count(
            new(&Columns.Map<CountQuantileOperator<NegativeBinomialLaw>>),
            new()
            {
                Neighbour = count => count + 1,
                Rates = count => [(count.B, RateInSize(count)), (count.C, (count.B + count) / (count.B + count.C))],
                Score = count => count.C.Value == 0 ? null : (LogMass(count), count.Graph.One),
                Tail = (law, k, upper) => upper
                    ? BetaCdf(law[1] / (law[0] + law[1]), k + 1, law[0])
                    : BetaCdf(law[0] / (law[0] + law[1]), law[0], k + 1),
            });

        private static Primitive Count(Kernel kernel, CountRule rule) => new()
        {
            Kernel = kernel,
            Derivative = Flat,
            Bounds = NotNegative,
            Nonzero = Unproved,
            Monotony = Monotony.Unknown,
            Inverse = NoInverse,
            Continuity = Continuity.Stepped with
            {
                Count = rule,
                Edge = (count, k) => rule.AtMost(count.Arguments[1..], k - 1),
            },
            Domain = Domain.Probabilities,
            Cost = node => node.Op == Op.PoissonQuantile ? 20 : 200,
            Print = Call,
        };

        private static Node BetaCdf(Node x, Node a, Node b) => Shaped(ShapeFunction.BetaCdf, x, a, b);

        private static Node LogMass(Node count)
        {
            (Node size, Node mean) = (count.B, count.C);
            return Apply(Op.LogGamma, count + size) - Apply(Op.LogGamma, size) - Apply(Op.LogGamma, count + 1)
                + (size * Log(size / (size + mean))) + Times(count, Log(mean / (size + mean)));
        }

        /// <summary>The size is in both the point and the first shape of F(N) = I(size / (size + mean); size, N + 1).</summary>
        private static Node RateInSize(Node count)
        {
            (Node size, Node mean) = (count.B, count.C);
            Node byShape = Shaped(ShapeFunction.BetaCdfByA, size / (size + mean), size, count + 1);
            return -Times(byShape, Exp(-LogMass(count))) - (mean * (size + count) / (size * (size + mean)));
        }
    }
}
