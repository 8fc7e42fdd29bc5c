using GlrSensitivity.Execution;
using GlrSensitivity.Methods;
using Root = GlrSensitivity.Estimation.QuantileSolver.Root;

namespace GlrSensitivity.Estimation;

/// <summary>Places quantiles at the roots of the smoothed CDF.</summary>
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
            Means means = trial.Run(query, sample, Array.ConvertAll(roots, root => root.Y));
            for (int row = 0; row < roots.Length; row++)
            {
                roots[row] = roots[row] with { Cdf = means[row, formulas.Value], Density = means.Derivative(row, formulas, 0) };
            }

            double[] rowDoubts = doubts ?? [.. levels.Zip(roots, (level, root) => QuantileBracket.Doubt(trial, level, root.Cdf))];

            double grains = formulas.IsRandom && (trial.HasErrors || within is not null) ? 4 : 0;
            int missed = Enumerable.Range(0, levels.Length)
                .FirstOrDefault(row => !Landed(trial, levels[row], roots[row], grains * trial.Grain(levels[row])), -1);
            if (missed < 0)
            {
                // The sides also span the last Newton step, which must not cross an atom or a gap unseen.
                double Span(int row) => rowDoubts[row] + Math.Abs(roots[row].Cdf.Value - trial.Aim(levels[row]));
                QuantileBracket Around(Root root, int row) =>
                    QuantileBracket.Solved(trial, levels[row], root.Y, root.Density.Value, Span(row), close: doubts is not null);
                return ([.. roots.Select(Around)], means);
            }

            if (within is not null)
            {
                throw QuantileSolver.NoGradient(levels[missed], roots[missed].Y, "CDF jumps");
            }

            within = rowDoubts;
        }
    }

    private static bool Landed(Trial trial, double level, Root root, double grain)
    {
        double error = root.Cdf.SamplingError;
        double noise = error > 0 ? 5 * error : 0;
        double resolution = 4 * QuantileSolver.Ulp(root.Y) * root.Density.Value;
        return QuantileSolver.OneStepAway(root.Cdf, level, trial)
            || Math.Abs(root.Cdf.Value - trial.Aim(level)) <= noise + grain + (10 * QuantileSolver.Rounding(trial, level)) + resolution;
    }
}
