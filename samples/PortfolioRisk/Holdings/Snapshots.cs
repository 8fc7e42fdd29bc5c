using System.Text.RegularExpressions;
using GlrSensitivity.Samples.Common;
using GlrSensitivity.Samples.Common.Reading;
using GlrSensitivity.Samples.PortfolioRisk.Prices;

namespace GlrSensitivity.Samples.PortfolioRisk.Holdings;

/// <summary>Tells dated snapshots, of which only the last counts, from dated purchases, which add up.</summary>
internal static partial class Snapshots
{
    /// <summary>The table without earlier snapshots, and the column of their dates or -1.</summary>
    public static (Table Table, int Dates) Latest(Table table, int tickers, PriceTable prices, Remarks remarks)
    {
        Row[] priced = [.. table.Rows.Where(row => prices.Find(row[tickers]) is not null)];
        string Words(int column) => Row.Phrase(table.Header[column]);
        bool IsDate(Row row, int column) => DateReader.IsWrittenDate(row[column])
            || (DateReader.IsCount(row[column]) && (Words(column).Contains("date") || SnapshotHeading().IsMatch(Words(column))));
        bool Recurs(int column) =>
            priced.GroupBy(row => prices.Find(row[tickers])).Any(lots => lots.DistinctBy(row => row[column]).Count() > 1);
        int dates = table.AllColumns
            .Where(column => !LotHeading().IsMatch(Words(column)) && Recurs(column))
            .Where(column => SnapshotHeading().IsMatch(Words(column)) || priced.Any(row => IsDate(row, column)))
            .OrderByDescending(column => SnapshotHeading().IsMatch(Words(column)))
            .FirstOrDefault(-1);
        if (dates < 0)
        {
            // With no ticker in two of them, the dates may be those of each holding's own last price.
            remarks.Warnings.AddRange(table.AllColumns
                .Where(column => SnapshotHeading().IsMatch(Words(column)) && priced.DistinctBy(row => row[column]).Count() > 1)
                .Select(
                    column => $"The rows differ under {table.Describe(column)}, but all were used. Remove any that are past."));
            return (table, -1);
        }

        Row[] dated = [.. table.Rows.Where(row => prices.Find(row[tickers]) is not null || IsDate(row, dates))];
        var snapshots = DateReader.Read(table with { Rows = dated }, dates, prices.Order)
            .Zip(dated)
            .GroupBy(pair => pair.First, pair => pair.Second)
            .OrderBy(snapshot => snapshot.Key)
            .ToList();
        if (snapshots is not [.., var previous, var last])
        {
            return (table, -1);
        }

        string[] Held(IEnumerable<Row> rows) => [.. rows.Select(row => prices.Find(row[tickers])).OfType<string>().Distinct()];
        string[] now = Held(last), before = Held(previous);
        int kept = now.Intersect(before).Count();
        bool looksLikeSnapshots = kept > 1 && 2 * kept >= now.Union(before).Count();
        if (!looksLikeSnapshots && !SnapshotHeading().IsMatch(Words(dates)))
        {
            throw table.Error(table.Header, $"the dates under {table.Describe(dates)} could mark snapshots or purchases. "
                + "Head that column \"as of\" to use only the last date, or \"bought\" to add up all the rows.");
        }

        remarks.Notes.Add(
            $"The holdings are those of {last.Key:O}, the last of {snapshots.Count} dates under {table.Describe(dates)}.");
        if (before.Except(now).ToList() is [_, ..] gone)
        {
            remarks.Warnings.Add($"Left out, being held on {previous.Key:O} but not on {last.Key:O}: {UserText.List(gone)}.");
        }

        return (table with { Rows = [.. table.Rows.Except(dated.Except(last))] }, dates);
    }

    [GeneratedRegex(
        @"\bas ?(of|at)|snapshot|\b(valuation|report|reporting|statement|position|holdings?) date|^(period|quarter|month)$")]
    private static partial Regex SnapshotHeading();

    [GeneratedRegex(@"acqui|purchas|bought|\bbuy|open|trade|transaction|entry|\blot\b|settle|matur|expir|divid")]
    private static partial Regex LotHeading();
}
