using GlrSensitivity.Execution;
using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Estimation;

/// <summary>The CDF and the density over a grid, each with its derivatives, as plain means (Peng, Fu, Hu, L'Ecuyer and Tuffin 2022).</summary>
internal sealed class DistributionStudy(Study study, double[] points)
{
    public DistributionReport Run()
    {
        (Outcome[] first, Outcome[] second) = study.UsesDifferences ? new Differences(study).Curves(points) : ByRecipes();
        HashSet<double> atoms = !study.UsesDifferences && (study.Model.Y.Has(Traits.Piecewise) || study.Model.Y.IsFixed) ? [.. study.Derivation.Scout.Atoms] : [];
        study.Findings.Warn(points.Select((point, row) => ($"z = {Text.Number(point)}", Annotate(first[row], second[row], atoms.Contains(point)))));
        study.Findings.Warn(study.UsesDifferences || study.Model.Y.Has(Traits.Varies) || !study.Model.Y.Has(Traits.Random) ? null
            : "The output takes separate values, so its density is zero between them. The CDF's gradient shows how their probabilities change, but not how the values move.");
        return new DistributionReport([.. points.Select((point, row) => new DistributionRow(point, first[row], second[row], study.Findings))], study.Findings);
    }

    private static Outcome[] Compute(Trial trial, Recipe recipe, Target target, double[] at)
    {
        Formulas formulas = recipe.For(target);
        Sample sample = trial.ViewFor(recipe, formulas);

        // Squares would spoil the step form, which makes a long grid cheap.
        bool steps = recipe is GlrRecipe && StepForm.Of([.. formulas.All]) is not null;
        Sample? errorsOn = steps ? null : trial.Sample;
        Node[] witnesses = steps ? [formulas.Witness] : Means.Witnesses(trial.Model, formulas, formulas.Witness);

        // The first witness must be zero only where nothing was seen, and a slope is also zero at a centre of symmetry.
        witnesses = target == Target.Density && !steps ? [formulas.Value, .. witnesses] : witnesses;
        double[] beside = recipe is GlrRecipe or KernelRecipe ? at : Corners.Avoid(trial, formulas, at);
        Means means = new Means.Query(formulas.All, witnesses, errorsOn).Run(trial.Model, sample, beside);

        // At a pole of the density even a hair holds much probability, so the CDF is taken at the point itself.
        Means values = target == Target.Cdf && !beside.SequenceEqual(at) ? new Means.Query([formulas.Value], null, errorsOn).Run(trial.Model, sample, at) : means;

        // Scrambles can all count the same number of points below z, and still be a point out.
        double grain = steps && target == Target.Cdf && !trial.Sample.Points.IsIndependent ? 1.0 / trial.Count : 0;
        return [.. at.Select((_, row) =>
        {
            Noisy value = values[row, formulas.Value];
            IEnumerable<Noisy> derivatives = formulas.Derivatives.Select((_, k) => means.Derivative(row, formulas, k));
            value = value.Within(grain + Math.Abs((target == Target.Cdf ? 1e-10 : Quantiles.Accuracy) * value.Value));
            return new Outcome([value, .. derivatives.Select(entry => entry.Within(Quantiles.Accuracy * entry.Value))]) { Peak = means.Peak(row) };
        })];
    }

    /// <summary>Central differences of the first-order results, over steps that keep clear of the ends of the output's range.</summary>
    private static Outcome[] Differenced(Trial trial, Recipe recipe, double[] at, double step)
    {
        Interval range = trial.Model.Y.Range;
        double[] steps = Array.ConvertAll(at, z => Math.Min(z - range.Low, range.High - z) is > 0 and var room ? Math.Min(step, room / 4) : step);
        Outcome[] sides = Compute(trial, recipe, Target.Cdf, [.. at.SelectMany((z, row) => new[] { z - steps[row], z + steps[row] })]);
        return [.. sides.Chunk(2).Zip(steps, (pair, h) =>
            new Outcome([.. pair[1].Entries.Zip(pair[0].Entries, (above, below) => (above - below) / (2 * h))]) { Peak = pair[0].Peak })];
    }

    private (Outcome[] First, Outcome[] Second) ByRecipes()
    {
        Preflight.Run(study);
        Outcome[] first = study.Answer(Ask(Target.Cdf, "the CDF and its derivatives", (trial, recipe, at) => Compute(trial, recipe, Target.Cdf, at)));
        try
        {
            _ = study.Named?.For(Target.Density);
            return (first, study.Answer(Ask(Target.Density, "the density's derivatives", (trial, recipe, at) => Compute(trial, recipe, Target.Density, at)) with { AllowsKernel = false }));
        }
        catch (RefusalException refusal)
        {
            double step = (new Scout([.. study.Derivation.Scout.Values.Distinct()]).Spread is > 0 and var spread ? spread : 1) * 0.4 * Math.Pow(study.Main.Count, -0.2);
            study.Findings.Warn($"The density's derivatives are central differences over at most z ± {Text.Number(step)}, because {refusal.Message}. They are biased where the density bends sharply within that range; the other results are not.");
            return (first, study.Answer(Ask(Target.Cdf, "the density's derivatives, by differences", (trial, recipe, at) => Differenced(trial, recipe, at, step))));
        }
    }

    private Question Ask(Target target, string purpose, Func<Trial, Recipe, double[], Outcome[]> compute) => new(
        target, purpose, points.Length, row => study.Derivation.Scout.LevelOf(points[row]), (trial, recipe, rows) => compute(trial, recipe, Array.ConvertAll(rows, row => points[row])));

    private Outcome Annotate(Outcome first, Outcome second, bool atom)
    {
        Noisy density = first.Entries[1];
        bool unseen = density is { Value: 0, Deviations: not null } && study.Model.Y.Has(Traits.Varies);
        bool beyond = first.Entries[0] is { Value: 0 or 1, Deviations: not null };
        return first
            .Noting(atom ? "the output has an atom, so the CDF jumps and has no derivatives; those reported hold just above it." : null)
            .Noting(unseen ? "no sample added to the density, so it is zero or too small for this many samples to show; its error bar of 0 is no proof."
                : beyond ? "every sample lies on one side of it, so error bars of 0 are no proof."
                : first.IsHeavy || second.IsHeavy ? Outcome.HeavyTails
                : density.Value < 2 * density.StandardError && density.StandardError > 0 ? "the density cannot be told from zero."
                : null);
    }
}
