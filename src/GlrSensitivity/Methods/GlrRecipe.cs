using GlrSensitivity.Graphs;
using GlrSensitivity.Modeling;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary><see cref="GlrMethod"/> on a model: weighted events from the builder, each passed through the smoother.</summary>
internal sealed class GlrRecipe(Derivation derivation, IWeightBuilder builder, ISmoother? smoother, bool centered, bool smoothQuantile) : Recipe(derivation)
{
    private readonly GlrChoice? choice = GlrChoice.Of(builder);
    private readonly TracedModel model = derivation.Model;
    private Integrator? integrator;

    public override string Name => (centered ? "centred " : "") + (choice?.ToString() ?? $"GLR with the weights of {builder.GetType().Name}")
        + (smoother is null ? "" : $", {NamedConditionalRecipe.Describe(smoother)}");

    public override bool SolvesQuantile => smoothQuantile;

    public override string? Alternative(Target target) =>
        choice is null ? null : Advice.ForWeights(Derivation, choice, smoother is not null, smoothQuantile ? [target, Target.Cdf] : [target]);

    public override string? Caveat(Target target) =>
        target is Target.Cdf or Target.Density && Singularities.InWeight(Derivation, For(target).Witness) is { } coordinate
            ? $"The GLR weights for {(target == Target.Cdf ? "the density" : "the density's derivatives")} grow so fast at an end of "
                + $"the range of {model.NamesOf([coordinate])} that their variance may be infinite, so the error bars may be too small. "
                + "Choose other inputs, or use AutomaticMethod."
            : null;

    /// <summary>The terms of a user's builder, of which there must be some.</summary>
    public static IReadOnlyList<GlrTerm> UserTerms(IWeightBuilder builder, TracedModel model) =>
        builder.Build(model) is { Count: > 0 } terms && terms.All(term => term is not null)
            ? terms
            : throw new ModelException($"{builder.GetType().Name}.Build gave no terms, or a null. Return at least one GlrTerm.");

    protected override Formulas Derive(Target target)
    {
        Graph graph = model.Graph;
        Node above = !Derivation.Event, excess = model.Y - model.Cutoff;
        (Node condition, Node value) = target == Target.Excess ? (above, excess) : target == Target.Mean ? (graph.One, model.Y) : (Derivation.Event, graph.One);
        List<WeightedEvent> terms = target switch
        {
            Target.Cdf => CdfTerms(),
            Target.Density when choice is not null => [.. CdfTerms().SelectMany(term => choice.Transform(Derivation).Apply(term.Event, term.Weights[0], secondOrder: true))],
            _ when choice is not null => choice.Transform(Derivation).Apply(condition, value),
            _ => IntegratedTerms(target),
        };
        if (target == Target.Cdf && Exact() is { } exact)
        {
            return exact;
        }

        // A user's smoother is promised only events of the form {output ≤ y} with the builder's own weights.
        bool smooth = smoother is ConditionalSmoother || target == Target.Cdf;
        Node[] derivatives = Total(terms.Select(term => Expect(term, smooth, alone: terms.Count == 1)));
        Node[] weights = Total(terms.Select(term => term.Weights));
        Node[] controls = centered && target == Target.Cdf ? Total(terms.Select(term => Expect(term with { Event = graph.One }, smoother is ConditionalSmoother, alone: terms.Count == 1))) : Derivation.Zeros();
        Node[] level = target == Target.Density ? [For(Target.Cdf).Slope] : Expect(new WeightedEvent(condition, [value, graph.One]), smooth, alone: true);
        derivatives[0] = target == Target.Excess ? -level[1] : derivatives[0];
        return new Formulas(level[0], derivatives, controls, !weights[0].Has(Traits.Variable) ? weights[0] : derivatives[0]);
    }

    private Node[] Total(IEnumerable<Node[]> parts)
    {
        Node[][] all = [.. parts];
        return [.. Derivation.Variables.Select((_, k) => Sum(model.Graph, all.Select(part => part[k])))];
    }

    private List<WeightedEvent> CdfTerms()
    {
        if (choice is not null)
        {
            return choice.Transform(Derivation).Apply(Derivation.Event, model.Graph.One);
        }

        return [.. UserTerms(builder, model).Select(term => term.ParameterWeights.Count == model.Theta.Length
            ? new WeightedEvent(AtMost(term.Output.In(model.Graph), model.Cutoff), [.. term.ParameterWeights.Prepend(term.DensityWeight).Select(weight => weight.In(model.Graph))])
            : throw new ModelException($"{builder.GetType().Name} gave a term with {term.ParameterWeights.Count} parameter weights, but the model has {model.Theta.Length} parameters. Give one weight for each."))];
    }

    /// <summary>For weights of mean zero that are free of y, integrating ∂F over the threshold gives ∂ E g(Y) = E[g(Y) · w].</summary>
    private List<WeightedEvent> IntegratedTerms(Target target) => CdfTerms().ConvertAll(term =>
    {
        Node output = term.Output(model.Cutoff);
        return target == Target.Density || output.Has(Traits.Variable) || Array.Exists(term.Weights, weight => weight.Has(Traits.Variable))
            ? throw new RefusalException("weights that depend on the threshold give only the CDF's first derivatives")
            : target == Target.Mean ? new WeightedEvent(model.Graph.One, Array.ConvertAll(term.Weights, weight => output * weight))
            : new WeightedEvent(!term.Event, Array.ConvertAll(term.Weights, weight => (output - model.Cutoff) * weight));
    });

    private Node[] Expect(WeightedEvent term, bool smooth, bool alone) => (smooth ? smoother : null) switch
    {
        null => Array.ConvertAll(term.Weights, weight => Gate(term.Event, weight)),
        ConditionalSmoother known => (integrator ??= new Integrator(Derivation, known.Inputs.In(model))).Expect(term.Event, term.Weights, alone),
        var custom => Array.ConvertAll(term.Weights, weight => weight.Is(0) ? weight : custom.Smooth(model, new Real(term.Output(model.Cutoff)), new Real(weight)).In(model.Graph)),
    };

    /// <summary>GLR is unbiased given the other inputs, so integrating out all of its own leaves the derivative of the conditional CDF.</summary>
    private Formulas? Exact()
    {
        try
        {
            return choice is not null && smoother is ConditionalSmoother known && !choice.Inputs.In(model).Except(known.Inputs.In(model)).Any()
                ? new NamedConditionalRecipe(Derivation, known, smoothQuantile).For(Target.Cdf)
                : null;
        }
        catch (RefusalException)
        {
            return null;
        }
    }
}
