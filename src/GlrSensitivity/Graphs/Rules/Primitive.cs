namespace GlrSensitivity.Graphs;

/// <summary>Everything that the library knows of one operation. Each part is required, so none defaults in silence.</summary>
internal sealed record Primitive
{
    public required Kernel Kernel { get; init; }

    /// <summary>t · ∂node/∂(argument i), given (node, i, t). Forward and reverse sweeps share it.</summary>
    public required Func<Node, int, Node, Node> Derivative { get; init; }

    /// <summary>Bounds on the node from its arguments' ranges. NaN stands for no bound.</summary>
    public required Func<Node, (double Low, double High)> Bounds { get; init; }

    /// <summary>Whether the node keeps from zero, given a test of whether another node does.</summary>
    public required Func<Node, Func<Node, bool>, bool> Nonzero { get; init; }

    /// <summary>How the node moves with a coordinate, given how each argument does.</summary>
    public required Func<Node, Monotony[], Monotony> Monotony { get; init; }

    /// <summary>
    /// node ≤ t as one bound on argument i, given (node, i, t), or null if it is not that. A threshold beyond the node's
    /// range maps to one beyond the argument's.
    /// </summary>
    public required Func<Node, int, Node, Preimage?> Inverse { get; init; }

    public required Continuity Continuity { get; init; }

    public required Domain Domain { get; init; }

    /// <summary>The rough cost of one sample, in units of one addition.</summary>
    public required Func<Node, long> Cost { get; init; }

    /// <summary>The printed form, given the node and its printed arguments.</summary>
    public required Func<Node, string[], string> Print { get; init; }
}
