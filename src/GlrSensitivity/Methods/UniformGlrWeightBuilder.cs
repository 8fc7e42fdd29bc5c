using GlrSensitivity.Modeling;

namespace GlrSensitivity.Methods;

/// <summary>
/// The GLR weight of Peng, Fu, Hu, L'Ecuyer and Tuffin (2021), eq. 5, with a boundary term at each end of an input's
/// range where its density does not vanish, as for uniform and exponential inputs.
/// </summary>
/// <param name="inputs">One input for each constraint that {Y ≤ y} puts on them: one for a sum, a cut for a network.</param>
public sealed class UniformGlrWeightBuilder(params string[] inputs) : IWeightBuilder
{
    internal GlrChoice Choice { get; } = new(new InputNames(inputs), Boundaries: true);

    /// <inheritdoc/>
    public IReadOnlyList<GlrTerm> Build(TracedModel model) => Advice.TermsOf(Choice, model);
}
