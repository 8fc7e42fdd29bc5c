using GlrSensitivity.Graphs;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Methods;

/// <summary>A move in parameter space, for a difference.</summary>
/// <param name="Moves">Each parameter that moves, by its position, and how far.</param>
/// <param name="OneSided">Whether the opposite move would leave an argument's range.</param>
/// <param name="Drift">Roughly how far the move carries the part of the output that matters, if that is known.</param>
internal sealed record ParameterStep((int Parameter, double Size)[] Moves, bool OneSided = false, double Drift = 0)
{
    public static ParameterStep operator *(double factor, ParameterStep step) =>
        step with { Moves = Array.ConvertAll(step.Moves, move => (move.Parameter, factor * move.Size)), Drift = factor * step.Drift };

    /// <summary>The output after a multiple of the move, on the same random numbers.</summary>
    public Node Output(TracedModel model, double multiple) => model.Y.Replace(Values(model, multiple));

    /// <summary>The margins that a multiple of the move would cut by more than half, as a rate's near zero.</summary>
    public Node[] Crowded(TracedModel model, double multiple)
    {
        Node[] margins = [.. model.Margins];
        Node[] after = Rewriting.Replace(margins, Values(model, multiple));
        return [.. margins.Where((margin, k) => !(after[k].Value >= margin.Value / 2))];
    }

    private Dictionary<Node, Node> Values(TracedModel model, double multiple) => Moves.ToDictionary(
        move => model.Theta[move.Parameter],
        move => model.Graph.Constant(model.Theta[move.Parameter].Value + (multiple * move.Size)));
}
