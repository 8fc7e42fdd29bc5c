using GlrSensitivity.Graphs;

namespace GlrSensitivity.Modeling;

/// <summary>A rule on one argument of an input or of a function.</summary>
internal sealed record Requirement(string Subject, string Argument, Node Value, Node Holds, string Rule)
{
    public ModelException Broken(double value, string where)
    {
        string shown = double.IsNaN(value) && !Value.IsFixed ? "always out of range" : Text.Number(value);
        return new($"{Subject}: {Argument} is {shown}{where}, but must be {Rule}.");
    }
}
