using GlrSensitivity.Execution;
using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Estimation;

/// <summary>
/// The CDF and the density over a grid, each with its derivatives, as plain means (Peng, Fu, Hu, L'Ecuyer and Tuffin 2022).
/// </summary>
internal sealed class DistributionStudy(Study study, double[] points)
{
    public DistributionReport Run()
    {
        (Outcome[] first, Outcome[] second) = study.UsesDifferences ? new Differences(study).Curves(points) : ByRecipes();
        Findings findings = study.Findings;
        Node output = study.Model.Y;
        bool mayHaveAtoms = !study.UsesDifferences && (output.Has(Traits.Piecewise) || output.IsFixed);
        HashSet<double> atoms = mayHaveAtoms ? [.. study.Derivation.Survey.Atoms] : [];
        findings.Warn(points.Select((z, row) => ($"z = {Text.Number(z)}", Annotate(first[row], second[row], atoms.Contains(z)))));
        if (!study.UsesDifferences && output.Has(Traits.Random) && !output.Has(Traits.Varies))
        {
            findings.Warn(
                "The output takes separate values, so its density is zero between them. "
                + "The CDF's gradient shows how their probabilities change, but not how the values move.");
        }

        DistributionRow[] rows = [.. points.Select((z, row) => new DistributionRow(z, first[row], second[row], findings))];
        return new DistributionReport(rows, findings);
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
        if (target == Target.Density && !steps)
        {
            witnesses = [formulas.Value, .. witnesses];
        }

        double[] beside = recipe is GlrRecipe or KernelRecipe ? at : Corners.Avoid(trial, formulas, at);
        Means means = new Means.Query(formulas.All, witnesses, errorsOn).Run(trial.Model, sample, beside);

        // At a pole of the density even a hair holds much probability, so the CDF is taken at the point itself.
        Means values = target == Target.Cdf && !beside.SequenceEqual(at)
            ? new Means.Query([formulas.Value], null, errorsOn).Run(trial.Model, sample, at)
            : means;

        // Scrambles can all count the same number of points below z, and still be a point out.
        double grain = steps && target == Target.Cdf && !trial.Sample.Points.IsIndependent ? 1.0 / trial.Count : 0;
        double accuracy = target == Target.Cdf ? 1e-10 : Quantiles.Accuracy;
        return [.. at.Select((_, row) =>
        {
            LinearizedEstimate value = values[row, formulas.Value];
            value = value.Within(grain + Math.Abs(accuracy * value.Value));
            IEnumerable<LinearizedEstimate> derivatives = formulas.Derivatives
                .Select((_, k) => means.Derivative(row, formulas, k).WithinShare(Quantiles.Accuracy));
            return new Outcome([value, .. derivatives]) { Peak = means.Peak(row) };
        })];
    }

    /// <summary>
    /// Central differences of the first-order results, over steps that keep clear of the ends of the output's range.
    /// </summary>
    private static Outcome[] Differenced(Trial trial, Recipe recipe, double[] at, double step)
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
        Outcome[] sides = Compute(trial, recipe, Target.Cdf, beside);
        return [.. sides.Chunk(2).Zip(steps, (pair, h) => Quotient(pair[0], pair[1], h))];
    }

    private (Outcome[] First, Outcome[] Second) ByRecipes()
    {
        Preflight.Run(study);
        Outcome[] first = study.Answer(Ask(Target.Cdf, "the CDF and its derivatives"));
        try
        {
            _ = study.Named?.For(Target.Density);
            return (first, study.Answer(Ask(Target.Density, "the density's derivatives") with { AllowsKernel = false }));
        }
        catch (RefusalException refusal)
        {
            return (first, SecondByDifferences(refusal));
        }
    }

    private Outcome[] SecondByDifferences(RefusalException refusal)
    {
        double spread = new OutputSurvey([.. study.Derivation.Survey.Values.Distinct()]).Spread;
        double step = (spread > 0 ? spread : 1) * 0.4 * Math.Pow(study.Main.Count, -0.2);
        study.Findings.Warn(
            $"The density's derivatives are central differences over at most z ± {Text.Number(step)}, because {refusal.Message}. "
            + "They are biased where the density bends sharply within that range; the other results are not.");
        return study.Answer(Ask(Target.Cdf, "the density's derivatives, by differences") with
        {
            Compute = (trial, recipe, rows) => Differenced(trial, recipe, points.Pick(rows), step),
        });
    }

    private Question Ask(Target target, string purpose) => new(
        target,
        purpose,
        points.Length,
        row => study.Derivation.Survey.LevelOf(points[row]),
        (trial, recipe, rows) => Compute(trial, recipe, target, points.Pick(rows)));

    private Outcome Annotate(Outcome first, Outcome second, bool atom) => first
        .NotingIf(atom, "the output has an atom, so the CDF jumps and has no derivatives; those reported hold just above it.")
        .Noting(Caveat(first, second));

    private string? Caveat(Outcome first, Outcome second)
    {
        (LinearizedEstimate cdf, LinearizedEstimate density) = (first.Entries[0], first.Entries[1]);
        if (density is { Value: 0, Deviations: not null } && study.Model.Y.Has(Traits.Varies))
        {
            return "no sample added to the density, so it is zero or too small for this many samples to show; "
                + "its error bar of 0 is no proof.";
        }

        if (cdf is { Value: 0 or 1, Deviations: not null })
        {
            return "every sample lies on one side of it, so error bars of 0 are no proof.";
        }

        if (first.IsHeavy || second.IsHeavy)
        {
            return Outcome.HeavyTails;
        }

        bool lost = density.Value < 2 * density.StandardError && density.StandardError > 0;
        return lost ? "the density cannot be told from zero." : null;
    }
}
