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
    public static Outcome[] Compute(Trial trial, Recipe recipe, double[] levels, double?[] atoms) => Gaps.Closer(
        At(trial, recipe, levels, atoms, null), (rows, doubts) => At(trial, recipe, Array.ConvertAll(rows, row => levels[row]), Array.ConvertAll(rows, row => atoms[row]), doubts));

    public static Outcome Mean(Trial trial, Recipe recipe)
    {
        Formulas formulas = recipe.For(Target.Mean);
        Node witness = formulas.Value - trial.Derivation.Scout.Quantile(0.5);
        Means means = new Means.Query(formulas.All, Means.Witnesses(trial.Model, formulas, witness), trial.Sample).Run(trial.Model, trial.ViewFor(recipe, formulas), [0]);
        Noisy[] gradient = [.. Enumerable.Range(1, trial.Model.Theta.Length).Select(k => means.Derivative(0, formulas, k))];
        Noisy mean = means[0, formulas.Value];
        return new Outcome([mean.Within(1e-14 * mean.Value), .. gradient.Select(entry => entry.Within(Quantiles.Accuracy * entry.Value))]) { Peak = means.Peak(0) };
    }

    private static Outcome[] At(Trial trial, Recipe recipe, double[] levels, double?[] atoms, double[]? doubts)
    {
        Formulas formulas = recipe.For(Target.Excess);
        var found = new Queue<(Place Place, Noisy Density)>(Locate(trial, recipe, [.. levels.Where((_, row) => atoms[row] is null)], doubts?.Where((_, row) => atoms[row] is null).ToArray()));

        // A hair to either side of an atom, so that rounding cannot split it.
        double Hair(double atom) => (1e-10 * trial.Derivation.Scout.Spread) + (16 * QuantileSolver.Ulp(atom));
        (Place Place, Noisy Density)[] roots = [.. atoms.Select(atom => atom is { } a ? (new Place(a - Hair(a), a + Hair(a), a + Hair(a), 0), 0) : found.Dequeue())];
        Place[] places = Array.ConvertAll(roots, root => root.Place);
        Sample sample = trial.ViewFor(recipe, formulas);
        Means means = new Means.Query(formulas.All, Means.Witnesses(trial.Model, formulas, formulas.Value), sample).Run(trial.Model, sample, Array.ConvertAll(places, place => place.At));
        var sides = new Sides(trial, sample, new Means.Query(formulas.All), places, wholeSample: !recipe.SolvesQuantile || doubts is not null || atoms.Any(atom => atom is not null));

        // A user's own samples get their empirical shortfall exactly.
        bool simulated = !trial.Model.Graph.Sources.Exists(source => source.Op == Op.Data);
        return [.. levels.Select((level, row) =>
        {
            (double below, double y, double above, _) = places[row];
            double tail = 1 - level, q = atoms[row] ?? y;
            Noisy survival = -means.Derivative(row, formulas, 0), boundary = tail - survival;
            Noisy Across(int k) => sides.Derivative(row, formulas, k) is var (low, high) ? low - high : 0;
            Noisy mass = -Across(0);

            // Where the estimated tail holds more or less than 1 − α, the difference is made up from around y: at the
            // atom, at the mean of the neighbourhood that the gradient uses too, or halfway to the true quantile.
            double moment = sides[row, formulas.Value].Below.Value - ((below - y) * sides.Derivative(row, formulas, 0).Below.Value)
                - (sides[row, formulas.Value].Above.Value - ((above - y) * sides.Derivative(row, formulas, 0).Above.Value));
            double offset = atoms[row] is not null ? q - y
                : !(mass.Value > 0) ? 0
                : recipe.SolvesQuantile || (simulated && Math.Abs(boundary.Value) <= 1.0 / trial.Count) ? moment / mass.Value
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

            double doubt = doubts?[row] ?? Place.Doubt(trial, level, survival);
            double growth = sides.IsPartial ? 1 : (mass.Value / (-sides.Derivative(row, formulas, 0).Below.Value - survival.Value)) - 1;
            bool even = trial.IsRough || entries.Length == 1 || (atoms[row] is not null ? boundary.Value > doubt && mass.Value - boundary.Value > doubt
                : recipe.SolvesQuantile ? places[row].Holds(mass.Value, roots[row].Density.Value, sides.Noise(roots[row].Density), growth)
                : places[row].IsEven);
            return new Outcome(entries) { Peak = means.Peak(row), Doubt = even ? 0 : doubt };
        })];
    }

    /// <summary>The quantiles, with the density at each that was solved for.</summary>
    private static IEnumerable<(Place Place, Noisy Density)> Locate(Trial trial, Recipe recipe, double[] levels, double[]? doubts) => levels.Length == 0 ? []
        : recipe.SolvesQuantile && recipe.For(Target.Cdf) is var cdf
            ? QuantileSolver.Solve(trial, trial.ViewFor(recipe, cdf), cdf, levels, verify: true, doubts).Select((root, row) =>
                (Place.Solved(trial, levels[row], root.Y, root.Density.Value, doubts?[row] ?? Place.Doubt(trial, levels[row], root.Cdf), close: doubts is not null), root.Density))
        : Place.Ranked(trial, levels, sides: true, doubts).Select(place => (place with { Below = Math.BitDecrement(place.Below) }, default(Noisy)));
}
