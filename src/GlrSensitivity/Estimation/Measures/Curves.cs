using GlrSensitivity.Execution;
using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;

namespace GlrSensitivity.Estimation;

/// <summary>
/// The CDF or the density at given points, each with its derivatives, as plain means (Peng, Fu, Hu, L'Ecuyer and Tuffin 2022).
/// </summary>
internal static class Curves
{
    private const double CdfAccuracy = 1e-10;

    public static Outcome[] Compute(Trial trial, Recipe recipe, Target target, double[] at, bool withSlope = true)
    {
        Formulas formulas = trial.Formulas(recipe, target);
        Sample sample = trial.ViewFor(recipe, formulas);

        // Squares would spoil the step form, which makes a long grid cheap.
        bool steps = recipe is GlrRecipe && StepForm.Of([.. formulas.All]) is not null;
        bool discrete = !trial.Model.Y.Has(Traits.Varies);
        Node[] watched = steps ? [formulas.Watched] : Means.Watched(trial.Model, formulas, discrete ? formulas.Value : formulas.Watched);

        // The first term watched must be zero only where nothing was seen, and a slope is also zero at a centre of symmetry.
        if (target == Target.Density && !steps)
        {
            watched = [formulas.Value, .. watched];
        }

        bool mayAgree = trial.MayAgree && !steps;
        double[] beside = recipe is GlrRecipe or KernelRecipe ? at : Corners.Avoid(trial, recipe.For(target), at);
        Means means = trial.Run(new Means.Query(formulas.All, watched, mayAgree), sample, beside);

        // At a pole of the density even a hair holds much probability, so the CDF is taken at the point itself.
        bool again = target != Target.Density && !beside.SequenceEqual(at);
        Means? values = again ? trial.Run(new Means.Query([formulas.Value], null, mayAgree), sample, at) : null;

        // Scrambles can all count the same number of points below z, and still be a point out.
        double grain = steps && target != Target.Density && !trial.Sample.Points.IsIndependent ? 1.0 / trial.Count : 0;
        // The search for a tail leaves out regions of less than about the gradients' accuracy, and a derivative may come from those alone.
        double Unsearched(int k) => k == 0 || formulas.Weight is null || formulas.Derivatives[k].Is(0) ? 0
            : Quantiles.Accuracy / (trial.Model.Theta[k - 1].Value is var theta and not 0 ? Math.Abs(theta) : 1);
        return [.. at.Select((_, row) =>
        {
            LinearizedEstimate value = (values?[row, formulas.Value] ?? means.Value(row, formulas)).With(new(formulas.Rounding, Grain: grain));
            IEnumerable<LinearizedEstimate> derivatives = Enumerable.Range(0, formulas.Derivatives.Length).Skip(withSlope ? 0 : 1)
                .Select(k => means.Derivative(row, formulas, k).RoundedBy(Quantiles.Accuracy).With(new(Rounding: Math.Abs(Unsearched(k) * value.Value))));
            return new Outcome([value.RoundedBy(target == Target.Density ? Quantiles.Accuracy : CdfAccuracy), .. derivatives])
            {
                Peak = means.Peak(row),
                Anchor = target == Target.CdfLessOne ? 1 : 0,
            };
        })];
    }

    /// <summary>
    /// For a named method, central differences of the first-order results, over steps that keep clear of the ends of the
    /// output's range.
    /// </summary>
    public static Outcome[] Differenced(Trial trial, Recipe recipe, double[] at, double step)
    {
        Interval range = trial.Model.Y.Range;
        double StepAt(double z)
        {
            double room = Math.Min(z - range.Low, range.High - z);
            return room > 0 ? Math.Min(step, room / 4) : step;
        }

        static Outcome Quotient(Outcome below, Outcome above, double h) =>
            new([.. above.Entries.Zip(below.Entries, (high, low) => (high - low) / (2 * h))]) { Peak = below.Peak };

        double[] steps = Array.ConvertAll(at, StepAt);
        double[] beside = [.. at.Zip(steps, (z, h) => new[] { z - h, z + h }).SelectMany(pair => pair)];
        return [.. Compute(trial, recipe, Target.Cdf, beside).Chunk(2).Zip(steps, (pair, h) => Quotient(pair[0], pair[1], h))];
    }
}
