using GlrSensitivity.Execution;
using GlrSensitivity.Methods;

namespace GlrSensitivity.Estimation;

/// <summary>
/// A distortion measure is a mixture of shortfalls. With π(k) = E(Y − k)⁺ on a fine grid of knots, and w the slope of ω
/// across each cell, ρ = Σ w · E[Y; cell] and ∇ρ = Σ w · (∇π(left) − ∇π(right)), which is −∫ ω′(1 − F) ∂θF dz.
/// </summary>
internal static class Distortions
{
    /// <summary>What lies beyond the sample is judged from how much rests on this many of the most extreme samples.</summary>
    private const int Extreme = 8;

    /// <summary>Of the difference quotients of ω.</summary>
    private const double SlopeAccuracy = 1e-7;

    public static Outcome[] Compute(Trial trial, Recipe recipe, RiskMeasure[] measures)
    {
        Formulas formulas = trial.Formulas(recipe, Target.Excess);
        var query = new Means.Query(formulas.All);
        Knot[] knots = Knots(trial, CellCount(trial, query));
        Means means = trial.Run(query, trial.ViewFor(recipe, formulas), Array.ConvertAll(knots, knot => knot.Value));
        double centre = knots[knots.Length / 2].Value;

        // At each knot: the survival probability, E[Y − centre; Y > knot], and the gradient of the excess.
        LinearizedEstimate[] Tail(Knot knot, int row)
        {
            LinearizedEstimate survival = -means.Derivative(row, formulas, 0);
            LinearizedEstimate moment = means[row, formulas.Value] + ((knot.Value - centre) * survival);
            IEnumerable<LinearizedEstimate> gradient = trial.Model.Theta.Select((_, k) => means.Derivative(row, formulas, k + 1));
            return [survival, moment, .. gradient];
        }

        // Dividing by the mean weight makes the whole law's probability exactly one, as ω needs.
        LinearizedEstimate[][] tails = [.. knots.Select(Tail)];
        LinearizedEstimate total = tails[0][0];
        tails = formulas.Weight is null ? tails : Array.ConvertAll(tails, tail => Array.ConvertAll(tail, sum => sum / total));
        return Array.ConvertAll(measures, measure => Measure(trial, measure.Omega, knots, tails, centre));
    }

    private static Outcome Measure(Trial trial, Func<double, double> omega, Knot[] knots, LinearizedEstimate[][] tails, double centre)
    {
        LinearizedEstimate[] fine = Mixture(omega, tails);
        LinearizedEstimate[] coarse = Mixture(omega, [.. tails.Where((_, row) => knots[row].Coarse)]);

        double Bias(int k) => Means.BiasShare * (coarse[k].Value - fine[k].Value);
        double Share(LinearizedEstimate entry) => trial.MayAgree ? entry.Value / trial.Count : 0;
        LinearizedEstimate[] entries = [.. fine.Select((entry, k) => entry.With(new(Bias: Bias(k), Grain: Share(entry))).RoundedBy(SlopeAccuracy))];

        // The lower tail is the upper one of −Y, under the dual distortion.
        Point[] curve = [.. knots.Zip(tails, (knot, tail) => new Point(knot.Value, tail[0].Value))];
        Point[] mirrored = [.. curve.Skip(1).Reverse().Select(point => new Point(-point.Z, 1 - point.Survival))];
        double beyond = Beyond(omega, curve, Reach(trial, 1)) + Beyond(s => 1 - omega(1 - s), mirrored, Reach(trial, -1));

        // Each gradient is taken to miss the same share as the measure does.
        double size = Math.Abs(fine[0].Value) + trial.Derivation.Survey.Spread;
        double missing = Math.Min(beyond + (trial.MayAgree ? Grain(omega, curve, trial.Count) : 0), size);
        LinearizedEstimate risk = (centre + entries[0]).With(new(Rounding: QuantileSolver.Ulp(centre), Unseen: missing));
        LinearizedEstimate Widened(LinearizedEstimate entry) => missing > 0 ? entry.With(new(Unseen: Math.Abs(entry.Value) * missing / size)) : entry;
        return new Outcome([risk, .. entries.Skip(1).Select(Widened)]).NotingIf(beyond > 0.01 * size, Finding.WeightBeyondSample);
    }

    /// <summary>How many plain samples would reach as far into a tail as the trial's do.</summary>
    private static double Reach(Trial trial, int sign) => Math.Min(1e15, Math.Max(trial.Count, 1000 / trial.Survey.Rarest(sign)));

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
        // A limit that is seldom reached needs cells as thin as its chance.
        double least = trial.Survey.ServesIdleParameters ? Math.Max(trial.Survey.Measure.Rarest / Extreme, 1e-15) : 1;
        double End(int sign) => sign * Cloud.ScoreOf(Math.Min(0.5 / (Reach(trial, sign) + 1), least));
        (double lowest, double highest) = (End(-1), End(1));
        double Level(int k) => Cloud.NormalTail(-double.Lerp(lowest, highest, (double)k / count));
        Selection.Found[] found = [.. trial.OrderStatistics(Enumerable.Range(0, count + 1).Select(Level))
            .DistinctBy(one => one.Value).OrderBy(one => one.Value)];
        double range = found[^1].Value - found[0].Value;
        double Gap(double x) => Hair.InFormula(trial.Derivation.Survey.Spread + (1e-6 * range), x);

        List<Knot> knots = [new(found[0].Value - range - Gap(found[0].Value), Coarse: true)];
        for (int k = 0; k < found.Length; k++)
        {
            (double value, _, long ties) = found[k];
            if (ties >= OutputSurvey.FewestTies)
            {
                knots.Add(new(value - Gap(value), Coarse: true));
                knots.Add(new(value + Gap(value), Coarse: true));
            }
            else
            {
                knots.Add(new(value + Gap(value), Coarse: k % 2 == 0));
            }
        }

        return [.. knots.OrderBy(knot => knot.Value)];
    }

    /// <summary>
    /// Roughly what ∫ ω(S) dz misses beyond the sample. Far out, its parts over successive factors in S fall geometrically
    /// for both exponential and power tails, so two of them foretell the rest.
    /// </summary>
    private static double Beyond(Func<double, double> omega, Point[] curve, double count)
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
            LinearizedEstimate weight = mass.Value > 1e-13 * left[0].Value && mass.Value > 0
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
        double s = Math.Clamp(survival > 0 ? survival : 1e-7, 1e-100, 1 - 1e-7);
        double step = 1e-3 * Trial.Tail(s);
        return (omega(s + step) - omega(s - step)) / (2 * step);
    }

    /// <summary>A point of the fine grid, and whether the coarse grid has it too.</summary>
    private readonly record struct Knot(double Value, bool Coarse);

    /// <summary>A point of the curve P(Y &gt; z).</summary>
    private readonly record struct Point(double Z, double Survival);
}
