using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary>
/// Centred GLR on some inputs, under one of the automatic method's smoothings of others. A pathwise gradient jumps where
/// the critical path changes and this one does not, which suits Sobol points.
/// </summary>
internal sealed class ScoredRecipe(Derivation derivation, ConditionalRecipe smoothed, Node[] weighted) : Recipe(derivation)
{
    public override string Name =>
        $"centred GLR on {Derivation.Model.NamesOf(weighted)}, integrating out {smoothed.Subject}";

    public override bool SolvesQuantile => true;

    public override bool PacksDimensions => true;

    public override SamplingMeasure Remaining(SamplingMeasure measure) => smoothed.Remaining(measure);

    protected override Formulas Derive(Target target)
    {
        if (target == Target.CdfLessOne)
        {
            return For(Target.Cdf).LessOne();
        }

        Node[] coordinates = smoothed.Coordinates;
        var dependence = new Dependence(coordinates);
        var integrator = new Integrator(Derivation, coordinates);
        var transform = new GlrTransform(Derivation, weighted, boundaries: true);
        List<WeightedEvent> terms = transform.Apply(Derivation.Event, Derivation.Graph.One);
        if (terms.SelectMany(term => term.Weights).Any(weight => dependence.On(smoothed.Rewrite(weight))))
        {
            throw new RefusalException("the weights depend on what is integrated out");
        }

        Node[] probabilities = [.. terms.Select(term => integrator.Probability(smoothed.Rewrite(term.Event)))];
        Node[] derivatives = WeightedSums(terms, probabilities);
        Node value = integrator.Probability(smoothed.Rewrite(Derivation.Event));
        Node[] controls = WeightedSums(terms, [.. terms.Select(_ => Derivation.Graph.One)]);
        return new Formulas(value, derivatives, controls, Watched: derivatives[0]);
    }

    /// <summary>Σ factor · weight over the terms, for the threshold and each parameter.</summary>
    private Node[] WeightedSums(List<WeightedEvent> terms, Node[] factors)
    {
        Node SumFor(int k) => Sum(Derivation.Graph, terms.Zip(factors, (term, factor) => Times(factor, term.Weights[k])));
        return [.. Enumerable.Range(0, Derivation.Variables.Length).Select(SumFor)];
    }
}
