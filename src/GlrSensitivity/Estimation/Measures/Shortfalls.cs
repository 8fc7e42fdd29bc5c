using GlrSensitivity.Execution;
using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;

namespace GlrSensitivity.Estimation;

/// <summary>
/// ES = q + E(Y − q)⁺ / (1 − α) (Rockafellar and Uryasev). It is stationary in q, so its gradient is that of the excess at a
/// fixed threshold, plus the share of the boundary value that counts, and no density is divided by.
/// </summary>
internal sealed class Shortfalls
{
    private readonly Trial trial;
    private readonly Formulas formulas;
    private readonly double[] levels;
    private readonly double?[] atoms;
    private readonly double[]? doubts;

    /// <summary>Whether the quantiles are roots of a smoothed CDF, rather than order statistics.</summary>
    private readonly bool solved;

    private readonly bool ownSamples;
    private readonly Boundary[] boundaries;
    private readonly Means means;
    private readonly BracketMeans sides;

    /// <summary>Makes the passes over the sample: finds where each tail starts, and the means at and beside it.</summary>
    private Shortfalls(Trial trial, Recipe recipe, double[] levels, double?[] atoms, double[]? doubts)
    {
        this.trial = trial;
        this.levels = levels;
        this.atoms = atoms;
        this.doubts = doubts;
        formulas = trial.Formulas(recipe, Target.Excess);
        solved = recipe.SolvesQuantile;

        int[] free = [.. Enumerable.Range(0, levels.Length).Where(row => atoms[row] is null)];
        var located = new Queue<Boundary>(free.Length == 0 ? [] : Locate(trial, recipe, levels.Pick(free), doubts?.Pick(free)));
        boundaries = Array.ConvertAll(atoms, atom => atom is { } value ? AroundAtom(trial, value) : located.Dequeue());
        QuantileBracket[] places = Array.ConvertAll(boundaries, boundary => boundary.Bracket);

        Sample sample = trial.ViewFor(recipe, formulas);
        var query = new Means.Query(formulas.All, Means.Watched(trial.Model, formulas, formulas.Value), trial.MayAgree);
        sample.KeepIfCostly(query.Outputs);
        means = trial.Run(query, sample, Array.ConvertAll(places, place => place.At));
        bool wholeSample = (!solved && !trial.IsAutomatic) || doubts is not null || free.Length < levels.Length;
        sides = new BracketMeans(trial, sample, new Means.Query(formulas.Alone.All), places, wholeSample);
        ownSamples = trial.Model.Graph.Sources.Exists(source => source.Op == Op.Data);
    }

    public static Outcome[] Compute(Trial trial, Recipe recipe, double[] levels)
    {
        double?[] atoms = Atoms.Find(trial, recipe, Target.Excess, levels);
        Outcome[] first = At(trial, recipe, levels, atoms, null);
        Outcome[] outcomes = Outcome.Closer(first, (rows, doubts) => At(trial, recipe, levels.Pick(rows), atoms.Pick(rows), doubts));
        return [.. outcomes.Zip(atoms, (outcome, atom) => outcome.Noting(atom is { } value ? Atoms.SplitNote(trial, value) : null))];
    }

    private static Outcome[] At(Trial trial, Recipe recipe, double[] levels, double?[] atoms, double[]? doubts) =>
        [.. Enumerable.Range(0, levels.Length).Select(new Shortfalls(trial, recipe, levels, atoms, doubts).Row)];

    private static IEnumerable<Boundary> Locate(Trial trial, Recipe recipe, double[] levels, double[]? doubts)
    {
        if (!recipe.SolvesQuantile)
        {
            return QuantileBracket.Ranked(trial, levels, sides: true, doubts)
                .Select(place => new Boundary(place with { Below = Math.BitDecrement(place.Below) }));
        }

        Formulas cdf = trial.Formulas(recipe, trial.Cdf);
        return QuantileSolver.Solve(trial, trial.ViewFor(recipe, cdf), cdf, levels, verify: true, doubts).Select((root, row) =>
        {
            double doubt = doubts?[row] ?? QuantileBracket.Doubt(trial, levels[row], root.Cdf);
            QuantileBracket place = QuantileBracket.Solved(trial, levels[row], root.Y, root.Density.Value, doubt, close: doubts is not null);
            return new Boundary(place, root.Density);
        });
    }

    /// <summary>A hair to either side of an atom, so that rounding cannot split it.</summary>
    private static Boundary AroundAtom(Trial trial, double atom)
    {
        double hair = Hair.InFormula(trial.Derivation.Survey.Spread, atom);
        return new Boundary(new QuantileBracket(atom - hair, atom + hair, atom + hair, 0));
    }

    private Outcome Row(int row)
    {
        double y = boundaries[row].Bracket.At;
        double q = atoms[row] ?? y;
        double tail = 1 - levels[row];
        LinearizedEstimate survival = -means.Derivative(row, formulas, 0);
        LinearizedEstimate deficit = tail - survival;
        LinearizedEstimate mass = -Across(row, 0);

        var entries = new LinearizedEstimate[formulas.Derivatives.Length];
        LinearizedEstimate excess = y - q + ((means[row, formulas.Value] + (deficit.Value * Offset(row, deficit.Value, mass.Value))) / tail);
        entries[0] = (q + excess).With(new(Rounding: Math.Abs(Quantiles.Accuracy * excess.Value) + QuantileSolver.Ulp(q)));
        for (int k = 1; k < entries.Length; k++)
        {
            LinearizedEstimate derivative = (means.Derivative(row, formulas, k) + (deficit * BoundarySlope(row, k, mass))) / tail;
            entries[k] = derivative.RoundedBy(Quantiles.Accuracy);
        }

        double doubt = doubts?[row] ?? QuantileBracket.Doubt(trial, levels[row], survival);
        bool even = trial.IsRough || entries.Length == 1 || IsEven(row, survival.Value, deficit.Value, mass.Value, doubt);
        return new Outcome(entries) { Peak = means.Peak(row), Doubt = even ? 0 : doubt };
    }

    /// <summary>
    /// Where the estimated tail holds more or less than 1 − α, the deficit is made up from this far above y: at the atom,
    /// at the mean of the neighbourhood that the gradient uses too, or halfway to the true quantile.
    /// </summary>
    private double Offset(int row, double deficit, double mass)
    {
        (double below, double y, double above, _) = boundaries[row].Bracket;
        if (atoms[row] is { } atom)
        {
            return atom - y;
        }

        if (!(mass > 0))
        {
            return 0;
        }

        // A user's own samples get their empirical shortfall exactly.
        double oneSample = trial.Grain(levels[row]);
        if (solved || (!ownSamples && Math.Abs(deficit) <= oneSample))
        {
            return Moment(row) / mass;
        }

        return Math.Abs(deficit) > oneSample ? -deficit * (above - below) / mass / 2 : 0;
    }

    /// <summary>E[Y − y; Y between the sides].</summary>
    private double Moment(int row)
    {
        (double below, double y, double above, _) = boundaries[row].Bracket;
        (LinearizedEstimate Below, LinearizedEstimate Above) excess = sides[row, formulas.Value];
        (LinearizedEstimate Below, LinearizedEstimate Above) slope = sides.Derivative(row, formulas, 0);
        double fromBelow = excess.Below.Value - ((below - y) * slope.Below.Value);
        double fromAbove = excess.Above.Value - ((above - y) * slope.Above.Value);
        return fromBelow - fromAbove;
    }

    /// <summary>How fast the outcomes between the sides move with a parameter.</summary>
    private LinearizedEstimate BoundarySlope(int row, int k, LinearizedEstimate mass)
    {
        if (!(mass.Value > 0))
        {
            return 0;
        }

        return atoms[row] is null ? Across(row, k).Value / mass.Value : Across(row, k) / mass;
    }

    /// <summary>How much the excess's derivative in y (k = 0) or a parameter falls from the side below to that above.</summary>
    private LinearizedEstimate Across(int row, int k)
    {
        (LinearizedEstimate below, LinearizedEstimate above) = sides.Derivative(row, formulas, k);
        return below - above;
    }

    private bool IsEven(int row, double survival, double deficit, double mass, double doubt)
    {
        (QuantileBracket place, LinearizedEstimate density) = boundaries[row];
        if (atoms[row] is not null)
        {
            return deficit > doubt && mass - deficit > doubt;
        }

        if (!solved)
        {
            return place.IsEven;
        }

        double massBelow = -sides.Derivative(row, formulas, 0).Below.Value - survival;
        double growth = sides.IsPartial ? 1 : (mass / massBelow) - 1;
        return place.Holds(mass, density.Value, sides.Noise(density), growth);
    }

    /// <summary>Where a tail starts, with the density there if it was solved for.</summary>
    private readonly record struct Boundary(QuantileBracket Bracket, LinearizedEstimate Density = default);
}
