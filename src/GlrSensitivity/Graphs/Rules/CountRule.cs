namespace GlrSensitivity.Graphs;

/// <summary>
/// A count N is the quantile of a law on the whole numbers: its first argument is a probability, and the others are the
/// law's. For any φ, ∂ E φ(N) = E[Σ rate · ∂argument · (φ(neighbour) − φ(N))] = E[φ(N) · score].
/// </summary>
internal sealed record CountRule
{
    /// <summary>N + 1, or N − 1 for a law whose samples are better followed downward.</summary>
    public required Func<Node, Node> Neighbour { get; init; }

    /// <summary>Each argument of the law, and the rate at which it moves samples to the neighbour: seeds for a sweep.</summary>
    public required Func<Node, (Node Argument, Node Rate)[]> Rates { get; init; }

    /// <summary>The seed whose gradient is ∂ log P(N), or null at an end of the arguments' range, where there is none.</summary>
    public required Func<Node, (Node Node, Node Weight)?> Score { get; init; }

    /// <summary>P(N ≤ k), or with the flag P(N &gt; k), given the law's arguments and a whole k from zero up.</summary>
    public required Func<Node[], Node, bool, Node> Tail { get; init; }

    /// <summary>P(N ≤ k) for any whole k.</summary>
    public Node AtMost(Node[] law, Node k) => Algebra.Gate(!Algebra.Seam(k, k.Graph.Zero), Tail(law, k, false));

    /// <summary>P(N &gt; k) for any whole k.</summary>
    public Node Beyond(Node[] law, Node k) => Algebra.Select(Algebra.Seam(k, k.Graph.Zero), k.Graph.One, Tail(law, k, true));
}
