using GlrSensitivity.Samples.Common;
using GlrSensitivity.Samples.Common.Reading;
using GlrSensitivity.Samples.PortfolioRisk.Prices;
using static GlrSensitivity.Samples.Common.Reading.InputException;

namespace GlrSensitivity.Samples.PortfolioRisk.Holdings;

/// <summary>The holdings, in order of ticker, from a table or by default.</summary>
internal sealed record Portfolio(IReadOnlyList<Holding> Holdings, IReadOnlyList<string> Notes)
{
    public const double DefaultTotal = 1_000_000;

    /// <summary>Reasons to doubt that the file was read as it was meant.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    public static Portfolio SplitEqually(PriceTable prices)
    {
        IReadOnlyList<string> warnings = prices.CheckEveryColumnIsATicker();
        Holding[] holdings = [.. prices.Tickers.Select(ticker => new Holding(ticker, DefaultTotal / prices.Tickers.Count))];
        return new Portfolio(holdings, ["No --holdings: 1,000,000 is split equally."]) { Warnings = warnings };
    }

    public static Portfolio Read(TextFile file, PriceTable prices, DecimalMark? mark)
    {
        var remarks = new Remarks();
        (Table table, int tickers) = HoldingsTable.Read(file, prices, remarks);
        (table, int dates) = Snapshots.Latest(table, tickers, prices, remarks);
        var sizes = new SizeColumn(table, tickers, prices, remarks);
        Table held = OtherRows.Remove(table, tickers, sizes.Index, prices, remarks);
        var sides = new SideColumn(held);
        (string Ticker, Row Row)[] rows = [.. held.Rows.Select(row => (prices.Find(row[tickers])!, row))];
        string[] repeated = [.. rows.CountBy(row => row.Ticker).Where(ticker => ticker.Value > 1).Select(ticker => ticker.Key)];
        if (repeated.Length > 0 || sizes.Measure == Measure.Shares)
        {
            sides.RefuseTrades();
        }

        Holding[] holdings = [.. rows
            .Zip(sizes.Values(held, mark), (row, value) => (row.Ticker, Value: sides.Signed(row.Row, value)))
            .GroupBy(row => row.Ticker, (ticker, lots) => new Holding(ticker, lots.Sum(lot => lot.Value)))
            .OrderBy(holding => holding.Ticker, StringComparer.OrdinalIgnoreCase)];
        if (holdings.All(holding => holding.Value == 0))
        {
            throw held.Error(held.Rows[0], "every holding is 0, so there is no risk to measure. Give at least one a value.");
        }

        if (repeated.Length > 0)
        {
            remarks.Notes.Add($"Added up, being in more than one row: {UserText.List(repeated)}.");
        }

        string[] renamed = [.. rows
            .Where(row => !row.Ticker.Equals(row.Row[tickers], StringComparison.OrdinalIgnoreCase))
            .Select(row => $"{Quote(row.Row[tickers])} as {row.Ticker}")
            .Distinct()];
        if (renamed.Length > 0)
        {
            remarks.Notes.Add($"Matched to the prices: {UserText.List(renamed)}.");
        }

        IEnumerable<string> ignored = table.IgnoredNote([tickers, dates, sizes.Index, sides.Index]);
        string[] notes = [.. file.Notes, .. table.Notes, .. remarks.Notes, .. ignored];
        return new Portfolio(holdings, notes) { Warnings = remarks.Warnings };
    }
}
