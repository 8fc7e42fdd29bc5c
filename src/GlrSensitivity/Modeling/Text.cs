using System.Globalization;

namespace GlrSensitivity.Modeling;

/// <summary>Names and numbers as messages show them, in every culture alike.</summary>
internal static class Text
{
    public static string Number(double value) => value.ToString("G10", CultureInfo.InvariantCulture);

    public static string Count(double count) => count.ToString("N0", CultureInfo.InvariantCulture);

    /// <summary>A user's name, with control characters spelled out so that a terminal shows rather than obeys them.</summary>
    public static string Plain(string name) =>
        string.Concat(name.Select(c => char.IsControl(c) ? $"\\u{(int)c:x4}" : c.ToString()));

    public static string Name(string name) => $"'{Plain(name)}'";

    public static string Names(IEnumerable<string> names) => List(names.Select(Name));

    public static string List(IEnumerable<string> items, int most = 8)
    {
        string[] all = [.. items];
        if (all.Length == 0)
        {
            return "none";
        }

        string shown = string.Join(", ", all.Take(most));
        return all.Length > most ? $"{shown} and {Count(all.Length - most)} more" : shown;
    }
}
