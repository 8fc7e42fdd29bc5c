using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary>
/// Centred GLR on some inputs, under one of the automatic method's smoothings of others. A pathwise gradient jumps where
/// the critical path changes and this one does not, which suits Sobol points.
/// </summary>
internal sealed class ScoredRecipe(Derivation derivation, ConditionalRecipe smoothed, Node[] weighted) : Recipe(derivation)
{
    public override string Name => $"centred GLR on {Derivation.Model.NamesOf(weighted)}, integrating out {smoothed.Subject}";

    public override bool SolvesQuantile => true;

    public override bool PacksDimensions => true;

    protected override Formulas Derive(Target target)
    {
        (Func<Node, Node> rewrite, Node[] coordinates) = smoothed.Choice;
        var dependence = new Dependence(coordinates);
        var integrator = new Integrator(Derivation, coordinates);
        List<WeightedEvent> terms = new GlrTransform(Derivation, weighted, boundaries: true).Apply(Derivation.Event, Derivation.Graph.One);
        if (terms.SelectMany(term => term.Weights).Any(weight => dependence.On(rewrite(weight))))
        {
            throw new RefusalException("the weights depend on what is integrated out");
        }

        Node[] probabilities = [.. terms.Select(term => integrator.Probability(rewrite(term.Event)))];
        Node[] Total(Func<int, Node> factor) => [.. Derivation.Variables.Select((_, k) => Sum(Derivation.Graph, terms.Select((term, t) => Times(factor(t), term.Weights[k]))))];
        Node[] derivatives = Total(t => probabilities[t]);
        return new Formulas(integrator.Probability(rewrite(Derivation.Event)), derivatives, Total(_ => Derivation.Graph.One), derivatives[0]);
    }
}
