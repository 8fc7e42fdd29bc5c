using System.Text.RegularExpressions;
using GlrSensitivity.Samples.Common.Reading;

namespace GlrSensitivity.Samples.PortfolioRisk.Holdings;

/// <summary>What a column says of each holding's size, in the order in which columns are preferred.</summary>
internal enum Measure
{
    Value,
    Shares,

    /// <summary>A value in thousands or in some other unit.</summary>
    Scaled,

    /// <summary>Either a value or a number of shares.</summary>
    Doubtful,
    Weight,
    None,
}

/// <summary>Reads the heading of a column of sizes.</summary>
internal static partial class SizeHeadings
{
    private static readonly string[] Doubtful = ["amount", "holding", "holdings", "position"];
    private static readonly string[] Values =
        ["marketvalue", "marketval", "mktvalue", "mktval", "currentvalue", "positionvalue", "value", "exposure", "notional"];

    /// <summary>The measure, and a rank that is lower for a surer heading.</summary>
    public static (Measure Measure, int Rank) Read(string heading)
    {
        string bare = Currencies.Strip(heading), key = Row.Key(bare), words = Row.Phrase(bare);
        int rank = Array.IndexOf([.. Values, .. Doubtful], key);
        bool isDoubtful = Doubtful.Contains(key), isValue = !isDoubtful && (rank >= 0 || ValueWord().IsMatch(words));
        rank = rank >= 0 && !isDoubtful ? rank : Values.Length + words.Length;
        if (OtherQuantity().IsMatch(words))
        {
            return (Measure.None, rank);
        }

        if (WeightWord().IsMatch(words) || (Proportions.SaysPercent(bare) && (isValue || isDoubtful || Whole().IsMatch(words))))
        {
            return (Measure.Weight, rank);
        }

        // Whatever else stands in brackets may be a scale or a unit: (000), (m). A broker may also spell the heading out there.
        string bracket = Bracket().Match(bare).Groups[1].Value;
        bool isPlain = !Scale().IsMatch(heading) && (Harmless().IsMatch(bracket) || Values.Contains(Row.Key(bracket)));
        Measure measure = isValue ? Measure.Value
            : SharesWord().IsMatch(words) ? Measure.Shares
            : isDoubtful ? Measure.Doubtful
            : Measure.None;
        bool isScaled = measure == Measure.Shares ? Scale().IsMatch(heading) : measure != Measure.None && !isPlain;
        return (isScaled ? Measure.Scaled : measure, rank);
    }

    [GeneratedRegex(@"\b(thousands?|millions?)\b|[\p{Sc}'(x]\s*1?,?000s?\b|\p{Sc}\s*(k|m|mm|mn|bn)\b|[ _](k|mm|mn|bn)$",
        RegexOptions.IgnoreCase)]
    public static partial Regex Scale();

    [GeneratedRegex(@"\b(value|val|valuation|mv)\b")]
    private static partial Regex ValueWord();

    [GeneratedRegex(@"\b(shares|quantity|qty|units)\b")]
    private static partial Regex SharesWord();

    [GeneratedRegex(@"^w$|\b(weights?|weighting|wt|wgt|allocation|alloc|proportion|fraction)\b")]
    private static partial Regex WeightWord();

    [GeneratedRegex(@"^(pct|percent|percentage|)$|\b(portfolio|account|acct|assets|fund|total|nav)\b")]
    private static partial Regex Whole();

    [GeneratedRegex(
        @"\b(cost|book|purchase|buy|bought|invested|initial|par|face|change|chg|chng|gain|loss|profit|pnl|return|yield|price|per"
        + @"|prev|previous|beginning|opening|outstanding|average|avg|date|day|unrealized|unrealised)\b")]
    private static partial Regex OtherQuantity();

    [GeneratedRegex(@"[(\[]([^)\]]*)")]
    private static partial Regex Bracket();

    [GeneratedRegex(@"^\s*(net|currency|as of [^,;]*)?\s*$", RegexOptions.IgnoreCase)]
    private static partial Regex Harmless();
}
