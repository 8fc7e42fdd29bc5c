using GlrSensitivity.Graphs;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Methods;

/// <summary>What the two built-in weight builders share: their inputs, and whether boundary terms are allowed.</summary>
internal sealed record GlrChoice(InputNames Inputs, bool Boundaries)
{
    public static GlrChoice? Of(IWeightBuilder builder) => builder switch
    {
        GlrWeightBuilder plain => plain.Choice,
        UniformGlrWeightBuilder uniform => uniform.Choice,
        _ => null,
    };

    public GlrTransform Transform(Derivation derivation) => new(derivation, Inputs.In(derivation.Model), Boundaries);

    public IReadOnlyList<GlrTerm> Build(Derivation derivation)
    {
        GlrTerm ForUser(WeightedEvent term)
        {
            Real[] weights = Array.ConvertAll(term.Weights, weight => new Real(weight));
            return new GlrTerm(new Real(term.Output(derivation.Model.Cutoff)), weights[0], weights[1..]);
        }

        return [.. Transform(derivation).Apply(derivation.Event, derivation.Graph.One).Select(ForUser)];
    }

    public override string ToString() => $"{(Boundaries ? "uniform " : "")}GLR on {Inputs}";
}
