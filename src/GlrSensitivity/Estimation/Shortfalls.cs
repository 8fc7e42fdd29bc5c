using GlrSensitivity.Execution;
using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;

namespace GlrSensitivity.Estimation;

/// <summary>
/// ES = q + E(Y − q)⁺ / (1 − α) (Rockafellar and Uryasev). It is stationary in q, so its gradient is that of the excess at a
/// fixed threshold, plus the share of the boundary value that counts, and no density is divided by.
/// </summary>
internal static class Shortfalls
{
    public static Outcome[] Compute(Trial trial, Recipe recipe, double[] levels, double?[] atoms)
    {
        Formulas formulas = recipe.For(Target.Excess);
        double[] free = [.. levels.Where((_, row) => atoms[row] is null)];
        var found = new Queue<(double Below, double At, double Above)>(
            free.Length == 0 ? []
            : recipe.SolvesQuantile && recipe.For(Target.Cdf) is var cdf ? Quantiles.Solved(QuantileSolver.Solve(trial, trial.ViewFor(recipe, cdf), cdf, free, verify: true), free)
            : Quantiles.Ranked(trial, free, sides: true).Select(place => place with { Below = Math.BitDecrement(place.Below) }));

        // A hair to either side of an atom, so that rounding cannot split it.
        double Hair(double atom) => (1e-10 * trial.Derivation.Scout.Spread) + (16 * QuantileSolver.Ulp(atom));
        (double Below, double At, double Above)[] places = [.. atoms.Select(atom => atom is { } a ? (a - Hair(a), a + Hair(a), a + Hair(a)) : found.Dequeue())];
        Sample sample = trial.ViewFor(recipe, formulas);
        Means means = new Means.Query(formulas.All, Means.Witnesses(trial.Model, formulas, formulas.Value), sample).Run(trial.Model, sample, Array.ConvertAll(places, place => place.At));
        Means sides = Quantiles.Sides(trial, sample, new Means.Query(formulas.All), places, wholeSample: !recipe.SolvesQuantile || atoms.Any(atom => atom is not null));

        // A user's own samples get their empirical shortfall exactly.
        bool simulated = !trial.Model.Graph.Sources.Exists(source => source.Op == Op.Data);
        return [.. levels.Select((level, row) =>
        {
            (double below, double y, double above) = places[row];
            double tail = 1 - level, q = atoms[row] ?? y;
            Noisy survival = -means.Derivative(row, formulas, 0), boundary = tail - survival;
            Noisy Across(int k) => sides.Derivative(2 * row, formulas, k) - sides.Derivative((2 * row) + 1, formulas, k);
            Noisy mass = -Across(0);

            // Where the estimated tail holds more or less than 1 − α, the difference is made up from around y: at the
            // atom, at the mean of the neighbourhood that the gradient uses too, or halfway to the true quantile.
            double Moment(int side, double at) => sides[(2 * row) + side, formulas.Value].Value - ((at - y) * sides.Derivative((2 * row) + side, formulas, 0).Value);
            double offset = atoms[row] is not null ? q - y
                : !(mass.Value > 0) ? 0
                : recipe.SolvesQuantile || (simulated && Math.Abs(boundary.Value) <= 1.0 / trial.Count) ? (Moment(0, below) - Moment(1, above)) / mass.Value
                : Math.Abs(boundary.Value) > 1.0 / trial.Count ? -boundary.Value * (above - below) / mass.Value / 2
                : 0;
            var entries = new Noisy[formulas.Derivatives.Length];
            Noisy excess = y - q + ((means[row, formulas.Value] + (boundary.Value * offset)) / tail);
            entries[0] = (q + excess).Within((Quantiles.Accuracy * excess.Value) + QuantileSolver.Ulp(q));
            for (int k = 1; k < entries.Length; k++)
            {
                Noisy atBoundary = !(mass.Value > 0) ? 0 : atoms[row] is null ? Across(k).Value / mass.Value : Across(k) / mass;
                entries[k] = (means.Derivative(row, formulas, k) + (boundary * atBoundary)) / tail;
                entries[k] = entries[k].Within(Quantiles.Accuracy * entries[k].Value);
            }

            return new Outcome(entries) { Peak = means.Peak(row) };
        })];
    }

    public static Outcome Mean(Trial trial, Recipe recipe)
    {
        Formulas formulas = recipe.For(Target.Mean);
        Node witness = formulas.Value - trial.Derivation.Scout.Quantile(0.5);
        Means means = new Means.Query(formulas.All, Means.Witnesses(trial.Model, formulas, witness), trial.Sample).Run(trial.Model, trial.ViewFor(recipe, formulas), [0]);
        Noisy[] gradient = [.. Enumerable.Range(1, trial.Model.Theta.Length).Select(k => means.Derivative(0, formulas, k))];
        Noisy mean = means[0, formulas.Value];
        return new Outcome([mean.Within(1e-14 * mean.Value), .. gradient.Select(entry => entry.Within(Quantiles.Accuracy * entry.Value))]) { Peak = means.Peak(0) };
    }
}
