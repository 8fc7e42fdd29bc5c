using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;

namespace GlrSensitivity.Estimation;

/// <summary>E[Y] and its gradient, which are plain means of a recipe's formulas.</summary>
internal static class Expectations
{
    private const double SumAccuracy = 1e-14;

    public static Outcome Compute(Trial trial, Recipe recipe)
    {
        Formulas formulas = trial.Formulas(recipe, Target.Mean);
        Node weight = formulas.Weight ?? trial.Model.Graph.One;
        Node spread = formulas.Value - (trial.Derivation.Survey.Quantile(0.5) * weight);
        var query = new Means.Query([.. formulas.All, weight], Means.Watched(trial.Model, formulas, spread), trial.MayAgree);
        Means means = trial.Run(query, trial.ViewFor(recipe, formulas), [0]);

        // Dividing by the mean weight keeps the bulk of the law as precise as it is without weights.
        LinearizedEstimate Normalized(LinearizedEstimate sum, Node formula) =>
            formula.Has(Traits.Random) ? sum / means[0, weight] : sum;
        LinearizedEstimate mean = Normalized(means.Value(0, formulas), formulas.Value);
        IEnumerable<LinearizedEstimate> gradient = Enumerable.Range(1, trial.Model.Theta.Length)
            .Select(k => Normalized(means.Derivative(0, formulas, k), formulas.Derivatives[k]).RoundedBy(Quantiles.Accuracy));
        return new Outcome([mean.RoundedBy(SumAccuracy), .. gradient]) { Peak = means.Peak(0) };
    }
}
