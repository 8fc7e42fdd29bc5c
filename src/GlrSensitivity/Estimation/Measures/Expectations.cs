using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;

namespace GlrSensitivity.Estimation;

/// <summary>E[Y] and its gradient, which are plain means of a recipe's formulas.</summary>
internal static class Expectations
{
    public static Outcome Compute(Trial trial, Recipe recipe)
    {
        Formulas formulas = recipe.For(Target.Mean);
        Node witness = formulas.Value - trial.Derivation.Survey.Quantile(0.5);
        var query = new Means.Query(formulas.All, Means.Witnesses(trial.Model, formulas, witness), trial.Sample);
        Means means = query.Run(trial.Model, trial.ViewFor(recipe, formulas), [0]);
        LinearizedEstimate mean = means[0, formulas.Value].WithinShare(1e-14);
        IEnumerable<LinearizedEstimate> gradient = Enumerable.Range(1, trial.Model.Theta.Length)
            .Select(k => means.Derivative(0, formulas, k).WithinShare(Quantiles.Accuracy));
        return new Outcome([mean, .. gradient]) { Peak = means.Peak(0) };
    }
}
