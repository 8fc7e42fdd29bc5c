using GlrSensitivity.Graphs;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Methods;

/// <summary>Integrates the named inputs out, given all the others.</summary>
/// <param name="inputs">One input, or several that no sum or product combines, such as a cut of a network.</param>
public sealed class ConditionalSmoother(params string[] inputs) : ISmoother
{
    internal InputNames Inputs { get; } = new(inputs);

    /// <inheritdoc/>
    public Real Smooth(TracedModel model, Real output, Real weight)
    {
        var derivation = new Derivation(model);
        try
        {
            var integrator = new Integrator(derivation, Inputs.In(model));
            Node below = Algebra.AtMost(output.In(model.Graph), model.Cutoff);
            return new Real(integrator.Expect(below, [weight.In(model.Graph)], alone: false)[0]);
        }
        catch (RefusalException refusal)
        {
            throw Advice.Refuse($"integrating out {Inputs}", refusal, Advice.ForSmoother(derivation, Target.Cdf));
        }
    }
}
