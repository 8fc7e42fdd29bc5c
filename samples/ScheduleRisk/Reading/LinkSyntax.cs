using System.Text.RegularExpressions;
using GlrSensitivity.Samples.Common.Reading;

namespace GlrSensitivity.Samples.ScheduleRisk.Reading;

/// <summary>A link as a cell gives it. Its id is the whole of any text that could not be understood.</summary>
internal sealed record WrittenLink(string Id, LinkType? Type = null, string Lag = "");

/// <summary>Splits a cell such as "1, 2SS+3 days" into links to known ids.</summary>
internal sealed partial class LinkSyntax(IEnumerable<string> ids)
{
    private const int EnglishSpellings = 4;

    // English, then Microsoft Project's German, French, Spanish and Portuguese, in the order of LinkType.
    private static readonly string[][] Types =
    [
        ["fs", "finishtostart", "finishstart", "prfs", "ea", "fd", "fc", "ti"],
        ["ss", "starttostart", "startstart", "prss", "aa", "dd", "cc", "ii"],
        ["ff", "finishtofinish", "finishfinish", "prff", "ee", "tt"],
        ["sf", "starttofinish", "startfinish", "prsf", "ae", "df", "cf", "it"],
    ];

    private readonly ILookup<string, string> _ids =
        ids.Where(text => text.Length > 0).Distinct().ToLookup(text => text, StringComparer.OrdinalIgnoreCase);

    /// <summary>The type that a cell of its own names.</summary>
    public static LinkType? TypeNamed(string text) => TypeNamed(text, EnglishSpellings);

    /// <summary>The id as its own row spells it, or null.</summary>
    public string? Known(string text) => _ids[text].Count() switch
    {
        // A column of whole numbers with gaps comes back from pandas as 1.0, 2.0.
        0 when text is [.. var whole, '.', '0'] && _ids.Contains(whole) => whole,
        0 => _ids[text + ".0"].FirstOrDefault(),
        1 => _ids[text].First(),
        _ => text,
    };

    public bool IsKnown(WrittenLink link) => Known(link.Id) is not null;

    /// <summary>Whether the text has at least one link, and all are to known ids.</summary>
    public bool ListsIds(string text) => Split(text).Any() && Split(text).All(IsKnown);

    // Ids may themselves hold spaces or commas, so text is split only as far as it must be to give known ids.
    public IEnumerable<WrittenLink> Split(string text)
    {
        if (Whole(text) is { } link)
        {
            return [link];
        }

        if (None().IsMatch(text))
        {
            return [];
        }

        if (Wrapped().Match(text) is { Success: true } wrapped)
        {
            return Split(wrapped.Groups["inner"].Value.Trim());
        }

        // From the surest to the likeliest to be part of an id.
        foreach (Regex separator in (Regex[])[Semicolon(), Comma(), Conjunction(), Space()])
        {
            if (separator.Split(text) is { Length: > 1 } parts)
            {
                return parts.SelectMany(part => Split(part.Trim()));
            }
        }

        // Textbooks write A-B, A+B and AB. Between numbers these could be a range, a lag or another id.
        string[] letters = text.IndexOfAny(['-', '+']) > 0 ? text.Split('-', '+') : [.. text.Select(c => $"{c}")];
        bool areLetters = letters.All(part => part is [var c, ..] && char.IsLetter(c) && Known(part) is not null);
        bool mayBeJoined = text.IndexOfAny(['-', '+']) > 0 || _ids.All(id => id.Key.Length == 1);
        return areLetters && mayBeJoined ? letters.SelectMany(Split) : [new WrittenLink(text)];
    }

    private static LinkType? TypeNamed(string text, int spellings) =>
        Array.FindIndex(Types, names => names.Take(spellings).Contains(Row.Key(text))) is >= 0 and var type
            ? (LinkType)type
            : null;

    private WrittenLink? Whole(string text)
    {
        if (Known(text) is { } id)
        {
            return new WrittenLink(id);
        }

        // The longest id wins, so that 12FS is not task 1.
        for (int length = Math.Min(text.Length - 1, 200); length > 0; length--)
        {
            if (Suffix().Match(text, length) is not { Success: true } suffix || Known(text[..length]) is not { } linked)
            {
                continue;
            }

            string code = suffix.Groups["type"].Value, lag = suffix.Groups["lag"].Value;
            bool hasUnit = suffix.Groups["unit"].Success;
            LinkType? type = TypeNamed(code, int.MaxValue);

            // With neither a type nor a unit, 1+2 and 1-2 may list two tasks. AFD may list three.
            bool isPlainLag = code.Length == 0 && lag is ['+' or '-', .. var amount] && (hasUnit || Known(amount.Trim()) is null)
                && (hasUnit || lag[0] == '+');
            bool mayBeLetters = TypeNamed(code) is null && !char.IsDigit(linked[^1]);
            if ((type is not null && !mayBeLetters) || isPlainLag)
            {
                return new WrittenLink(linked, type, lag);
            }
        }

        return null;
    }

    [GeneratedRegex(@"^([-–—_/.∅]*|none|nil|null|nan|n/a|na|0|0\.0|\[\]|start|no predecessors?)$", RegexOptions.IgnoreCase)]
    private static partial Regex None();

    [GeneratedRegex("""^(\[(?<inner>.*)\]|\{(?<inner>.*)\}|\((?<inner>[^()]*)\)|'(?<inner>[^']*)'|"(?<inner>[^"]*)")$""")]
    private static partial Regex Wrapped();

    [GeneratedRegex(@"[;|\n]")]
    private static partial Regex Semicolon();

    [GeneratedRegex("[,，、]")]
    private static partial Regex Comma();

    [GeneratedRegex(@"[&/]|\sand\s", RegexOptions.IgnoreCase)]
    private static partial Regex Conjunction();

    // Not the spaces within "1 FS + 2 days".
    [GeneratedRegex(@"(?<![-+\s])\s+(?![-+(\s]|(fs|ss|ff|sf|days?|weeks?|wks?|hours?|hrs?)\b)", RegexOptions.IgnoreCase)]
    private static partial Regex Space();

    // What follows the id in 3FS+2 days, A1000: SS 2, B(FF-1) and 3-SS=P2D.
    // A decimal comma needs a unit, or it may end the link.
    [GeneratedRegex(
        """
        \G [\s:(\[]* (-? (?<type>[a-z]{2}))? ([\s:]* | =P)
        (?<lag> [-+\u2212]? \s* [0-9]+ (\.[0-9]+ | ,[0-9]+ (?=\s*[\p{L}%]))? \s* (?<unit> % | (?!fs|ss|ff|sf)\p{L}+ [.?]?)? )?
        [\s)\]]* $
        """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Suffix();
}
