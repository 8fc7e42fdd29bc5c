using GlrSensitivity.Graphs;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Methods;

/// <summary>What the two built-in weight builders share: their inputs, and whether boundary terms are allowed.</summary>
internal sealed record GlrChoice(InputNames Inputs, bool Boundaries)
{
    public static GlrChoice? Of(IWeightBuilder builder) => (builder as GlrWeightBuilder)?.Choice ?? (builder as UniformGlrWeightBuilder)?.Choice;

    public GlrTransform Transform(Derivation derivation) => new(derivation, Inputs.In(derivation.Model), Boundaries);

    public IReadOnlyList<GlrTerm> Build(TracedModel model)
    {
        var derivation = new Derivation(model);
        try
        {
            return [.. Transform(derivation).Apply(derivation.Event, model.Graph.One).Select(term => new GlrTerm(
                new Real(term.Output(model.Cutoff)), new Real(term.Weights[0]), [.. term.Weights.Skip(1).Select(weight => new Real(weight))]))];
        }
        catch (RefusalException refusal)
        {
            throw Advice.Refuse(ToString(), refusal, Advice.ForWeights(derivation, this, withSmoother: false, Target.Cdf));
        }
    }

    public override string ToString() => $"{(Boundaries ? "uniform " : "")}GLR on {Inputs}";
}
