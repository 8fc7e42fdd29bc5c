using GlrSensitivity.Graphs;
using GlrSensitivity.Modeling;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary><see cref="GlrMethod"/> on a model: weighted events from the builder, each passed through the smoother.</summary>
internal sealed class GlrRecipe(
    Derivation derivation, IWeightBuilder builder, ISmoother? smoother, bool centered, bool smoothQuantile) : Recipe(derivation)
{
    private readonly GlrChoice? choice = GlrChoice.Of(builder);
    private readonly TracedModel model = derivation.Model;
    private Integrator? integrator;

    public override string Name =>
        (centered ? "centred " : "")
        + (choice?.ToString() ?? $"GLR with the weights of {builder.GetType().Name}")
        + (smoother is null ? "" : $", {NamedConditionalRecipe.Describe(smoother)}");

    public override bool SolvesQuantile => smoothQuantile;

    /// <summary>The inputs of a built-in weight builder.</summary>
    public GlrChoice? Choice => choice;

    public bool IsSmoothed => smoother is not null;

    public override Finding? Caveat(Target target) =>
        target is not (Target.Excess or Target.Mean) && Singularities.InWeight(Derivation, For(target).Watched) is { } u
            ? Finding.UnboundedWeights(model.NamesOf([u]), secondOrder: target == Target.Density)
            : null;

    /// <summary>The terms of a user's builder, of which there must be some.</summary>
    public static IReadOnlyList<GlrTerm> UserTerms(IWeightBuilder builder, TracedModel model) =>
        builder.Build(model) is { Count: > 0 } terms && terms.All(term => term is not null)
            ? terms
            : throw new ModelException($"{builder.GetType().Name}.Build gave no terms, or a null. Return at least one GlrTerm.");

    protected override Formulas Derive(Target target)
    {
        if (target == Target.CdfLessOne)
        {
            return For(Target.Cdf).LessOne();
        }

        (Node condition, Node value) = Integrand(target);
        List<WeightedEvent> terms = Terms(target, condition, value);
        if (target == Target.Cdf && Exact() is { } exact)
        {
            return exact;
        }

        // A user's smoother is promised only events of the form {output ≤ y} with the builder's own weights.
        bool smooth = smoother is ConditionalSmoother || target == Target.Cdf;
        Node[] derivatives = Total(terms.Select(term => Expect(term, smooth, alone: terms.Count == 1)));
        Node[] weights = Total(terms.Select(term => term.Weights));
        Node[] controls = centered && target == Target.Cdf ? Controls(terms) : Derivation.Zeros();
        Node[] means = target == Target.Density
            ? [For(Target.Cdf).Slope]
            : Expect(new WeightedEvent(condition, [value, model.Graph.One]), smooth, alone: true);
        if (target == Target.Excess)
        {
            // ∂y E[(Y − y)⁺] = −P(Y > y).
            derivatives[0] = -means[1];
        }

        Node watched = weights[0].Has(Traits.Variable) ? derivatives[0] : weights[0];
        return new Formulas(means[0], derivatives, controls, watched);
    }

    /// <summary>The target as E[1{condition} · value]. For the density, it is the CDF that is differentiated.</summary>
    private (Node Condition, Node Value) Integrand(Target target)
    {
        Node above = !Derivation.Event;
        Node excess = model.Y - model.Cutoff;
        return target switch
        {
            Target.Excess => (above, excess),
            Target.Mean => (model.Graph.One, model.Y),
            _ => (Derivation.Event, model.Graph.One),
        };
    }

    private List<WeightedEvent> Terms(Target target, Node condition, Node value)
    {
        if (target == Target.Cdf)
        {
            return CdfTerms();
        }

        if (choice is null)
        {
            return CdfTerms().ConvertAll(term => Integrate(term, target));
        }

        List<WeightedEvent> Again(WeightedEvent term) =>
            choice.Transform(Derivation).Apply(term.Event, term.Weights[0], secondOrder: true);

        return target == Target.Density
            ? [.. CdfTerms().SelectMany(Again)]
            : choice.Transform(Derivation).Apply(condition, value);
    }

    private List<WeightedEvent> CdfTerms() => choice is null
        ? [.. UserTerms(builder, model).Select(FromUser)]
        : choice.Transform(Derivation).Apply(Derivation.Event, model.Graph.One);

    private WeightedEvent FromUser(GlrTerm term)
    {
        if (term.ParameterWeights.Count != model.Theta.Length)
        {
            throw new ModelException(
                $"{builder.GetType().Name} gave a term with {term.ParameterWeights.Count} parameter weights, "
                + $"but the model has {model.Theta.Length} parameters. Give one weight for each.");
        }

        Node below = AtMost(term.Output.In(model.Graph), model.Cutoff);
        Real[] weights = [term.DensityWeight, .. term.ParameterWeights];
        return new WeightedEvent(below, Array.ConvertAll(weights, weight => weight.In(model.Graph)));
    }

    /// <summary>For weights of mean zero that are free of y, integrating ∂F over y gives ∂ E g(Y) = E[g(Y) · w].</summary>
    private WeightedEvent Integrate(WeightedEvent term, Target target)
    {
        Node output = term.Output(model.Cutoff);
        if (target == Target.Density || output.Has(Traits.Variable) || term.Weights.Any(weight => weight.Has(Traits.Variable)))
        {
            throw new RefusalException("weights that depend on the threshold give only the CDF's first derivatives");
        }

        return target == Target.Mean
            ? new WeightedEvent(model.Graph.One, Array.ConvertAll(term.Weights, weight => output * weight))
            : new WeightedEvent(!term.Event, Array.ConvertAll(term.Weights, weight => (output - model.Cutoff) * weight));
    }

    /// <summary>The weights without their indicators, which have mean zero.</summary>
    private Node[] Controls(List<WeightedEvent> terms)
    {
        bool smooth = smoother is ConditionalSmoother;
        return Total(terms.Select(term => Expect(term with { Event = model.Graph.One }, smooth, alone: terms.Count == 1)));
    }

    private Node[] Total(IEnumerable<Node[]> parts)
    {
        Node[][] all = [.. parts];
        return [.. Derivation.Variables.Select((_, k) => Sum(model.Graph, all.Select(part => part[k])))];
    }

    private Node[] Expect(WeightedEvent term, bool smooth, bool alone)
    {
        if (!smooth || smoother is null)
        {
            return Array.ConvertAll(term.Weights, weight => Gate(term.Event, weight));
        }

        if (smoother is ConditionalSmoother known)
        {
            integrator ??= new Integrator(Derivation, known.Inputs.In(model));
            return integrator.Expect(term.Event, term.Weights, alone);
        }

        Real Smoothed(Node weight) => smoother.Smooth(model, new Real(term.Output(model.Cutoff)), new Real(weight));
        return Array.ConvertAll(term.Weights, weight => weight.Is(0) ? weight : Smoothed(weight).In(model.Graph));
    }

    /// <summary>
    /// GLR is unbiased given the other inputs, so integrating out all of its own leaves the derivative of the conditional CDF.
    /// </summary>
    private Formulas? Exact()
    {
        if (choice is null || smoother is not ConditionalSmoother known)
        {
            return null;
        }

        try
        {
            bool someRemain = choice.Inputs.In(model).Except(known.Inputs.In(model)).Any();
            return someRemain ? null : new NamedConditionalRecipe(Derivation, known, smoothQuantile).For(Target.Cdf);
        }
        catch (RefusalException)
        {
            return null;
        }
    }
}
