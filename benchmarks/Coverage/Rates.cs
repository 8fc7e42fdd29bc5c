namespace GlrSensitivity.Coverage;

/// <summary>Shows coverage rates, in bold where they miss the study's bar.</summary>
internal static class Rates
{
    private const double Lowest = 0.87, HighestForRegions = 0.94;

    public static string Caption(int repeats)
    {
        double error = 100 * Math.Sqrt(0.9 * 0.1 / repeats);
        return $"Percent of {repeats:N0} runs; a true rate of 90 is measured with a standard error of {error:F1}.";
    }

    public static string OfInterval(double rate) => Show(rate, rate >= Lowest);

    public static string OfRegion(double rate) => Show(rate, rate is >= Lowest and <= HighestForRegions);

    private static string Show(double rate, bool passes) => passes ? $"{100 * rate:F1}" : $"**{100 * rate:F1}**";
}
