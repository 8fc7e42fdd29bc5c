using Reading = GlrSensitivity.Estimation.EmpiricalLaw.Reading;

namespace GlrSensitivity.Estimation;

/// <summary>A slope from differences over ever shorter steps, with an allowance for what the steps leave uncertain.</summary>
/// <param name="Estimate">The slope, for each unit of the step's multiple.</param>
/// <param name="Allowance">For curvature, and for a kink at which either side's slope would be right.</param>
internal readonly record struct Ladder(LinearizedEstimate Estimate, double Allowance)
{
    /// <summary>Two steps disagree if they differ by this many standard errors.</summary>
    private const double Disagreeing = 4;

    /// <summary>Takes the longest step but one that agrees with all the shorter ones (Lepski 1990).</summary>
    /// <param name="read">The statistic at a multiple of the step, given also the size of that rung.</param>
    /// <param name="rungs">The multiples, the longest first.</param>
    /// <param name="oneSided">Whether negative multiples are out of range.</param>
    public static Ladder Of(Func<double, double, Reading> read, double[] rungs, bool oneSided)
    {
        (LinearizedEstimate Slope, LinearizedEstimate Bend)[] all = Array.ConvertAll(rungs, rung =>
        {
            (Reading up, Reading centre, Reading down) = (read(rung, rung), read(0, rung), read(oneSided ? 0 : -rung, rung));
            double scale = Math.Max(up.Scale, Math.Max(centre.Scale, down.Scale));
            LinearizedEstimate above = up.Scaled(scale), at = centre.Scaled(scale), below = down.Scaled(scale);
            return ((above - below) / (oneSided ? rung : 2 * rung), oneSided ? 0 : (above + below - (2 * at)) / (2 * rung));
        });
        bool Agree(int i, int j) => all[i].Slope - all[j].Slope is var gap && Math.Abs(gap.Value) <= Disagreeing * gap.StandardError;

        int chosen = Enumerable.Range(1, rungs.Length - 1).First(i => Enumerable.Range(i, rungs.Length - i).All(j => Agree(i, j)));
        (double fine, double coarse) = (rungs[chosen], rungs[chosen - 1]);

        // Curvature adds to the bend in proportion to the step, and a kink the same at every step.
        LinearizedEstimate kink = ((coarse * all[chosen].Bend) - (fine * all[chosen - 1].Bend)) / (coarse - fine);
        LinearizedEstimate change = all[chosen].Slope - all[chosen - 1].Slope;

        // Smooth curvature leaves a third of the change. A feature narrower than the step leaves up to twice it.
        double abrupt = rungs.Length > 2 ? 2 * Math.Max(Math.Abs(change.Value) - change.StandardError, 0) : 0;
        double curvature = chosen == rungs.Length - 1 && chosen > 1 ? double.PositiveInfinity : abrupt + ((oneSided ? 1.5 : 0.5) * Math.Abs(change.Value));

        // Either side's slope is one kink from the middle, or two where the statistic is itself an average over the step.
        bool hasKink = Math.Abs(kink.Value) > Disagreeing * kink.StandardError;
        return new(all[chosen].Slope, curvature + (hasKink ? 2 * (Math.Abs(kink.Value) + kink.StandardError) : 0));
    }
}
