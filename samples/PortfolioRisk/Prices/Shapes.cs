using MathNet.Numerics.Statistics;

namespace GlrSensitivity.Samples.PortfolioRisk.Prices;

/// <summary>Tests of what a column's values look like, in order of date. NaN is a missing value.</summary>
internal static class Shapes
{
    // Below this many values, chance alone passes these tests too often.
    private const int Enough = 20;

    // A day's range is about 2.4 typical moves for a random walk. Two different stocks are seldom within 10 for long.
    private const double WidestRange = 10;

    /// <summary>Returns change sign about every other day. A price with a wrong sign does so once or twice.</summary>
    public static bool AreReturns(double[] values)
    {
        double[] moves = [.. values.Where(value => double.IsFinite(value) && value != 0)];
        int changes = moves.Zip(moves.Skip(1)).Count(pair => pair.First * pair.Second < 0);
        return changes >= 3 && changes >= 0.15 * moves.Length;
    }

    /// <summary>
    /// Whether each value is new, not a step from the last. A step's variance is then twice that of the values, and for a
    /// random walk of n steps it is about 6 / n of it.
    /// </summary>
    public static bool ForgetsYesterday(double[] values, double leastRatio)
    {
        double[] logs = Logs(values);
        return logs.Length >= Enough && Steps(logs).Variance() > leastRatio * logs.Variance() && TypicalMove(values) > 0;
    }

    /// <summary>Whether places between 0 and 1 are drawn afresh each day, from much of that range.</summary>
    public static bool Roams(double[] places)
    {
        places = [.. places.Where(double.IsFinite)];
        double[] steps = Steps(places);
        return steps.Select(Math.Abs).Mean() > 0.12 && steps.Variance() > 1.2 * places.Variance();
    }

    /// <summary>Whether a series stays near another, and moves by far less each day.</summary>
    public static bool IsSmoothed(double[] values, double[] original) =>
        AreClose(values, original, TypicalMove(original)) && TypicalMove(values) < 0.6 * TypicalMove(original);

    /// <summary>Volumes jump by a tenth or more on most days, and go nowhere.</summary>
    public static bool AreVolumes(double[] values) => TypicalMove(values) > 0.1 && ForgetsYesterday(values, leastRatio: 0.3);

    /// <summary>The median size of a log return, among those that are not zero.</summary>
    public static double TypicalMove(double[] values) =>
        Steps(Logs(values)).Where(step => step != 0).Select(Math.Abs).DefaultIfEmpty(0).Median();

    /// <summary>Whether nearly every value lies between its low and its high. Real files have a few bad rows.</summary>
    public static bool IsBetween(double[] low, double[] values, double[] high)
    {
        int outside = 0, inside = 0;
        for (int t = 0; t < values.Length && 20 * outside <= values.Length; t++)
        {
            if (low[t] > 0 && values[t] > 0 && high[t] > 0)
            {
                _ = low[t] <= values[t] && values[t] <= high[t] ? inside++ : outside++;
            }
        }

        return inside > 0 && 20 * outside <= inside + outside;
    }

    /// <summary>Whether two series stay as close as one instrument's prices on one day do.</summary>
    public static bool AreClose(double[] a, double[] b, double typicalMove) =>
        LogRatios(a, b).Select(Math.Abs).DefaultIfEmpty(double.PositiveInfinity).Median() <= WidestRange * typicalMove;

    /// <summary>A series adjusted for dividends has the same return as the original on most days, but for rounding.</summary>
    public static bool IsAdjusted(double[] adjusted, double[] close)
    {
        double[] ratios = LogRatios(adjusted, close);
        return ratios.Length > 2 && ratios.Any(ratio => ratio != 0)
            && Steps(ratios).Select(Math.Abs).Median() < 0.05 * TypicalMove(close);
    }

    /// <summary>Whether, of two such series, the first is the adjusted one. The two end at about the same price.</summary>
    public static bool Adjusts(double[] adjusted, double[] close)
    {
        double[] ratios = LogRatios(adjusted, close);
        if (!IsAdjusted(adjusted, close) || Math.Abs(ratios[^1]) > 0.5)
        {
            return false;
        }

        // Adjusting removes a split's jump. For dividends, it lowers the past.
        bool hasSplit = Steps(ratios).Any(step => Math.Abs(step) > 0.1);
        return hasSplit ? Steps(Logs(adjusted)).Variance() < Steps(Logs(close)).Variance() : ratios[0] < ratios[^1] - 1e-3;
    }

    /// <summary>The mean distance from yesterday's <paramref name="close"/> to today's <paramref name="open"/>.</summary>
    public static double OvernightGap(double[] open, double[] close) =>
        LogRatios(open[1..], close[..^1]).Select(Math.Abs).DefaultIfEmpty(0).Average();

    private static double[] Logs(double[] values) => [.. values.Where(value => value > 0).Select(value => Math.Log(value))];

    private static double[] Steps(double[] values) => [.. values.Zip(values.Skip(1), (before, after) => after - before)];

    private static double[] LogRatios(double[] a, double[] b) => [.. a.Zip(b, (x, y) => Math.Log(x / y)).Where(double.IsFinite)];
}
