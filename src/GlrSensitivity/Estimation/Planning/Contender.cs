using GlrSensitivity.Methods;

namespace GlrSensitivity.Estimation;

/// <summary>A valid candidate with its results on the pilot.</summary>
/// <param name="Candidate">The estimator.</param>
/// <param name="Name">As the report puts it.</param>
/// <param name="Pilot">Its outcomes, in a few rows.</param>
/// <param name="Cost">Operations a sample. Clocks never decide, so that the choice repeats.</param>
/// <param name="Gain">How much further its variance is expected to fall from the pilot to the main run than another's.</param>
internal sealed record Contender(Candidate Candidate, string Name, Outcome[] Pilot, long Cost, double Gain = 1)
{
    /// <summary>Among the many entries that are compared, sound estimators stay within this many standard errors.</summary>
    private const double Agreeing = 7;

    /// <summary>A small pilot's ratios are biased, by up to about this share.</summary>
    private const double Slack = 1e-3;

    /// <summary>Of many derivatives, some act in too few samples for a pilot to meet. They are under this share of the largest.</summary>
    private const double Unmet = 0.1;

    public bool IsExact => !Candidate.IsBiased && Pilot.All(outcome => outcome.Entries.All(entry => entry.Deviations is null));

    public bool IsDistrusted => Enumerable.Range(0, Pilot.Length).Any(SawTooLittle);

    public bool IsWellSpread => Enumerable.Range(0, Pilot.Length).All(row => Distrust(row) < 2);

    /// <summary>Whether two estimators' results could be of the same numbers.</summary>
    public static bool Agree(IEnumerable<Outcome> first, IEnumerable<Outcome> second) => first.Zip(second)
        .Where(pair => pair.First.Doubt == 0 && pair.Second.Doubt == 0)
        .All(pair => Agree(pair.First.Entries, pair.Second.Entries));

    /// <summary>Whether so few samples carried the sum, or none, that its variance on the pilot says nothing.</summary>
    public bool SawTooLittle(int row) => Pilot[row].Peak > Outcome.HeavyPeak;

    /// <summary>A pilot understates a variance that rests on a few samples.</summary>
    public double Distrust(int row) => 1 + Math.Pow(Math.Min(Pilot[row].Peak, 2) / (Outcome.HeavyPeak / 2), 2);

    /// <summary>A kernel that blurs the density must be narrowed, and understates its errors until then.</summary>
    public double Narrowing(int row) => Math.Max(Math.Pow(Refinement.Blur(Pilot[row]), 2), 1);

    private static bool Agree(LinearizedEstimate[] first, LinearizedEstimate[] second)
    {
        double unmet = first.Length > Blend.MostJudgedAlone ? Unmet * first.Skip(2).Max(entry => Math.Abs(entry.Value)) : 0;
        return first.Zip(second).All(pair => !(Math.Abs(pair.First.Value - pair.Second.Value)
            > (Agreeing * double.Hypot(pair.First.StandardError, pair.Second.StandardError)) + (Slack * Math.Abs(pair.First.Value)) + unmet));
    }
}
