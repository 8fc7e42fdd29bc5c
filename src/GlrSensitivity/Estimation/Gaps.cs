using GlrSensitivity.Modeling;

namespace GlrSensitivity.Estimation;

/// <summary>
/// The delta method needs a density that changes little within a quantile's error. Beside a gap in the output's values it
/// does not, as at level 0.9 with a large risk of one chance in ten. Such rows carry an <see cref="Outcome.Doubt"/>.
/// </summary>
internal static class Gaps
{
    private const string Unchecked =
        "the density changes abruptly within sampling error of this level, so the error bars may be too small. "
        + "Use more samples, or another level.";

    private const string Edge =
        "the gradient changes abruptly within sampling error of this level, as it does at the edge of a gap or an atom. "
        + "The error bars cover both sides.";

    /// <summary>Where the levels beside a doubtful one lie, in multiples of its doubt.</summary>
    private static readonly int[] Offsets = [-2, -1, 1, 2];

    /// <summary>
    /// Works the doubtful rows out again from close by. <paramref name="compute"/> takes their indices and doubts.
    /// </summary>
    public static Outcome[] Closer(Outcome[] outcomes, Func<int[], double[], Outcome[]> compute)
    {
        int[] rows = [.. Enumerable.Range(0, outcomes.Length).Where(row => outcomes[row].Doubt > 0)];
        if (rows.Length > 0)
        {
            double[] doubts = Array.ConvertAll(rows, row => outcomes[row].Doubt);
            outcomes.Put(rows, compute(rows, doubts));
        }

        return outcomes;
    }

    /// <summary>
    /// The outcomes, with the error bars of those still in doubt widened where the levels beside them give other answers.
    /// </summary>
    public static Outcome[] Cover(Findings findings, double[] levels, Func<double[], Outcome[]> compute)
    {
        Outcome[] outcomes = compute(levels);
        return Closer(outcomes, (rows, doubts) =>
        {
            try
            {
                double[] nearby = [.. rows.SelectMany((row, i) => Offsets.Select(offset => levels[row] + (offset * doubts[i])))];
                Outcome[] beside = findings.Unrecorded(() => compute(nearby));
                return [.. rows.Zip(beside.Chunk(Offsets.Length), (row, four) => Widen(outcomes[row], four))];
            }
            catch (EstimationException)
            {
                return Array.ConvertAll(rows, row => outcomes[row].Noting(Unchecked));
            }
        });
    }

    private static Outcome Widen(Outcome outcome, Outcome[] beside)
    {
        (Noisy[] low, Noisy[] high) = (beside[1].Entries, beside[2].Entries);
        bool[] leaps = [.. low.Select((_, k) => Leaps(beside, k))];
        if (!leaps.Contains(true))
        {
            return outcome;
        }

        // A quantile is the smallest value that reaches its level, hence the lower side of a gap.
        bool gap = leaps[0];
        Outcome centre = gap ? beside[1] : outcome;
        Noisy Covering(Noisy entry, int k)
        {
            double furthest = Math.Max(Math.Abs(low[k].Value - entry.Value), Math.Abs(high[k].Value - entry.Value));
            return gap || leaps[k] ? entry.Within(furthest / 2) : entry;
        }

        Outcome widened = centre with { Entries = [.. centre.Entries.Select(Covering)] };
        return widened.Noting(gap ? GapNote(low[0].Value, high[0].Value) : Edge);
    }

    /// <summary>A smooth entry changes as much over the two outer steps as over the two inner ones.</summary>
    private static bool Leaps(Outcome[] beside, int k)
    {
        Noisy[] at = Array.ConvertAll(beside, other => other.Entries[k]);
        double inner = Math.Abs(at[2].Value - at[1].Value);
        double outer = Math.Abs(at[1].Value - at[0].Value) + Math.Abs(at[3].Value - at[2].Value);
        double noise = double.MaxNumber(0, Math.Max(at[1].SamplingError, at[2].SamplingError));
        double slight = k == 0 ? 0 : 1e-6 * Math.Abs(at[1].Value);
        return inner > (3 * outer) + (4 * noise) + slight + (16 * QuantileSolver.Ulp(at[1].Value));
    }

    private static string GapNote(double low, double high) =>
        "the level is within sampling error of a gap in the output's values, so the quantile may be anywhere "
        + $"from {Text.Number(low)} to {Text.Number(high)}, and a parameter may make it leap. "
        + "The error bars cover both sides; for a gradient, use a level clear of the gap.";
}
