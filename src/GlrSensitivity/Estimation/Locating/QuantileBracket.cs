using GlrSensitivity.Execution;

namespace GlrSensitivity.Estimation;

/// <summary>A quantile between two points beside it, which give the slopes of small corrections.</summary>
/// <param name="Below">The point below.</param>
/// <param name="At">The quantile.</param>
/// <param name="Above">The point above.</param>
/// <param name="Reach">How far off the two are meant to be, as a fraction of the tail's probability.</param>
internal readonly record struct QuantileBracket(double Below, double At, double Above, double Reach)
{
    private const double Widest = 0.4;
    private const double Usual = 0.08;

    /// <summary>Whether order statistics are spaced as under a density that changes little between them.</summary>
    public bool IsEven => Math.Max(At - Below, Above - At) <= (2.5 + (6 * Reach)) * Math.Min(At - Below, Above - At);

    /// <summary>
    /// How far the level of a quantile may be off, given the CDF there. Scrambles can agree and still be a few samples out.
    /// A tail of very few samples has a warning of its own, and is not looked into.
    /// </summary>
    public static double Doubt(Trial trial, double level, LinearizedEstimate cdf)
    {
        double most = Widest * Trial.Tail(level);
        if (cdf.Deviations is null)
        {
            return Math.Min(10 * QuantileSolver.Rounding(trial, level), most);
        }

        if (IsThin(trial, level))
        {
            return 0;
        }

        double noise = trial.HasErrors ? 4 * cdf.SamplingError : 0;
        return Math.Min(noise + (4 * trial.Grain(level)), most);
    }

    /// <summary>
    /// The order statistic of each level, between others. These are as close as <paramref name="doubts"/>, if given.
    /// </summary>
    public static QuantileBracket[] Ranked(Trial trial, double[] levels, bool sides, double[]? doubts = null)
    {
        double[] reaches = [.. levels.Select((level, row) => sides ? RankedReach(trial, level, doubts?[row]) : 0)];
        Selection.Found[] found = trial.OrderStatistics(levels.SelectMany((level, row) =>
        {
            double step = reaches[row] * Trial.Tail(level);
            return new[] { level - step, level, level + step };
        }));
        return [.. found.Chunk(3).Zip(reaches, (at, reach) => new QuantileBracket(at[0].Value, at[1].Value, at[2].Value, reach))];
    }

    /// <summary>
    /// A root of the smoothed CDF, with sides at least the doubt away. It has none inside a gap, where the density is as
    /// good as zero.
    /// </summary>
    public static QuantileBracket Solved(Trial trial, double level, double y, double density, double doubt, bool close)
    {
        double reach = Math.Max(doubt / Trial.Tail(level), close ? 0 : Usual / 2);
        double step = reach * Trial.Tail(level) / density;
        double[] seen = trial.Derivation.Survey.Values;
        double furthest = 100 * (Math.Abs(y - seen[0]) + Math.Abs(y - seen[^1]));
        step = step > 0 && step < furthest ? Math.Max(step, 4 * QuantileSolver.Ulp(y)) : 0;
        return new(y - step, y, y + step, reach);
    }

    /// <summary>
    /// Whether the density at a root accounts for the probability between its sides, and changes little across them.
    /// </summary>
    /// <param name="mass">That probability.</param>
    /// <param name="density">The density at the root.</param>
    /// <param name="noise">How far it may stray by chance, as a fraction.</param>
    /// <param name="growth">The density above over that below.</param>
    public bool Holds(double mass, double density, double noise, double growth)
    {
        bool accountsForMass = Math.Abs(Math.Log(mass / (density * (Above - Below)))) <= 0.2 + (3 * Reach * Reach) + noise;
        bool changesLittle = Math.Abs(Math.Log(growth)) <= Math.Max(0.3, 5 * Reach) + noise;
        return double.IsPositiveInfinity(noise) || (accountsForMass && changesLittle);
    }

    private static double RankedReach(Trial trial, double level, double? doubt)
    {
        if (doubt is not null)
        {
            return doubt.Value / Trial.Tail(level);
        }

        // Three standard errors of independent points, so that a gap within the error lies between the sides.
        double byError = IsThin(trial, level) ? 0 : 3 * Math.Sqrt(level * (1 - level) * trial.Grain(level)) / Trial.Tail(level);
        return Math.Clamp(byError, Usual, Widest);
    }

    private static bool IsThin(Trial trial, double level) => trial.TailSamples(level) < Trial.FewestTailSamples;
}
