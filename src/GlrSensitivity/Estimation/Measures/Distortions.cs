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

    private const string Unreached =
        "much of the weight lies beyond the most extreme sample, so the estimate is biased toward the middle and the measure "
        + "may be infinite. Use more samples or a milder distortion.";

    public static Outcome[] Compute(Trial trial, Recipe recipe, RiskMeasure[] measures)
    {
        Formulas formulas = recipe.For(Target.Excess);
        var query = new Means.Query(formulas.All);
        Knot[] knots = Knots(trial, CellCount(trial, query));
        Means means = query.Run(trial.Model, trial.ViewFor(recipe, formulas), Array.ConvertAll(knots, knot => knot.Value));
        double centre = knots[knots.Length / 2].Value;

        // At each knot: the survival probability, E[Y − centre; Y > knot], and the gradient of the excess.
        LinearizedEstimate[] Tail(Knot knot, int row)
        {
            LinearizedEstimate survival = -means.Derivative(row, formulas, 0);
            LinearizedEstimate moment = means[row, formulas.Value] + ((knot.Value - centre) * survival);
            IEnumerable<LinearizedEstimate> gradient = trial.Model.Theta.Select((_, k) => means.Derivative(row, formulas, k + 1));
            return [survival, moment, .. gradient];
        }

        LinearizedEstimate[][] tails = [.. knots.Select(Tail)];
        return Array.ConvertAll(measures, measure => Measure(trial, measure.Omega, knots, tails, centre));
    }

    private static Outcome Measure(Trial trial, Func<double, double> omega, Knot[] knots, LinearizedEstimate[][] tails, double centre)
    {
        LinearizedEstimate[] fine = Mixture(omega, tails);
        LinearizedEstimate[] coarse = Mixture(omega, [.. tails.Where((_, row) => knots[row].Coarse)]);

        // The floor is the grid's error, that of the slopes of ω, and the share of one sample.
        double share = 1e-6 + (1.0 / trial.Count);
        LinearizedEstimate[] entries = [.. fine.Zip(coarse, (a, b) => a.Within(Math.Abs(a.Value - b.Value) + (share * Math.Abs(a.Value))))];

        // The lower tail is the upper one of −Y, under the dual distortion.
        Point[] curve = [.. knots.Zip(tails, (knot, tail) => new Point(knot.Value, tail[0].Value))];
        Point[] mirrored = [.. curve.Skip(1).Reverse().Select(point => new Point(-point.Z, 1 - point.Survival))];
        double beyond = Beyond(omega, curve, trial.Count) + Beyond(s => 1 - omega(1 - s), mirrored, trial.Count);

        // Each gradient is taken to miss the same share as the measure does, twice over.
        double size = Math.Abs(fine[0].Value) + trial.Derivation.Survey.Spread;
        double missing = Math.Min(beyond + Grain(omega, curve, trial.Count), size);
        LinearizedEstimate risk = (centre + entries[0]).Within(missing + QuantileSolver.Ulp(centre));
        LinearizedEstimate Widened(LinearizedEstimate entry) => missing > 0 ? entry.Within(2 * entry.Value * missing / size) : entry;
        return new Outcome([risk, .. entries.Skip(1).Select(Widened)]).NotingIf(beyond > 0.01 * size, Unreached);
    }

    /// <summary>In step form a knot costs little but the memory of its sums, so there can be many more.</summary>
    private static int CellCount(Trial trial, Means.Query query)
    {
        const long MostSums = 1L << 24;
        if (StepForm.Of(query.Outputs) is null)
        {
            return 128;
        }

        return (int)Math.Clamp(MostSums / trial.Sample.Layout.Groups / (query.Outputs.Length + 1), 64, 1024);
    }

    /// <summary>Order statistics evenly spaced in normal score, with a cell of its own for each atom.</summary>
    private static Knot[] Knots(Trial trial, int count)
    {
        double reach = -Primitives.Evaluate(Op.NormalQuantile, 0.5 / (trial.Count + 1));
        double Level(int k) => Primitives.Evaluate(Op.NormalCdf, reach * ((2.0 * k / count) - 1));
        Selection.Found[] found = [.. trial.OrderStatistics(Enumerable.Range(0, count + 1).Select(Level)).Distinct()];
        double range = found[^1].Value - found[0].Value;
        double Hair(double x) => (1e-11 * range) + (16 * QuantileSolver.Ulp(x));

        List<Knot> knots = [new(found[0].Value - range - Hair(found[0].Value), Coarse: true)];
        for (int k = 0; k < found.Length; k++)
        {
            (double value, long below, long ties) = found[k];
            if (ties >= OutputSurvey.FewestTies)
            {
                knots.Add(new(value - Hair(value), Coarse: true));
                knots.Add(new(value + Hair(value), Coarse: true));
            }
            else
            {
                knots.Add(new(value + Hair(value), Coarse: k % 2 == 0 && below >= Extreme && below < trial.Count - Extreme));
            }
        }

        return [.. knots.OrderBy(knot => knot.Value)];
    }

    /// <summary>
    /// Roughly what ∫ ω(S) dz misses beyond the sample. Far out, its parts over successive factors in S fall geometrically
    /// for both exponential and power tails, so two of them foretell the rest.
    /// </summary>
    private static double Beyond(Func<double, double> omega, Point[] curve, long count)
    {
        double Part(double fewest, double most)
        {
            double sum = 0;
            foreach ((Point left, Point right) in curve.Zip(curve.Skip(1)))
            {
                double survival = Math.Clamp((left.Survival + right.Survival) / 2, 0, 1);
                if (survival * count > fewest && survival * count <= most)
                {
                    sum += (right.Z - left.Z) * omega(survival);
                }
            }

            return sum;
        }

        double last = Part(0, Extreme);
        double outer = Part(Extreme, 8 * Extreme);
        double inner = Part(8 * Extreme, 64 * Extreme);
        if (count < 256 * Extreme || !(last > 0 && outer > 0 && inner > 0))
        {
            return 0;
        }

        return outer >= inner ? double.PositiveInfinity : Math.Max(0, (outer * outer / (inner - outer)) - last);
    }

    /// <summary>
    /// The most that one sample changes the measure by crossing a cell. Scrambles can all agree on a count that is one out.
    /// </summary>
    private static double Grain(Func<double, double> omega, Point[] curve, long count) => curve
        .Zip(curve.Skip(1), (left, right) => (Width: right.Z - left.Z, left.Survival))
        .Where(cell => Trial.Tail(cell.Survival) * count >= Extreme)
        .Select(cell => cell.Width * (omega(cell.Survival + (1.0 / count)) - omega(cell.Survival)))
        .DefaultIfEmpty(0)
        .Max();

    private static LinearizedEstimate[] Mixture(Func<double, double> omega, LinearizedEstimate[][] tails)
    {
        var sums = new LinearizedEstimate[tails[0].Length - 1];
        for (int cell = 0; cell < tails.Length; cell++)
        {
            LinearizedEstimate[] left = tails[cell];
            LinearizedEstimate[] right = cell + 1 < tails.Length ? tails[cell + 1] : new LinearizedEstimate[left.Length];
            LinearizedEstimate mass = left[0] - right[0];
            LinearizedEstimate weight = mass.Value > 1e-13
                ? (Apply(omega, left[0]) - Apply(omega, right[0])) / mass
                : Apply(s => Slope(omega, s), left[0]);
            for (int k = 0; k < sums.Length; k++)
            {
                sums[k] += weight * (left[k + 1] - right[k + 1]);
            }
        }

        return sums;
    }

    private static LinearizedEstimate Apply(Func<double, double> omega, LinearizedEstimate survival) =>
        LinearizedEstimate.Combine(omega(Math.Clamp(survival.Value, 0, 1)), Slope(omega, survival.Value), survival, 0, 0);

    private static double Slope(Func<double, double> omega, double survival)
    {
        double s = Math.Clamp(survival, 1e-7, 1 - 1e-7);
        double step = 1e-3 * Trial.Tail(s);
        return (omega(s + step) - omega(s - step)) / (2 * step);
    }

    /// <summary>A point of the fine grid, and whether the coarse grid has it too.</summary>
    private readonly record struct Knot(double Value, bool Coarse);

    /// <summary>A point of the curve P(Y &gt; z).</summary>
    private readonly record struct Point(double Z, double Survival);
}
