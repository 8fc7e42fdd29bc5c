using GlrSensitivity.Modeling;

namespace GlrSensitivity.Methods;

/// <summary>
/// The GLR weight of Peng, Fu, Hu, L'Ecuyer and Tuffin (2021), eq. 4, for inputs whose densities vanish at their ends.
/// </summary>
/// <param name="inputs">One input for each constraint that {Y ≤ y} puts on them: one for a sum, a cut for a network.</param>
public sealed class GlrWeightBuilder(params string[] inputs) : IWeightBuilder
{
    internal GlrChoice Choice { get; } = new(new InputNames(inputs), Boundaries: false);

    /// <inheritdoc/>
    public IReadOnlyList<GlrTerm> Build(TracedModel model) => Advice.TermsOf(Choice, model);
}
