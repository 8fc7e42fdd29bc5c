using GlrSensitivity.Methods;

namespace GlrSensitivity.Estimation;

/// <summary>
/// The delta method needs a density that changes little within a quantile's error. Beside a gap in the output's values it
/// does not, as at level 0.9 with a large risk of one chance in ten. Such rows carry an <see cref="Outcome.Doubt"/>.
/// </summary>
internal static class Gaps
{
    /// <summary>A step of the quantile this many times its shortest one crosses a gap.</summary>
    private const double Leap = 10;

    /// <summary>Where the levels beside a doubtful one lie, in multiples of its doubt.</summary>
    private static readonly double[] Offsets = [-1, -0.5, 0.5, 1];

    /// <summary>
    /// The outcomes, with the error bars of those still in doubt widened where the levels beside them give other answers.
    /// </summary>
    public static Outcome[] Cover(Question question, Outcome[] outcomes, Func<Question, Outcome[]> compute) =>
        Outcome.Closer([.. outcomes], (rows, doubts) =>
        {
            try
            {
                double[] nearby = [.. rows.SelectMany((row, i) => Offsets.Select(offset => question.At[row] + (offset * doubts[i])))];
                Outcome[] beside = compute(question with { At = nearby });
                bool quantiles = question.Kind == Question.Family.Quantile;
                return [.. rows.Zip(beside.Chunk(Offsets.Length), (row, four) => Widen(outcomes[row], four, quantiles))];
            }
            catch (EstimationException)
            {
                return Array.ConvertAll(rows, row => outcomes[row].Noting(Finding.AbruptDensity(widened: false)));
            }
        });

    private static Outcome Widen(Outcome outcome, Outcome[] beside, bool isQuantile)
    {
        Outcome[] path = [.. beside[..2], outcome, .. beside[2..]];
        double[] steps = Steps(path, 0);
        bool bends = isQuantile && Bend(path, 0) > Noise(path, 0);
        if (bends && steps.Max() > Leap * steps.Min())
        {
            // A quantile is the smallest value that reaches its level, hence the lower side of a gap.
            Outcome edge = path[Array.FindIndex(steps, step => step > Leap / 2 * steps.Min())];
            (LinearizedEstimate[] first, LinearizedEstimate[] last) = (path[0].Entries, path[^1].Entries);
            LinearizedEstimate Covering(LinearizedEstimate entry, int k) =>
                entry.Reaching(Math.Max(Math.Abs(first[k].Value - entry.Value), Math.Abs(last[k].Value - entry.Value)));
            return (edge with { Entries = [.. edge.Entries.Select(Covering)] }).Noting(Finding.Gap(first[0].Value, last[0].Value));
        }

        // A gradient's steps are noisier than a quantile's, so on their own they must bend further.
        bool Widens(int k) => bends || (k > 0 && Bend(path, k) > 4 * Noise(path, k));
        double[] extra = [.. outcome.Entries.Select((_, k) => Widens(k) ? Bend(path, k) : 0)];
        return extra.Max() == 0
            ? outcome
            : (outcome with { Entries = [.. outcome.Entries.Zip(extra, (entry, bend) => entry.Reaching(bend))] }).Noting(Finding.AbruptDensity(widened: true));
    }

    /// <summary>How much entry k changes from each level to the next.</summary>
    private static double[] Steps(Outcome[] path, int k) =>
        [.. path.Zip(path.Skip(1), (from, to) => to.Entries[k].Value - from.Entries[k].Value)];

    /// <summary>How far the steps differ beyond a factor of two. The delta method takes them to be equal.</summary>
    private static double Bend(Outcome[] path, int k)
    {
        double[] steps = Steps(path, k);
        return Math.Max(steps.Max() - steps.Min() - steps.Min(Math.Abs), 0);
    }

    /// <summary>The smallest of an entry's errors along the path, as those inside a gap are huge.</summary>
    private static double Noise(Outcome[] path, int k)
    {
        double value = path[0].Entries[k].Value;
        double rounding = (k == 0 ? 0 : 1e-6 * Math.Abs(value)) + (16 * QuantileSolver.Ulp(value));
        IEnumerable<double> errors = path.Select(outcome => outcome.Entries[k].StandardError).Where(error => error > rounding);
        return rounding + errors.DefaultIfEmpty(0).Min();
    }
}
