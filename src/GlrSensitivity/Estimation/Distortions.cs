using GlrSensitivity.Execution;
using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;

namespace GlrSensitivity.Estimation;

/// <summary>
/// A distortion measure is a mixture of shortfalls. With π(k) = E(Y − k)⁺ on a fine grid of knots, and w the slope of ω
/// across each cell, ρ = Σ w · E[Y; cell] and ∇ρ = Σ w · (∇π(left) − ∇π(right)), which is −∫ ω′(1 − F) ∂θF dz.
/// </summary>
internal static class Distortions
{
    /// <summary>The coarse grid merges this many of the most extreme samples, to show how much rests on them.</summary>
    private const int Extreme = 8;

    public static Outcome[] Compute(Trial trial, Recipe recipe, RiskMeasure[] measures)
    {
        Formulas formulas = recipe.For(Target.Excess);
        var query = new Means.Query(formulas.All);
        long budget = StepForm.Of(query.Outputs) is null ? 128 : (1L << 24) / trial.Sample.Layout.Groups / (query.Outputs.Length + 1);
        (double Value, bool Coarse)[] knots = Knots(trial, (int)Math.Clamp(budget, 64, 1024));
        Means means = query.Run(trial.Model, trial.ViewFor(recipe, formulas), Array.ConvertAll(knots, knot => knot.Value));
        double centre = knots[knots.Length / 2].Value;

        // At each knot: the survival probability, E[Y − centre; Y > knot], and the gradient of the excess.
        Noisy[][] tails = [.. knots.Select((knot, row) =>
        {
            Noisy survival = -means.Derivative(row, formulas, 0);
            return (Noisy[])[survival, means[row, formulas.Value] + ((knot.Value - centre) * survival), .. Enumerable.Range(1, trial.Model.Theta.Length).Select(k => means.Derivative(row, formulas, k))];
        })];
        return Array.ConvertAll(measures, measure =>
        {
            Noisy[] fine = Mixture(measure.Omega, tails), coarse = Mixture(measure.Omega, [.. tails.Where((_, row) => knots[row].Coarse)]);

            // The floor is the grid's error, that of the slopes of ω, and the share of one sample.
            Noisy[] entries = [.. fine.Zip(coarse, (a, b) => a.Within(Math.Abs(a.Value - b.Value) + ((1e-6 + (1.0 / trial.Count)) * Math.Abs(a.Value))))];

            // The lower tail is the upper one of −Y, under the dual distortion.
            (double Knot, double Survival)[] curve = [.. knots.Zip(tails, (knot, tail) => (knot.Value, tail[0].Value))];
            double beyond = Beyond(measure.Omega, curve, trial.Count)
                + Beyond(s => 1 - measure.Omega(1 - s), [.. curve.Skip(1).Reverse().Select(point => (-point.Knot, 1 - point.Survival))], trial.Count);

            // Each gradient is taken to miss the same share as the measure does, twice over.
            double size = Math.Abs(fine[0].Value) + trial.Derivation.Scout.Spread;
            double missing = Math.Min(beyond + Grain(measure.Omega, curve, trial.Count), size);
            entries = [(centre + entries[0]).Within(missing + QuantileSolver.Ulp(centre)), .. entries.Skip(1).Select(entry => missing > 0 ? entry.Within(2 * entry.Value * missing / size) : entry)];
            return new Outcome(entries).Noting(beyond > 0.01 * size
                ? "much of the weight lies beyond the most extreme sample, so the estimate is biased toward the middle and the measure may be infinite. Use more samples or a milder distortion."
                : null);
        });
    }

    /// <summary>Order statistics evenly spaced in normal score, with a cell of its own for each atom.</summary>
    private static (double Value, bool Coarse)[] Knots(Trial trial, int count)
    {
        double reach = -Primitives.Evaluate(Op.NormalQuantile, 0.5 / (trial.Count + 1));
        Selection.Found[] found = [.. trial.OrderStatistics(Enumerable.Range(0, count + 1).Select(k => Primitives.Evaluate(Op.NormalCdf, reach * ((2.0 * k / count) - 1)))).Distinct()];
        double range = found[^1].Value - found[0].Value;
        double Hair(double x) => (1e-11 * range) + (16 * QuantileSolver.Ulp(x));
        IEnumerable<(double Value, bool Coarse)> knots = found.SelectMany((knot, k) => knot.Ties >= Scout.FewestTies
            ? new[] { (knot.Value - Hair(knot.Value), true), (knot.Value + Hair(knot.Value), true) }
            : [(knot.Value + Hair(knot.Value), k % 2 == 0 && knot.Below >= Extreme && knot.Below < trial.Count - Extreme)]);
        return [.. knots.Prepend((found[0].Value - range - Hair(found[0].Value), true)).OrderBy(knot => knot.Item1)];
    }

    /// <summary>
    /// Roughly what ∫ ω(S) dz misses beyond the sample. Far out, its parts over successive factors in S fall geometrically
    /// for both exponential and power tails, so two of them foretell the rest.
    /// </summary>
    private static double Beyond(Func<double, double> omega, (double Knot, double Survival)[] curve, long count)
    {
        double Part(double fewest, double most) => curve.Zip(curve.Skip(1), (left, right) => (Width: right.Knot - left.Knot, Survival: Math.Clamp((left.Survival + right.Survival) / 2, 0, 1)))
            .Where(cell => cell.Survival * count > fewest && cell.Survival * count <= most).Sum(cell => cell.Width * omega(cell.Survival));
        (double last, double outer, double inner) = (Part(0, Extreme), Part(Extreme, 8 * Extreme), Part(8 * Extreme, 64 * Extreme));
        return count < 256 * Extreme || !(last > 0 && outer > 0 && inner > 0) ? 0
            : outer >= inner ? double.PositiveInfinity
            : Math.Max(0, (outer * outer / (inner - outer)) - last);
    }

    /// <summary>The most that one sample changes the measure by crossing a cell. Scrambles can all agree on a count that is one out.</summary>
    private static double Grain(Func<double, double> omega, (double Knot, double Survival)[] curve, long count) => curve
        .Zip(curve.Skip(1), (left, right) => (Width: right.Knot - left.Knot, left.Survival))
        .Where(cell => Trial.Tail(cell.Survival) * count >= Extreme)
        .Select(cell => cell.Width * (omega(cell.Survival + (1.0 / count)) - omega(cell.Survival)))
        .DefaultIfEmpty(0).Max();

    private static Noisy[] Mixture(Func<double, double> omega, Noisy[][] tails)
    {
        var sums = new Noisy[tails[0].Length - 1];
        for (int cell = 0; cell < tails.Length; cell++)
        {
            Noisy[] left = tails[cell], right = cell + 1 < tails.Length ? tails[cell + 1] : new Noisy[left.Length];
            Noisy mass = left[0] - right[0];
            Noisy weight = mass.Value > 1e-13 ? (Apply(omega, left[0]) - Apply(omega, right[0])) / mass : Apply(s => Slope(omega, s), left[0]);
            for (int k = 0; k < sums.Length; k++)
            {
                sums[k] += weight * (left[k + 1] - right[k + 1]);
            }
        }

        return sums;
    }

    private static Noisy Apply(Func<double, double> omega, Noisy survival) => Noisy.Combine(omega(Math.Clamp(survival.Value, 0, 1)), Slope(omega, survival.Value), survival, 0, 0);

    private static double Slope(Func<double, double> omega, double survival)
    {
        double s = Math.Clamp(survival, 1e-7, 1 - 1e-7), step = 1e-3 * Trial.Tail(s);
        return (omega(s + step) - omega(s - step)) / (2 * step);
    }
}
