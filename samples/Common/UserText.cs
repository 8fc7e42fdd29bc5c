using System.Globalization;
using System.Text;

namespace GlrSensitivity.Samples.Common;

/// <summary>Makes text from a user's file fit to show.</summary>
public static class UserText
{
    /// <summary>One line, free of characters that would steer a terminal, reorder a line or break XML.</summary>
    public static string Printable(string text)
    {
        var result = new StringBuilder(text.Length);
        foreach (Rune rune in text.EnumerateRunes())
        {
            if (rune.Value is '\t' or '\n' or '\r' or 0x2028 or 0x2029)
            {
                result.Append(' ');
            }
            else if (Rune.IsControl(rune) || ChangesDirection(rune) || rune.Value is 0xFFFE or 0xFFFF)
            {
                result.Append('\uFFFD');
            }
            else
            {
                result.Append(rune.ToString());
            }
        }

        return result.ToString();
    }

    /// <summary>At most <paramref name="length"/> characters as a reader counts them.</summary>
    public static string Shorten(string text, int length)
    {
        var info = new StringInfo(text);
        return info.LengthInTextElements <= length ? text : info.SubstringByTextElements(0, length - 1) + "…";
    }

    /// <summary>The first few items, and how many more there are.</summary>
    public static string List(IReadOnlyCollection<string> items, int limit = 8) =>
        string.Join(", ", items.Take(limit).Select(item => Shorten(item, 40)))
        + (items.Count > limit ? $" and {items.Count - limit} more" : "");

    private static bool ChangesDirection(Rune rune) => rune.Value is (>= 0x202A and <= 0x202E) or (>= 0x2066 and <= 0x2069);
}
