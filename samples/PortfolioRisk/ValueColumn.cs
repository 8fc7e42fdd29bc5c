using System.Text.RegularExpressions;
using GlrSensitivity.Samples.Common.Reading;
using static GlrSensitivity.Samples.Common.Reading.InputException;

namespace GlrSensitivity.Samples.PortfolioRisk;

/// <summary>Finds the column of market values, and checks that they are whole units of one currency.</summary>
internal sealed partial class ValueColumn
{
    private const string Remedy = "Give each holding's market value in whole units of one currency, under the heading \"value\".";

    // These often head a number of shares.
    private static readonly string[] Doubtful = ["amount", "holding", "holdings", "position"];
    private static readonly string[] Headings =
    [
        "marketvalue", "marketval", "mktvalue", "mktval", "currentvalue", "positionvalue", "value", "exposure", "notional",
        .. Doubtful,
    ];

    private readonly List<string> _warnings = [];

    public ValueColumn(Table table, TextFile file)
    {
        Row header = table.Header;
        Index = Find(table);
        string heading = header[Index];
        bool showsCurrency = Currency().IsMatch(heading) || table.Rows.All(row => Sign().IsMatch(row[Index]));
        if (!showsCurrency && Doubtful.Contains(Key(heading)))
        {
            string doubt = $"{Quote(heading)} may be a number of shares";
            if (table.Columns(PriceOrValue().IsMatch) is [var other, ..])
            {
                throw table.Error(header, $"beside {Quote(header[other])}, {doubt}. {Remedy}");
            }

            _warnings.Add($"{doubt}, but was read as market value. {Remedy}");
        }

        string title = string.Join('\n', file.Text.Split('\n').Take(header.Number - 1));
        Match scale = Scale().Match(title);
        if (scale.Success)
        {
            _warnings.Add($"The holdings' title says {Quote(scale.Value)}, but the values were not scaled. "
                + "The results are in the file's unit.");
        }

        // A column of currencies says where each asset trades. It describes the values only if they name no currency themselves.
        int currencies = showsCurrency ? -1 : header.Find(["currency", "ccy", "curr", "currencycode"]);
        CheckOneCurrency(table, table.Rows.Prepend(header).Select(row => (row, Sign().Match(row[Index]).Value)));
        CheckOneCurrency(table, table.Rows.Select(row => (row, row[currencies].ToUpperInvariant())));
    }

    public int Index { get; }

    public IReadOnlyList<string> Warnings => _warnings;

    public static bool IsHeading(string heading) => Headings.Contains(Key(heading));

    private static string Key(string heading) => Row.Key(Currency().Replace(heading, ""));

    private static int Find(Table table)
    {
        Row header = table.Header;
        int[] named = [.. Enumerable.Range(0, header.Cells.Count)
            .Where(column => IsHeading(header[column]))
            .OrderBy(column => Array.IndexOf(Headings, Key(header[column])))];
        if (named.Length == 0)
        {
            throw table.Error(header, $"the header {Quote(string.Join(',', header.Cells))} has no column \"value\". "
                + "Give each holding's market value in currency, not shares or a weight.");
        }

        // "Position" beside "Value ($000)" is no substitute for it.
        int[] usable = [.. named.Where(column => !OtherUnit().IsMatch(Currency().Replace(header[column], "")))];
        if (usable.Length == 0 || (usable[0] != named[0] && Doubtful.Contains(Key(header[usable[0]]))))
        {
            throw table.Error(header, $"the column {Quote(header[named[0]])} is not in plain units of a currency. {Remedy}");
        }

        string heading = header[usable[0]];
        if (usable.Count(column => Key(header[column]) == Key(heading)) > 1)
        {
            throw table.Error(header, $"two columns are headed {Quote(heading)}, whatever their currency. Remove or rename one.");
        }

        return usable[0];
    }

    private static void CheckOneCurrency(Table table, IEnumerable<(Row Row, string Currency)> marks)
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

    [GeneratedRegex(
        @"(\bin\s+)?((\b(US|AU?|CA?|HK|NZ|SG?|R))?\p{Sc}|(?<!\p{L})("
        + "USD|EUR|GBP|JPY|CHF|CAD|AUD|NZD|CNY|RMB|HKD|SGD|INR|KRW|TWD|SEK|NOK|DKK|PLN|CZK|HUF|TRY|ILS|AED|BRL|MXN|ZAR"
        + @"|dollars|euros?|base(\s+(currency|ccy))?)(?!\p{L}))",
        RegexOptions.IgnoreCase)]
    private static partial Regex Currency();

    // Whatever else stands in brackets may be a scale or a unit: (000), (m), (shares).
    [GeneratedRegex(@"[%#]|[(\[](?!\s*(net|currency|as of [^,;)]*)?\s*[)\]]\s*$)", RegexOptions.IgnoreCase)]
    private static partial Regex OtherUnit();

    [GeneratedRegex("price|^(last|close|px|mv)$|value|val$")]
    private static partial Regex PriceOrValue();

    [GeneratedRegex(@"\b(thousands|millions)\b|[\p{Sc}'(]000s?\b", RegexOptions.IgnoreCase)]
    private static partial Regex Scale();
}
