using GlrSensitivity.Modeling;

namespace GlrSensitivity.Estimation;

/// <summary>
/// The delta method needs a density that changes little within a quantile's error. Beside a gap in the output's values it
/// does not, as at level 0.9 with a large risk of one chance in ten. Such rows carry an <see cref="Outcome.Doubt"/>.
/// </summary>
internal static class Gaps
{
    /// <summary>Works the doubtful rows out again from close by. <paramref name="compute"/> takes their indices and doubts.</summary>
    public static Outcome[] Closer(Outcome[] outcomes, Func<int[], double[], Outcome[]> compute)
    {
        int[] rows = Doubtful(outcomes);
        foreach ((int row, Outcome closer) in rows.Zip(rows.Length == 0 ? [] : compute(rows, Array.ConvertAll(rows, row => outcomes[row].Doubt))))
        {
            outcomes[row] = closer;
        }

        return outcomes;
    }

    /// <summary>The outcomes, with the error bars of those still in doubt widened where the levels beside them give other answers.</summary>
    public static Outcome[] Cover(Findings findings, double[] levels, Func<double[], Outcome[]> compute)
    {
        Outcome[] outcomes = compute(levels);
        return Closer(outcomes, (rows, doubts) =>
        {
            try
            {
                double[] beside = [.. rows.Zip(doubts).SelectMany(_ => new[] { -2, -1, 1, 2 }, (pair, steps) => levels[pair.First] + (steps * pair.Second))];
                return [.. rows.Zip(findings.Unrecorded(() => compute(beside)).Chunk(4), (row, four) => Widen(outcomes[row], four))];
            }
            catch (EstimationException)
            {
                return Array.ConvertAll(rows, row => outcomes[row].Noting("the density changes abruptly within sampling error of this level, so the error bars may be too small. Use more samples, or another level."));
            }
        });
    }

    private static int[] Doubtful(Outcome[] outcomes) => [.. Enumerable.Range(0, outcomes.Length).Where(row => outcomes[row].Doubt > 0)];

    private static Outcome Widen(Outcome outcome, Outcome[] beside)
    {
        // A smooth entry changes as much over the two outer steps as over the two inner ones.
        bool Leaps(int k)
        {
            Noisy[] at = Array.ConvertAll(beside, other => other.Entries[k]);
            double outer = Math.Abs(at[1].Value - at[0].Value) + Math.Abs(at[3].Value - at[2].Value), noise = double.MaxNumber(0, Math.Max(at[1].SamplingError, at[2].SamplingError));
            return Math.Abs(at[2].Value - at[1].Value) > (3 * outer) + (4 * noise) + (1e-6 * Math.Abs(at[1].Value) * Math.Sign(k)) + (16 * QuantileSolver.Ulp(at[1].Value));
        }

        // A quantile is the smallest value that reaches its level, hence the lower side of a gap.
        bool gap = Leaps(0);
        Noisy[] low = beside[1].Entries, high = beside[2].Entries;
        Outcome centre = gap ? beside[1] : outcome;
        return !Enumerable.Range(0, low.Length).Any(Leaps) ? outcome : (centre with
        {
            Entries = [.. centre.Entries.Select((entry, k) => gap || Leaps(k) ? entry.Within(Math.Max(Math.Abs(low[k].Value - entry.Value), Math.Abs(high[k].Value - entry.Value)) / 2) : entry)],
        }).Noting(gap
            ? $"the level is within sampling error of a gap in the output's values, so the quantile may be anywhere from {Text.Number(low[0].Value)} to {Text.Number(high[0].Value)}, and a parameter may make it leap. The error bars cover both sides; for a gradient, use a level clear of the gap."
            : "the gradient changes abruptly within sampling error of this level, as it does at the edge of a gap or an atom. The error bars cover both sides.");
    }
}
