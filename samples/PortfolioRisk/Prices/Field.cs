using System.Text.RegularExpressions;
using GlrSensitivity.Samples.Common.Reading;

namespace GlrSensitivity.Samples.PortfolioRisk.Prices;

/// <summary>One of an instrument's daily figures. Those before <see cref="Open"/> serve as its price, the best first.</summary>
internal enum Field
{
    AdjustedClose,
    Close,
    Last,
    Price,
    Open,
    High,
    Low,
    Other,
}

/// <summary>Reads English headings of fields, alone or joined to a ticker.</summary>
internal static partial class Fields
{
    private const string Names =
        @"((adj(usted)?|px)[\W_]*)?(close|closing|last|open|high|low|volume)([\W_]*price)?|adjusted|price";

    public static Field Named(string heading) => Filler().Replace(Row.Key(heading), "") switch
    {
        "adjclose" or "adjustedclose" or "adjusted" or "adj" or "closeadj" or "adjclosing" or "adjustedclosing" =>
            Field.AdjustedClose,
        "close" or "closing" or "closelast" => Field.Close,
        "last" or "nav" or "settle" => Field.Last,
        "" when Row.Key(heading).Any(char.IsLetter) => Field.Price,
        "open" or "opening" => Field.Open,
        "high" => Field.High,
        "low" => Field.Low,
        _ => Field.Other,
    };

    /// <summary>"AAA.Close" as a ticker and a field. The ticker is empty if the heading is not of that form.</summary>
    public static (string Ticker, string Field) FieldLast(string heading) => Parts(Suffixed().Match(heading));

    /// <summary>The same for "Close_AAA" and "('Close', 'AAA')".</summary>
    public static (string Ticker, string Field) FieldFirst(string heading) => Parts(Prefixed().Match(heading));

    private static (string, string) Parts(Match match) => (match.Groups["ticker"].Value, match.Groups["field"].Value);

    // Alpha Vantage numbers its headings.
    [GeneratedRegex("^[0-9]+|^px|price")]
    private static partial Regex Filler();

    [GeneratedRegex($"""^[('"]*(?<ticker>.+?)['",.:_/|(\s-]+(?<field>{Names})[)'"]*$""", RegexOptions.IgnoreCase)]
    private static partial Regex Suffixed();

    [GeneratedRegex($"""^[('"]*(?<field>{Names})['",.:_/|(\s-]+(?<ticker>.+?)[)'"]*$""", RegexOptions.IgnoreCase)]
    private static partial Regex Prefixed();
}
