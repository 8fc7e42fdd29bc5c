using GlrSensitivity.Graphs;

namespace GlrSensitivity.Modeling;

/// <summary>The probabilities that a truncation keeps: those between its two bounds' splits.</summary>
internal readonly record struct Window(Split Low, Split High)
{
    /// <summary>The difference of the two smaller chances, which loses fewer digits.</summary>
    public Node Mass =>
        High.Above.Is(0) ? Low.Above
        : Low.Below.Is(0) ? High.Below
        : ByHalf(High.Below - Low.Below, Low.Above - High.Above);

    /// <summary>The chance below the point that has the share u of the window below it.</summary>
    public Node FromBelow(Node u) => Low.Below + (Mass * u);

    /// <summary>The chance above that point.</summary>
    public Node FromAbove(Node u) => High.Above + (Mass * (1 - u));

    /// <summary>One of two equal expressions, by whether the window starts in the lower half of the law.</summary>
    public Node ByHalf(Node lower, Node upper) => Low.Below.IsFixed
        ? Low.Below.Value < 0.5 ? lower : upper
        : Algebra.Select(Algebra.Seam(Low.Below, Low.Below.Graph.Constant(0.5)), lower, upper);
}
