using GlrSensitivity.Execution;
using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Estimation;

/// <summary>
/// ∂q/∂θ = −∂θF(q) / f(q) (Peng, Fu, Hu, L'Ecuyer and Tuffin 2021, eq. 2). Its error includes that of q, through the
/// ratio's slope in y: the Γ of Peng, Fu, Glynn and Hu (2017), Theorem 1.
/// </summary>
internal static class Quantiles
{
    /// <summary>The relative accuracy of the special functions and their derivatives.</summary>
    public const double Accuracy = 2e-9;

    /// <summary>Lets the pass that finds the order statistics also do the work that is free of y.</summary>
    public static void Prepare(Trial trial, Recipe recipe)
    {
        Formulas formulas = recipe.For(Target.Cdf);
        if (!recipe.SolvesQuantile)
        {
            trial.Sample.Keep([trial.Model.Y, .. formulas.All]);
        }
    }

    public static Outcome[] Compute(Trial trial, Recipe recipe, double[] levels)
    {
        Outcome[] outcomes = Gaps.Closer(At(trial, recipe, levels, null), (rows, doubts) => At(trial, recipe, Array.ConvertAll(rows, row => levels[row]), doubts));

        // Inside a gap there is no density to divide by, so its lower edge stands in.
        return [.. outcomes.Zip(levels, (outcome, level) => outcome.Entries.Length > 0 ? outcome
            : At(trial, recipe, [level - outcome.Doubt], [outcome.Doubt]) is [{ Entries.Length: > 0 } edge] ? edge with { Doubt = outcome.Doubt }
            : throw NoGradient(level, trial.Starts[level].Y, "density is zero"))];
    }

    /// <summary>A row inside a gap has no entries.</summary>
    private static Outcome[] At(Trial trial, Recipe recipe, double[] levels, double[]? doubts)
    {
        Formulas formulas = recipe.For(Target.Cdf);
        Sample sample = trial.ViewFor(recipe, formulas);
        bool solved = recipe.SolvesQuantile;
        Node cdf = solved ? formulas.Value : trial.HasErrors ? Algebra.Indicator(trial.Derivation.Event) : trial.Model.Graph.Zero;
        Node[] needed = [.. formulas.Derivatives, .. formulas.Controls, .. formulas.Controls.All(control => control.Is(0)) ? [] : new[] { formulas.Value }];
        var query = new Means.Query([cdf, .. needed], recipe is GlrRecipe ? [formulas.Witness] : Means.Witnesses(trial.Model, formulas, formulas.Witness), sample);
        sample.Keep(solved ? [] : [trial.Model.Y, .. query.Outputs]);

        Place[] places = solved ? [] : Place.Ranked(trial, levels, trial.HasErrors, doubts);
        Means means = solved ? Solve(trial, sample, formulas, query, levels, doubts, out places) : query.Run(trial.Model, sample, Array.ConvertAll(places, place => place.At));
        if (solved && recipe.PacksDimensions)
        {
            CheckAgainstCounts(trial, [.. places.Select((place, row) => (place.At, means[row, cdf]))]);
        }

        Sides? sides = (trial.HasErrors || solved) && !trial.IsRough ? new Sides(trial, sample, new Means.Query([cdf, .. needed]), places, wholeSample: doubts is not null) : null;
        return [.. levels.Select((level, row) =>
        {
            (double below, double y, double above, _) = places[row];
            Noisy density = means.Derivative(row, formulas, 0);
            double doubt = doubts?[row] ?? Place.Doubt(trial, level, means[row, cdf]);
            if (solved ? below == above && !(density.Value < 0) : density.Value == 0)
            {
                return solved ? new Outcome([]) { Doubt = doubt } : throw NoGradient(level, y, "density is zero");
            }

            // Where the density is lost in noise, the spacing of the quantiles still gives the quantile's own error.
            bool lost = density.Value < 0 || density.Value < 3 * density.StandardError;
            double mass = sides is null ? 0 : sides[row, cdf].Above.Value - sides[row, cdf].Below.Value, steepness = lost && mass > 0 && above > below ? mass / (above - below) : Math.Abs(density.Value);
            Noisy shift = (level - (solved ? means[row, cdf].Within(QuantileSolver.Rounding(level)) : means[row, cdf] with { Floor = 1.0 / trial.Count })) / steepness;
            shift = solved ? shift : shift with { Value = 0, Deviations = trial.HasErrors ? shift.Deviations : [double.NaN] };

            (double Below, double Above) Beside(int k) => sides?.Derivative(row, formulas, k) is var (low, high) ? (low.Value, high.Value) : default;
            (double before, double after) = Beside(0);
            double span = (after * (above - y)) + (before * (y - below));
            span = span > 0 && !lost ? span : sides is null ? 0 : density.Value * (above - below);
            var entries = new Noisy[formulas.Derivatives.Length];
            entries[0] = (y + shift).Within(QuantileSolver.Ulp(y));
            for (int k = 1; k < entries.Length; k++)
            {
                Noisy ratio = -means.Derivative(row, formulas, k) / density;
                (double low, double high) = Beside(k);
                double slope = span == 0 ? 0 : -(high - low + (ratio.Value * (after - before))) / span;
                entries[k] = (ratio + (slope * shift)).Within(Accuracy * ratio.Value);
            }

            bool even = sides is null || (solved ? places[row].Holds(mass, density.Value, sides.Noise(density), after / before) : places[row].IsEven);
            if (solved && even && !lost && means.Peak(row) < Outcome.HeavyPeak && entries[0].StandardError * density.Value is var error && error < trial.Starts[level].Error)
            {
                trial.Starts[level] = new(entries[0].Value, error);
            }

            return new Outcome(entries) { Peak = means.Peak(row), Doubt = even ? 0 : doubt }
                .Noting(lost ? "the density cannot be told from zero, so the gradient and its error bar are unreliable. Use more samples or another method." : null);
        })];
    }

    /// <summary>The means at the roots of the smoothed CDF. If a step that was trusted falls short, all are solved again with care.</summary>
    private static Means Solve(Trial trial, Sample sample, Formulas formulas, Means.Query query, double[] levels, double[]? doubts, out Place[] places)
    {
        for (double[]? within = doubts; ;)
        {
            double[] roots = Array.ConvertAll(QuantileSolver.Solve(trial, sample, formulas, levels, verify: false, within), root => root.Y);
            Means means = query.Run(trial.Model, sample, roots);
            (Noisy Cdf, double Density)[] found = [.. roots.Select((_, row) => (means[row, formulas.Value], means.Derivative(row, formulas, 0).Value))];
            double[] here = doubts ?? [.. levels.Zip(found, (level, at) => Place.Doubt(trial, level, at.Cdf))];
            bool Landed(int row) => QuantileSolver.OneStepAway(found[row].Cdf, levels[row], trial)
                || Math.Abs(found[row].Cdf.Value - levels[row]) <= (found[row].Cdf.SamplingError is var noise and > 0 ? 5 * noise : 0) + (formulas.IsRandom && (trial.HasErrors || within is not null) ? 4.0 / trial.Count : 0)
                    + (10 * QuantileSolver.Rounding(levels[row])) + (4 * QuantileSolver.Ulp(roots[row]) * found[row].Density);
            int missed = Enumerable.Range(0, levels.Length).FirstOrDefault(row => !Landed(row), -1);
            if (missed < 0)
            {
                places = [.. levels.Select((level, row) => Place.Solved(trial, level, roots[row], found[row].Density, here[row], close: doubts is not null))];
                return means;
            }

            within = within is null ? here : throw NoGradient(levels[missed], roots[missed], "CDF jumps");
        }
    }

    private static EstimationException NoGradient(double level, double y, string cause) => new(
        $"At level {Text.Number(level)} the quantile is about {Text.Number(y)}, where the estimated {cause}, so it has no gradient that these samples can show. Use more samples, or another level.");

    /// <summary>Smoothing rearranges comparisons, which can break an exact tie the other way. A plain count shows if it has.</summary>
    private static void CheckAgainstCounts(Trial trial, (double Y, Noisy Cdf)[] smoothed)
    {
        Node count = Algebra.Indicator(trial.Derivation.Event);
        if (!Cone.Random(trial.Model.Y).Exists(node => node.Op == Op.Less))
        {
            return;
        }

        Means plain = new Means.Query([count]).Run(trial.Model, trial.Sample, Array.ConvertAll(smoothed, place => place.Y));
        foreach ((int row, (double y, Noisy cdf)) in smoothed.Index())
        {
            if (Math.Abs(plain[row, count].Value - cdf.Value) > (8 * Math.Sqrt(Math.Abs(cdf.Value * (1 - cdf.Value)) / trial.Count)) + (10.0 / trial.Count))
            {
                throw new EstimationException($"At {Text.Number(y)} the smoothed CDF is {Text.Number(cdf.Value)}, but a plain count gives {Text.Number(plain[row, count].Value)}. A comparison in the model may be decided by rounding; move it off the tie.");
            }
        }
    }
}
