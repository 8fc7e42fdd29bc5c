namespace GlrSensitivity.Graphs;

/// <summary>Bounds on a node's values at the model's parameters.</summary>
/// <param name="Low">No value is below this.</param>
/// <param name="High">No value is above this.</param>
/// <param name="NeverZero">No point gives exactly zero.</param>
/// <param name="AlmostNeverZero">Zero has probability zero.</param>
internal readonly record struct Interval(double Low, double High, bool NeverZero, bool AlmostNeverZero)
{
    public static Interval All => new(double.NegativeInfinity, double.PositiveInfinity, false, false);

    /// <summary>+1 if no value is negative, −1 if none is positive, otherwise 0.</summary>
    public int Sign => Low >= 0 ? 1 : High <= 0 ? -1 : 0;

    public bool IsPositive => Low >= 0 && NeverZero;

    public static Interval Point(double value) => double.IsNaN(value) ? All : new(value, value, value != 0, value != 0);
}
