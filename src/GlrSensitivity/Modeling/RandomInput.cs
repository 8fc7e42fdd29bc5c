using GlrSensitivity.Graphs;

namespace GlrSensitivity.Modeling;

/// <summary>
/// A named input: the uniform coordinate that drives it, its value, and if it is discrete, about how often it is not zero.
/// </summary>
internal sealed record RandomInput(string Name, Node Coordinate, Node Value, double? Chance)
{
    public bool IsDiscrete => Chance is not null;
}
