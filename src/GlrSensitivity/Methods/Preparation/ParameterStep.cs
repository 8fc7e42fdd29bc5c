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
    public Node Output(TracedModel model, double multiple) => Apply(model, model.Y, multiple);

    /// <summary>The same for any expression of the model.</summary>
    public Node Apply(TracedModel model, Node node, double multiple) => node.Replace(Values(model, multiple));

    /// <summary>The margins that a multiple of the move would cut by more than half, as a rate's near zero.</summary>
    public Node[] Crowded(TracedModel model, double multiple)
    {
        Node[] margins = [.. model.Margins];
        double[] after = model.Graph.Briefly(() => Array.ConvertAll(Rewriting.Replace(margins, Values(model, multiple)), margin => margin.Value));
        return [.. margins.Where((margin, k) => !(after[k] >= margin.Value / 2))];
    }

    private Dictionary<Node, Node> Values(TracedModel model, double multiple) => Moves.ToDictionary(
        move => model.Theta[move.Parameter],
        move => model.Graph.Constant(model.Theta[move.Parameter].Value + (multiple * move.Size)));
}
