using GlrSensitivity.Kernels;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Graphs;

/// <summary>One derivative rule per primitive. Forward and reverse sweeps share them.</summary>
internal static class ChainRules
{
    /// <summary>t · ∂node/∂(argument i). At a tie the first branch alone gets the derivative.</summary>
    public static Node Apply(Node node, int i, Node t)
    {
        Node x = node.A, zero = node.Graph.Zero;
        Node Branch(Node condition, bool taken) => taken ? Select(condition, t, zero) : Select(condition, zero, t);
        return node.Op switch
        {
            Op.Add => t,
            Op.Subtract => i == 0 ? t : -t,
            Op.Negate => -t,
            Op.Abs => Select(Seam(x, zero), -t, t),
            Op.Max => Branch(Seam(x, node.B), i == 1),
            Op.Min => Branch(Seam(node.B, x), i == 1),
            Op.Select => Branch(x, i == 1),
            _ => Times(t, Partial(node, i)),
        };
    }

    private static Node Partial(Node node, int i)
    {
        Node x = node.A;
        if (i == 0 && Law.OfCdf(node) is { } law)
        {
            return law.Density(x);
        }

        if (i == 0 && Law.OfQuantile(node) is { } inverse)
        {
            return 1 / inverse.InnerDensity(node);
        }

        return node.Op switch
        {
            Op.Multiply or Op.Times => node.Arguments[1 - i],
            Op.Divide => i == 0 ? 1 / node.B : -(node / node.B),
            Op.Square => 2 * x,
            Op.Sqrt => 0.5 / node,
            Op.Exp => node,
            Op.Log or Op.LogClamped => 1 / x,
            Op.LogGamma => Algebra.Apply(Op.Digamma, x),
            Op.NormalPdf => -Times(x, node),
            Op.Pow => i == 0 ? Times(node.B, Pow(x, node.B - 1)) : Times(node, Log(x)),
            Op.TriangularQuantile => 0.5 * Peak(node, node.B),
            Op.TriangularCdf => Gate(Law.OfCdf(node)!.Value.Contains(x), -Square(Peak(x, node.B))),
            Op.Shaped => Shaped(ByShape((ShapeFunction)node.Index, i), x, node.B, node.C),
            Op.Linear => node.Graph.Constant(((double[])node.Payload!)[i]),
            Op.Root => ((Slice)node.Payload!).RootPartial(node, i),
            _ => throw SecondShapeDerivative(),
        };
    }

    /// <summary>The triangular density over its height.</summary>
    private static Node Peak(Node x, Node mode) => Select(Seam(x, mode), x / mode, (1 - x) / (1 - mode));

    private static ShapeFunction ByShape(ShapeFunction function, int i) => function switch
    {
        ShapeFunction.GammaCdf => ShapeFunction.GammaCdfByShape,
        ShapeFunction.GammaQuantile => ShapeFunction.GammaQuantileByShape,
        ShapeFunction.BetaCdf => i == 1 ? ShapeFunction.BetaCdfByA : ShapeFunction.BetaCdfByB,
        ShapeFunction.BetaQuantile => i == 1 ? ShapeFunction.BetaQuantileByA : ShapeFunction.BetaQuantileByB,
        ShapeFunction.StudentCdf => ShapeFunction.StudentCdfByFreedom,
        ShapeFunction.StudentQuantile => ShapeFunction.StudentQuantileByFreedom,
        _ => throw SecondShapeDerivative(),
    };

    private static RefusalException SecondShapeDerivative() => new("it needs a second derivative in a distribution's shape");
}
