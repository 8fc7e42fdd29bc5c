using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Samples.PaperTables;

/// <summary>The mean of two GLR estimators. Each is a sum of terms, so their mean is all the terms at half weight.</summary>
internal sealed class AveragedWeights(IWeightBuilder first, IWeightBuilder second) : IWeightBuilder
{
    public IReadOnlyList<GlrTerm> Build(TracedModel model) =>
        [.. first.Build(model).Concat(second.Build(model)).Select(Halve)];

    private static GlrTerm Halve(GlrTerm term) =>
        new(term.Output, term.DensityWeight / 2, [.. term.ParameterWeights.Select(weight => weight / 2)]);
}
