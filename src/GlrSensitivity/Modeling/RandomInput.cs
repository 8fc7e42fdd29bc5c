using GlrSensitivity.Graphs;

namespace GlrSensitivity.Modeling;

/// <summary>A named input: the uniform coordinate that drives it, and its value.</summary>
internal sealed record RandomInput(string Name, Node Coordinate, Node Value, bool IsDiscrete);
