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
}
