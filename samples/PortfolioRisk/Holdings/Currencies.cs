using System.Text.RegularExpressions;
using GlrSensitivity.Samples.Common.Reading;
using static GlrSensitivity.Samples.Common.Reading.InputException;

namespace GlrSensitivity.Samples.PortfolioRisk.Holdings;

/// <summary>Finds currencies in headings and cells, and refuses to add up different ones.</summary>
internal static partial class Currencies
{
    private const string Codes =
        "USD|EUR|GBP|JPY|CHF|CAD|AUD|NZD|CNY|RMB|HKD|SGD|INR|KRW|TWD|SEK|NOK|DKK|PLN|CZK|HUF|TRY|ILS|AED|BRL|MXN|ZAR";

    public static bool IsCode(string text) => Code().Match(text) is { Length: > 0 } code && code.Length == text.Length;

    public static string Strip(string text) => Currency().Replace(text, "").Trim();

    /// <summary>Whether the heading, or else every cell, names a currency.</summary>
    public static bool Shown(Table table, int column) =>
        Currency().IsMatch(table.Header[column]) || table.Rows.All(row => Currency().IsMatch(row[column]));

    public static void CheckOne(Table table, int column)
    {
        // A column of currencies says where each asset trades. It describes the values only if they name no currency themselves.
        int currencies = Shown(table, column) ? -1 : table.Header.Find(["currency", "ccy", "curr", "currencycode"]);
        Check(table, table.Rows.Prepend(table.Header).Select(row => (row, Sign().Match(row[column]).Value)));
        Check(table, table.Rows.Select(row => (row, Code().Match(row[column]).Value.ToUpperInvariant())));
        Check(table, table.Rows.Select(row => (row, row[currencies].ToUpperInvariant())));
    }

    private static void Check(Table table, IEnumerable<(Row Row, string Currency)> marks)
    {
        var currencies = marks.Where(mark => mark.Currency.Length > 0).DistinctBy(mark => mark.Currency).ToList();
        if (currencies is [var first, var second, ..])
        {
            throw table.Error(second.Row,
                $"this holding is in {Quote(second.Currency)}, but row {first.Row.Number} is in {Quote(first.Currency)}. "
                + "Give every value in one currency, and name it in the heading, as in \"value (USD)\".");
        }
    }

    [GeneratedRegex(@"\p{Sc}")]
    private static partial Regex Sign();

    [GeneratedRegex(Codes, RegexOptions.IgnoreCase)]
    private static partial Regex Code();

    [GeneratedRegex(
        $@"(\bin\s+)?((\b(US|AU?|CA?|HK|NZ|SG?|R))?\p{{Sc}}"
        + $@"|(?<!\p{{L}})({Codes}|dollars|euros?|base(\s+(currency|ccy))?)(?!\p{{L}}))",
        RegexOptions.IgnoreCase)]
    private static partial Regex Currency();
}
