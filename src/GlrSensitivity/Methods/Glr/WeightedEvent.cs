using GlrSensitivity.Graphs;

namespace GlrSensitivity.Methods;

/// <summary>1{Event} times a weight for the threshold and for each parameter.</summary>
internal sealed record WeightedEvent(Node Event, Node[] Weights)
{
    /// <summary>An expression that is at most y exactly on the event.</summary>
    public Node Output(Node y) => Event is { Op: Op.Not, A.Op: Op.Less } && Event.A.A == y
        ? Event.A.B
        : Algebra.Select(Event, y.Graph.Constant(double.NegativeInfinity), y.Graph.Constant(double.PositiveInfinity));
}
