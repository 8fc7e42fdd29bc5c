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
    /// <summary>How far to either side the slope is taken, as a fraction of the tail's probability.</summary>
    public const double Reach = 0.08;

    /// <summary>The relative accuracy of the special functions and their derivatives.</summary>
    public const double Accuracy = 2e-9;

    private const long CostlyModel = 400;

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
        Formulas formulas = recipe.For(Target.Cdf);
        Sample sample = trial.ViewFor(recipe, formulas);
        bool solved = recipe.SolvesQuantile, exact = !formulas.IsRandom;
        Node cdf = solved ? formulas.Value : trial.HasErrors ? Algebra.Indicator(trial.Derivation.Event) : trial.Model.Graph.Zero;
        Node[] needed = [.. formulas.Derivatives, .. formulas.Controls, .. formulas.Controls.All(control => control.Is(0)) ? [] : new[] { formulas.Value }];
        var query = new Means.Query([cdf, .. needed], recipe is GlrRecipe ? [formulas.Witness] : Means.Witnesses(trial.Model, formulas, formulas.Witness), sample);
        sample.Keep(solved ? [] : [trial.Model.Y, .. query.Outputs]);

        (double Below, double At, double Above)[] places = solved ? Solved(QuantileSolver.Solve(trial, sample, formulas, levels), levels) : Ranked(trial, levels);
        Means means = query.Run(trial.Model, sample, Array.ConvertAll(places, place => place.At));
        bool Landed(int row) => QuantileSolver.OneStepAway(means[row, cdf], levels[row], trial)
            || Math.Abs(means[row, cdf].Value - levels[row]) <= (means[row, cdf].SamplingError is var noise and > 0 ? 5 * noise : 0) + (trial.HasErrors && !exact ? 4.0 / trial.Count : 0)
                + (10 * QuantileSolver.Rounding(levels[row])) + (4 * QuantileSolver.Ulp(places[row].At) * means.Derivative(row, formulas, 0).Value);
        if (solved && !Enumerable.Range(0, levels.Length).All(Landed))
        {
            places = Solved(QuantileSolver.Solve(trial, sample, formulas, levels, verify: true), levels);
            means = query.Run(trial.Model, sample, Array.ConvertAll(places, place => place.At));
        }

        if (solved && recipe.PacksDimensions)
        {
            CheckAgainstCounts(trial, [.. places.Select((place, row) => (place.At, means[row, cdf]))]);
        }

        Means? sides = (trial.HasErrors || solved) && !trial.IsRough ? Sides(trial, sample, new Means.Query([cdf, .. needed]), places) : null;
        return [.. levels.Select((level, row) =>
        {
            (double below, double y, double above) = places[row];
            Noisy density = means.Derivative(row, formulas, 0);
            if (density.Value == 0 || (solved && !Landed(row) && (exact || Math.Abs(means[row, cdf].Value - level) > 4.0 / trial.Count)))
            {
                throw new EstimationException($"At level {Text.Number(level)} the quantile is about {Text.Number(y)}, where the estimated "
                    + (density.Value == 0 ? "density is zero" : "CDF jumps") + ", so it has no gradient that these samples can show. Use more samples, or another level.");
            }

            // Where the density is lost in noise, the spacing of the quantiles still gives the quantile's own error.
            bool lost = density.Value < 0 || density.Value < 3 * density.StandardError;
            double steepness = lost && sides is not null && above > below ? (sides[(2 * row) + 1, cdf].Value - sides[2 * row, cdf].Value) / (above - below) : density.Value;
            Noisy shift = (level - (solved ? means[row, cdf].Within(QuantileSolver.Rounding(level)) : means[row, cdf] with { Floor = 1.0 / trial.Count })) / (steepness > 0 ? steepness : Math.Abs(density.Value));
            shift = solved ? shift : shift with { Value = 0, Deviations = trial.HasErrors ? shift.Deviations : [double.NaN] };

            double Change(int k) => sides!.Derivative((2 * row) + 1, formulas, k).Value - sides.Derivative(2 * row, formulas, k).Value;
            double span = sides is null ? 0 : (sides.Derivative((2 * row) + 1, formulas, 0).Value * (above - y)) + (sides.Derivative(2 * row, formulas, 0).Value * (y - below));
            span = span > 0 && !lost ? span : sides is null ? 0 : density.Value * (above - below);
            var entries = new Noisy[formulas.Derivatives.Length];
            entries[0] = (y + shift).Within(QuantileSolver.Ulp(y));
            if (solved && !lost && means.Peak(row) < Outcome.HeavyPeak && entries[0].StandardError * density.Value is var error && error < trial.Starts[level].Error)
            {
                trial.Starts[level] = new(entries[0].Value, density.Value, error);
            }

            for (int k = 1; k < entries.Length; k++)
            {
                Noisy ratio = -means.Derivative(row, formulas, k) / density;
                double slope = span == 0 ? 0 : -(Change(k) + (ratio.Value * Change(0))) / span;
                entries[k] = (ratio + (slope * shift)).Within(Accuracy * ratio.Value);
            }

            return new Outcome(entries) { Peak = means.Peak(row) }
                .Noting(lost ? "the density cannot be told from zero, so the gradient and its error bar are unreliable. Use more samples or another method." : null);
        })];
    }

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

    /// <summary>The order statistic of each level, between those a little to either side.</summary>
    public static (double Below, double At, double Above)[] Ranked(Trial trial, double[] levels, bool sides = false)
    {
        double reach = trial.HasErrors || sides ? Reach : 0;
        Selection.Found[] found = trial.OrderStatistics(levels.SelectMany(level => new[] { level - (reach * Trial.Tail(level)), level, level + (reach * Trial.Tail(level)) }));
        return [.. found.Chunk(3).Select(three => (three[0].Value, three[1].Value, three[2].Value))];
    }

    public static (double Below, double At, double Above)[] Solved((double Y, double Density)[] roots, double[] levels) =>
        [.. roots.Zip(levels, (root, level) => (root.Y, Step: root.Density > 0 ? Reach / 2 * Trial.Tail(level) / root.Density : 0)).Select(root => (root.Y - root.Step, root.Y, root.Y + root.Step))];

    /// <summary>Means below and above each place. They give only the slopes of small corrections, so a costly model uses an eighth of the sample.</summary>
    public static Means Sides(Trial trial, Sample sample, Means.Query query, (double Below, double At, double Above)[] places, bool wholeSample = false)
    {
        Layout layout = sample.Layout;
        Layout part = layout.Replicates >= 8 ? layout with { Replicates = layout.Replicates / 8 } : layout with { Size = layout.Size / 8, Sections = 1 };
        using Sample? fewer = !wholeSample && part.Total >= 512 && part.Size > 0 && (int.IsPow2(layout.Size) || layout.Replicates >= 8) && Cone.Cost(query.Outputs) > CostlyModel ? sample.With(part) : null;
        return query.Run(trial.Model, fewer ?? sample, [.. places.SelectMany(place => new[] { place.Below, place.Above })]);
    }
}
