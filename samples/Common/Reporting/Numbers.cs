using System.Globalization;

namespace GlrSensitivity.Samples.Common.Reporting;

/// <summary>Writes numbers the same way on every machine.</summary>
public static class Numbers
{
    public static string Fixed(double value, int decimals) =>
        (Math.Round(value, decimals) + 0.0).ToString($"N{decimals}", CultureInfo.InvariantCulture);

    public static string Percent(double fraction) =>
        (100 * fraction).ToString("0.##########", CultureInfo.InvariantCulture) + "%";

    /// <summary>As in "1 task" and "1,200 tasks".</summary>
    public static string Count(int count, string noun) => $"{Fixed(count, 0)} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>The decimals that show <paramref name="value"/> to so many significant digits.</summary>
    public static int Decimals(double value, int digits) =>
        value == 0 ? 0 : Math.Clamp(digits - 1 - (int)Math.Floor(Math.Log10(Math.Abs(value))), 0, 12);
}
