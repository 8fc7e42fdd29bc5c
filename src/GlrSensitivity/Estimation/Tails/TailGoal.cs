namespace GlrSensitivity.Estimation;

/// <summary>An event {depth &gt; threshold} that a sampling measure must serve. The depth is the output, or for a lower tail its negative.</summary>
/// <param name="Threshold">Given, or for a level a first guess.</param>
/// <param name="Probability">Given for a level, or else a first guess.</param>
/// <param name="IsLevel">Which of the two is given.</param>
/// <param name="Averages">Whether the output is averaged over the event, so that its far parts count for more.</param>
internal sealed record TailGoal(double Threshold, double Probability, bool IsLevel, bool Averages = false)
{
    public static TailGoal AtLevel(double tail, bool averages = false) => new(double.NaN, tail, IsLevel: true, averages);

    /// <summary>{Y &gt; y} for a sign of 1, and {Y ≤ y} for one of −1.</summary>
    public static TailGoal AtPoint(double y, int sign) => new(sign > 0 ? y : Math.BitDecrement(-y), double.NaN, IsLevel: false);
}
