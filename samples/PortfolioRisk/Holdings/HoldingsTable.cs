using GlrSensitivity.Samples.Common.Reading;
using GlrSensitivity.Samples.PortfolioRisk.Prices;

namespace GlrSensitivity.Samples.PortfolioRisk.Holdings;

/// <summary>Finds the table of holdings in a broker's export, and its column of tickers.</summary>
internal static class HoldingsTable
{
    private const string Expected = "the column ticker, and one of value, shares or weight";

    private static readonly string[] Headings = ["ticker", "symbol", "asset", "stock", "name"];

    public static (Table Table, int Tickers) Read(TextFile file, PriceTable prices, Remarks remarks)
    {
        bool IsHolding(Row row) =>
            row.Cells.Any(cell => prices.Find(cell) is not null) && row.Cells.Any(Proportions.IsProportion);
        Row? Named(IReadOnlyList<Row> rows) => rows.FirstOrDefault(row => IsHeader(row) && row.Cells.Any(SizeColumn.IsHeading));
        Row? Any(IReadOnlyList<Row> rows)
        {
            // Failing known headings, the header is the widest row of words above the first holding.
            Row[] above = [.. rows
                .TakeWhile(row => !IsHolding(row))
                .Where(row => row.FilledCount > 1 && !row.Cells.Any(Proportions.IsProportion))];
            return rows.FirstOrDefault(IsHeader)
                ?? HeaderOfPairs(rows)
                ?? (rows.Any(IsHolding) ? above.Reverse().MaxBy(row => row.FilledCount) : null);
        }

        Table table = Table.Read(
            file, Table.HasHeader(file, Named) ? Named : Any, Expected, all => FirstKind(all, IsHolding, remarks));
        int named = table.Column(Headings);
        int Hits(int column) => table.Rows.Count(row => prices.Find(row[column]) is not null);
        int best = table.AllColumns.MaxBy(Hits);
        return named >= 0 && (Hits(named) > 0 || Hits(best) == 0) ? (table, named) : (table, best);
    }

    private static bool IsHeader(Row row) =>
        row.FilledCount > 1 && row.Find(Headings) >= 0 && !row.Cells.Any(Proportions.IsProportion);

    // Bare pairs of ticker and size need no header. pandas gives them ",0".
    private static Row? HeaderOfPairs(IReadOnlyList<Row> rows)
    {
        if (rows is not [{ Cells: [var first, var size] }, ..] || !Proportions.IsProportion(size))
        {
            return null;
        }

        bool areWeights = Proportions.HasSign(size)
            || (rows.Count > 1 && Math.Abs(NumberReader.Glance(rows.Select(row => row[1])).Sum() - 1) < 0.005);
        return new Row(first.Length == 0 ? rows[0].Number : 0, ["ticker", areWeights ? "weight" : "value"]);
    }

    // Each account may repeat the header. Another header starts another kind of table, such as the transactions.
    private static Table FirstKind(Table table, Func<Row, bool> isHolding, Remarks remarks)
    {
        static IEnumerable<string> Keys(Row row) => row.Cells.Where(cell => cell.Length > 0).Select(Row.Key);
        Row[] rows = [.. table.Rows.Where(row => !Keys(row).SequenceEqual(Keys(table.Header)))];
        int end = Array.FindIndex(rows, row => row.FilledCount > 2 && IsHeader(row) && row.Cells.Any(SizeColumn.IsHeading));
        if (end >= 0)
        {
            (rows[end..].Any(isHolding) ? remarks.Warnings : remarks.Notes)
                .Add($"The second table in {Path.GetFileName(table.File)}, from row {rows[end].Number}, was left out.");
            rows = rows[..end];
        }

        // A footnote's own commas may take it past the last column.
        int width = table.Header.Cells.Count;
        return table with { Rows = [.. rows.Where(row => row.Cells.Count <= width || row.Cells.Any(Proportions.IsProportion))] };
    }
}
