namespace GlrSensitivity.Estimation;

/// <summary>A slope from differences over ever shorter steps, with an allowance for what the steps leave uncertain.</summary>
/// <param name="Estimate">The slope, for each unit of the step's multiple.</param>
/// <param name="Allowance">For curvature, and for a kink at which either side's slope would be right.</param>
internal readonly record struct Ladder(LinearizedEstimate Estimate, double Allowance)
{
    /// <summary>Two steps disagree if they differ by this many standard errors.</summary>
    private const double Disagreeing = 4;

    private const double Hinting = 2;

    /// <summary>Where there are only two steps, the slope over the longer, which is the less noisy and the more biased.</summary>
    public LinearizedEstimate? Coarsest { get; init; }

    /// <summary>The part of the allowance for a kink or a narrow feature, which shorter steps might resolve.</summary>
    public double Abrupt { get; init; }

    /// <summary>Of the steps that agree with all shorter ones (Lepski 1990), takes the one that leaves the least doubt.</summary>
    /// <param name="read">The statistic at a multiple of the step, given also the size of that rung.</param>
    /// <param name="rungs">The multiples, the longest first.</param>
    /// <param name="oneSided">Whether negative multiples are out of range.</param>
    public static Ladder Of(Func<double, double, LinearizedEstimate> read, double[] rungs, bool oneSided)
    {
        (LinearizedEstimate Slope, LinearizedEstimate Bend)[] all = Array.ConvertAll(rungs, rung =>
        {
            LinearizedEstimate above = read(rung, rung), at = read(0, rung), below = read(oneSided ? 0 : -rung, rung);
            return ((above - below) / (oneSided ? rung : 2 * rung), oneSided ? 0 : (above + below - (2 * at)) / (2 * rung));
        });
        static bool IsNoise(LinearizedEstimate gap) => Math.Abs(gap.Value) <= Disagreeing * gap.StandardError;

        // Curvature adds to the bend in proportion to the step, and a kink the same at every step.
        LinearizedEstimate Kink(int i) => ((rungs[i - 1] * all[i].Bend) - (rungs[i] * all[i - 1].Bend)) / (rungs[i - 1] - rungs[i]);

        Ladder At(int i)
        {
            LinearizedEstimate change = all[i].Slope - all[i - 1].Slope;

            // Smooth curvature leaves a third of the change. A feature narrower than the step leaves up to twice it.
            double abrupt = rungs.Length > 2 ? 2 * Math.Max(Math.Abs(change.Value) - change.StandardError, 0) : 0;

            // A leap just beside the point looks the same to all long steps, and only the next shorter one shows it.
            abrupt += i < rungs.Length - 1 && all[i].Slope - all[i + 1].Slope is var ahead ? 2 * Math.Max(Math.Abs(ahead.Value) - (Hinting * ahead.StandardError), 0) : 0;
            double curvature = abrupt + ((oneSided ? 1.5 : 0.5) * Math.Abs(change.Value));

            // Either side's slope is one kink from the middle, or two where the statistic is itself an average over the step.
            // A kink that a longer step shows stands until this one rules it out.
            double kink = Enumerable.Range(1, i).Select(Kink).Where(shown => !IsNoise(shown) && IsNoise(shown - Kink(i)))
                .Select(shown => Math.Abs(shown.Value) + shown.StandardError).LastOrDefault();
            return new(all[i].Slope, curvature + (2 * kink)) { Coarsest = rungs.Length == 2 ? all[0].Slope : null, Abrupt = abrupt + (2 * kink) };
        }

        int last = rungs.Length - 1;
        int longest = Enumerable.Range(1, last).First(i => Enumerable.Range(i, rungs.Length - i).All(j => IsNoise(all[i].Slope - all[j].Slope)));
        return longest == last && last > 1
            ? new(all[last].Slope, double.PositiveInfinity)
            : Enumerable.Range(longest, rungs.Length - longest).Select(At).MinBy(one => one.Allowance + (Disagreeing * one.Estimate.StandardError));
    }
}
