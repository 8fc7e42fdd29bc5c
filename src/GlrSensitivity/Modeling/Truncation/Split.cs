using GlrSensitivity.Graphs;

namespace GlrSensitivity.Modeling;

/// <summary>The chances below and above a point. They sum to 1, but each has its own digits.</summary>
internal readonly record struct Split(Node Below, Node Above)
{
    public static Split At(Graph graph, double below) => new(graph.Constant(below), graph.Constant(1 - below));
}
