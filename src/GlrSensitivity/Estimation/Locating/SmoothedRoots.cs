using GlrSensitivity.Execution;
using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;
using Root = GlrSensitivity.Estimation.QuantileSolver.Root;

namespace GlrSensitivity.Estimation;

/// <summary>Places quantiles at the roots of the smoothed CDF, and checks that they can be relied on.</summary>
internal static class SmoothedRoots
{
    /// <summary>
    /// The roots, and the query's means at them. If a step that was trusted falls short, all are solved again with care.
    /// </summary>
    public static (QuantileBracket[] Places, Means Means) Find(
        Trial trial, Sample sample, Formulas formulas, Means.Query query, double[] levels, double[]? doubts)
    {
        double[]? within = doubts;
        while (true)
        {
            Root[] roots = QuantileSolver.Solve(trial, sample, formulas, levels, verify: false, within);
            Means means = query.Run(trial.Model, sample, Array.ConvertAll(roots, root => root.Y));
            for (int row = 0; row < roots.Length; row++)
            {
                roots[row] = roots[row] with { Cdf = means[row, formulas.Value], Density = means.Derivative(row, formulas, 0) };
            }

            double[] rowDoubts = doubts ?? [.. levels.Zip(roots, (level, root) => QuantileBracket.Doubt(trial, level, root.Cdf))];

            double grain = formulas.IsRandom && (trial.HasErrors || within is not null) ? 4.0 / trial.Count : 0;
            int missed = Enumerable.Range(0, levels.Length)
                .FirstOrDefault(row => !Landed(trial, levels[row], roots[row], grain), -1);
            if (missed < 0)
            {
                // The sides also span the last Newton step, which must not cross an atom or a gap unseen.
                double Span(int row) => rowDoubts[row] + Math.Abs(roots[row].Cdf.Value - levels[row]);
                QuantileBracket Around(Root root, int row) =>
                    QuantileBracket.Solved(trial, levels[row], root.Y, root.Density.Value, Span(row), close: doubts is not null);
                return ([.. roots.Select(Around)], means);
            }

            if (within is not null)
            {
                throw Quantiles.NoGradient(levels[missed], roots[missed].Y, "CDF jumps");
            }

            within = rowDoubts;
        }
    }

    /// <summary>
    /// Smoothing rearranges comparisons, which can break an exact tie the other way. A plain count shows if it has.
    /// </summary>
    public static void CheckAgainstCounts(Trial trial, QuantileBracket[] places, Means smoothed, Node smoothedCdf)
    {
        Node count = Algebra.Indicator(trial.Derivation.Event);
        if (!Cone.Random(trial.Model.Y).Exists(node => node.Op == Op.Less))
        {
            return;
        }

        Means plain = new Means.Query([count]).Run(trial.Model, trial.Sample, Array.ConvertAll(places, place => place.At));
        foreach ((int row, QuantileBracket place) in places.Index())
        {
            double cdf = smoothed[row, smoothedCdf].Value;
            double counted = plain[row, count].Value;
            double standardError = Math.Sqrt(Math.Abs(cdf * (1 - cdf)) / trial.Count);
            if (Math.Abs(counted - cdf) > (8 * standardError) + (10.0 / trial.Count))
            {
                throw new EstimationException(
                    $"At {Text.Number(place.At)} the smoothed CDF is {Text.Number(cdf)}, but a plain count gives "
                    + $"{Text.Number(counted)}. A comparison in the model may be decided by rounding; move it off the tie.");
            }
        }
    }

    private static bool Landed(Trial trial, double level, Root root, double grain)
    {
        double error = root.Cdf.SamplingError;
        double noise = error > 0 ? 5 * error : 0;
        double resolution = 4 * QuantileSolver.Ulp(root.Y) * root.Density.Value;
        return QuantileSolver.OneStepAway(root.Cdf, level, trial)
            || Math.Abs(root.Cdf.Value - level) <= noise + grain + (10 * QuantileSolver.Rounding(level)) + resolution;
    }
}
