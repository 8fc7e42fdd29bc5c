using GlrSensitivity.Graphs;

namespace GlrSensitivity.Modeling;

/// <summary>A rule on one argument of an input.</summary>
internal sealed record Requirement(string Input, string Argument, Node Value, Node Holds, string Rule)
{
    public ModelException Broken(double value, string where)
    {
        string shown = double.IsNaN(value) && !Value.IsFixed ? "always out of range" : Text.Number(value);
        return new($"Input {Text.Name(Input)}: {Argument} is {shown}{where}, but must be {Rule}.");
    }
}
