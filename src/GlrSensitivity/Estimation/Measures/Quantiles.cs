using GlrSensitivity.Execution;
using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;

namespace GlrSensitivity.Estimation;

/// <summary>
/// ∂q/∂θ = −∂θF(q) / f(q) (Peng, Fu, Hu, L'Ecuyer and Tuffin 2021, eq. 2). Its error includes that of q, through the
/// ratio's slope in y: the Γ of Peng, Fu, Glynn and Hu (2017), Theorem 1.
/// </summary>
internal sealed class Quantiles
{
    /// <summary>The relative accuracy of the special functions and their derivatives.</summary>
    public const double Accuracy = 2e-9;

    /// <summary>A smooth density's logarithm bends by far less than this between a quantile's sides.</summary>
    private const double SlightBend = 0.005;

    private readonly Trial trial;
    private readonly Formulas formulas;
    private readonly double[] levels;
    private readonly double[]? doubts;

    /// <summary>Whether the quantiles are roots of a smoothed CDF, rather than order statistics.</summary>
    private readonly bool solved;

    private readonly Node cdf;
    private readonly QuantileBracket[] places;
    private readonly Means means;
    private readonly BracketMeans? sides;

    /// <summary>Makes the passes over the sample: finds the quantiles, and the means at and beside them.</summary>
    private Quantiles(Trial trial, Recipe recipe, double[] levels, double[]? doubts)
    {
        this.trial = trial;
        this.levels = levels;
        this.doubts = doubts;
        formulas = trial.Formulas(recipe, trial.Cdf);
        Sample sample = trial.ViewFor(recipe, formulas);
        solved = recipe.SolvesQuantile;
        cdf = solved ? formulas.Value : CountedCdf(trial);
        Node[] Needed(Formulas some) =>
            [.. some.Derivatives, .. some.Controls, .. some.Controls.All(control => control.Is(0)) ? [] : new[] { some.Value }];
        Node[] needed = [cdf, .. Needed(formulas)];
        Node[] watched = recipe is GlrRecipe ? [formulas.Watched] : Means.Watched(trial.Model, formulas, formulas.Watched);
        var query = new Means.Query([.. needed, .. formulas.Coarser is null ? [] : Needed(formulas.Coarser)], watched, trial.MayAgree);
        if (solved)
        {
            sample.KeepIfCostly(query.Outputs);
            (places, means) = SmoothedRoots.Find(trial, sample, formulas, query, levels, doubts);
        }
        else
        {
            trial.Keep(query.Outputs);
            places = QuantileBracket.Ranked(trial, levels, trial.HasErrors, doubts);
            means = trial.Run(query, sample, Array.ConvertAll(places, place => place.At));
        }

        if ((trial.HasErrors || solved) && !trial.IsRough)
        {
            sides = new BracketMeans(trial, sample, new Means.Query(needed), places, wholeSample: doubts is not null);
        }
    }

    public static Outcome[] Compute(Trial trial, Recipe recipe, double[] levels)
    {
        Outcome[] first = At(trial, recipe, levels, null);
        Outcome[] outcomes = Outcome.Closer(first, (rows, doubts) => At(trial, recipe, levels.Pick(rows), doubts));
        return [.. outcomes.Zip(levels, (outcome, level) =>
            IsInGap(outcome) ? LowerEdge(trial, recipe, level, outcome.Doubt) : outcome)];
    }

    private static Outcome[] At(Trial trial, Recipe recipe, double[] levels, double[]? doubts) =>
        [.. Enumerable.Range(0, levels.Length).Select(new Quantiles(trial, recipe, levels, doubts).Row)];

    private static bool IsInGap(Outcome outcome) => outcome.Entries.Length == 0;

    /// <summary>Inside a gap there is no density to divide by, so its lower edge stands in.</summary>
    private static Outcome LowerEdge(Trial trial, Recipe recipe, double level, double doubt)
    {
        Outcome edge = At(trial, recipe, [level - doubt], [doubt])[0];
        if (IsInGap(edge))
        {
            throw QuantileSolver.NoGradient(level, trial.Starts[level].Y, "density is zero");
        }

        return edge with { Doubt = doubt };
    }

    /// <summary>At an order statistic the CDF is known, so it is counted only for its error.</summary>
    private static Node CountedCdf(Trial trial) =>
        trial.HasErrors ? trial.Weigh(PathwiseRecipe.Integrand(trial.Model.Y, trial.Model.Cutoff, trial.Cdf))[0] : trial.Model.Graph.Zero;

    /// <summary>A row inside a gap has no entries.</summary>
    private Outcome Row(int row)
    {
        (double level, QuantileBracket place) = (levels[row], places[row]);
        LinearizedEstimate density = means.Derivative(row, formulas, 0);
        double doubt = doubts?[row] ?? QuantileBracket.Doubt(trial, level, means[row, cdf]);
        if (solved && place.Below == place.Above && !(density.Value < 0))
        {
            return new Outcome([]) { Doubt = doubt };
        }

        if (!solved && density.Value == 0)
        {
            throw QuantileSolver.NoGradient(level, place.At, "density is zero");
        }

        bool lost = density.Value < 0 || density.Value < 3 * density.StandardError;
        LinearizedEstimate shift = Shift(row, density.Value, lost);
        LinearizedEstimate quantile = (place.At + shift).With(new(Rounding: QuantileSolver.Ulp(place.At)));
        LinearizedEstimate[] entries = [quantile, .. Gradient(row, density, shift, lost)];

        bool even = IsEven(row, density);
        double peak = means.Peak(row);
        if (solved && even && !lost && peak < Outcome.HeavyPeak)
        {
            OfferStart(level, new Trial.Start(quantile.Value, quantile.StandardError * density.Value));
        }

        return new Outcome(entries) { Peak = peak, Doubt = even ? 0 : doubt, Density = density }.NotingIf(lost, Finding.LostDensity);
    }

    /// <summary>q − y = (α − F(y)) / f(y). An order statistic stays where it is, and takes only the error of this step.</summary>
    private LinearizedEstimate Shift(int row, double density, bool lost)
    {
        // Where the density is lost in noise, the spacing of the quantiles still gives the quantile's own error.
        (double below, _, double above, _) = places[row];
        double mass = Mass(row);
        double steepness = lost && mass > 0 && above > below ? mass / (above - below) : Math.Abs(density);

        double level = levels[row];
        if (solved)
        {
            return (trial.Aim(level) - means[row, cdf].With(new(Rounding: formulas.Rounding + QuantileSolver.Rounding(trial, level)))) / steepness;
        }

        LinearizedEstimate counted = means[row, cdf] with { Budget = new(Grain: trial.Grain(level)) };
        LinearizedEstimate shift = (trial.Aim(level) - counted) / steepness;
        return shift with { Value = 0, Deviations = trial.HasErrors ? shift.Deviations : [double.NaN] };
    }

    /// <summary>The ratio −∂θF / f at y, carried to q along its slope in y.</summary>
    private LinearizedEstimate[] Gradient(int row, LinearizedEstimate density, LinearizedEstimate shift, bool lost)
    {
        // The span is f times the distance between the sides.
        (double below, double y, double above, _) = places[row];
        (double before, double after) = Beside(row, 0);
        double span = (after * (above - y)) + (before * (y - below));
        if (lost || !(span > 0))
        {
            span = sides is null ? 0 : density.Value * (above - below);
        }

        var gradient = new LinearizedEstimate[formulas.Derivatives.Length - 1];
        for (int k = 1; k <= gradient.Length; k++)
        {
            LinearizedEstimate ratio = -means.Derivative(row, formulas, k) / density;
            (double low, double high) = Beside(row, k);
            double slope = span == 0 ? 0 : -(high - low + (ratio.Value * (after - before))) / span;
            gradient[k - 1] = (ratio + (slope * shift)).RoundedBy(Accuracy);
        }

        return gradient;
    }

    private bool IsEven(int row, LinearizedEstimate density)
    {
        if (sides is null)
        {
            return true;
        }

        (double before, double after) = Beside(row, 0);
        if (!solved)
        {
            return places[row].IsEven;
        }

        // The sides' slope carries the gradient over the last step, which a leap between them would spoil.
        double noise = sides.Noise(density), bend = Math.Log(before / density.Value * (after / density.Value)) / 2;
        bool isStraight = doubts is not null || !(Math.Abs(bend) > SlightBend + noise);
        return isStraight && places[row].Holds(Mass(row), density.Value, noise, after / before);
    }

    /// <summary>The probability between the sides.</summary>
    private double Mass(int row)
    {
        (LinearizedEstimate below, LinearizedEstimate above) = sides?[row, cdf] ?? default;
        return above.Value - below.Value;
    }

    /// <summary>The CDF's derivative in y (k = 0) or a parameter at the sides; zero if there are none.</summary>
    private (double Below, double Above) Beside(int row, int k)
    {
        (LinearizedEstimate below, LinearizedEstimate above) = sides?.Derivative(row, formulas, k) ?? default;
        return (below.Value, above.Value);
    }

    private void OfferStart(double level, Trial.Start start)
    {
        if (start.Error < trial.Starts[level].Error)
        {
            trial.Starts[level] = start;
        }
    }
}
