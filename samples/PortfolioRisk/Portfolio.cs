using GlrSensitivity.Samples.Common;
using GlrSensitivity.Samples.Common.Reading;
using static GlrSensitivity.Samples.Common.Reading.InputException;

namespace GlrSensitivity.Samples.PortfolioRisk;

/// <summary>The holdings, in order of ticker, from a table or by default.</summary>
internal sealed record Portfolio(IReadOnlyList<Holding> Holdings, IReadOnlyList<string> Notes)
{
    private const string Expected = "the columns ticker and value, with values in currency";
    private const double DefaultTotal = 1_000_000, LargestValue = 1e18;

    private static readonly string[] Ticker = ["ticker", "symbol", "asset", "stock", "name"];

    /// <summary>Reasons to doubt that the file was read as it was meant.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    public static Portfolio SplitEqually(PriceTable prices)
    {
        prices.CheckEveryColumnIsATicker();
        IReadOnlyList<string> tickers = prices.Tickers;
        Holding[] holdings = [.. tickers.Select(ticker => new Holding(ticker, DefaultTotal / tickers.Count))];
        return new Portfolio(holdings, ["No --holdings: 1,000,000 is split equally."]);
    }

    public static Portfolio Read(TextFile file, PriceTable prices, DecimalMark? mark)
    {
        Table table = Table.Read(file, FindHeader, Expected);
        var column = new ValueColumn(table, file);
        var sides = new SideColumn(table);
        int tickers = table.Column(Ticker);
        int values = column.Index;
        var known = prices.Tickers.ToHashSet(StringComparer.OrdinalIgnoreCase);
        var numbers = new NumberReader(table, [values], mark);
        var held = new SortedDictionary<string, (double Value, int Row)>(StringComparer.OrdinalIgnoreCase);
        foreach (Row row in table.Rows)
        {
            if (!known.TryGetValue(row[tickers], out string? ticker))
            {
                throw table.Error(row, $"unknown ticker {Quote(row[tickers])}: {prices.File} has no prices for it. "
                    + $"Remove the row, or use one of {UserText.List(prices.Tickers)}.");
            }

            double value = numbers.Read(row, values, $"the {ticker} holding", "Write its value in currency, negative if short.");
            if (Math.Abs(value) > LargestValue)
            {
                throw table.Error(row,
                    $"the {ticker} holding {Quote(row[values])} is too large. Write a value between -1e18 and 1e18.");
            }

            if (!held.TryAdd(ticker, (sides.Signed(row, value), row.Number)))
            {
                throw table.Error(row,
                    $"the ticker {Quote(row[tickers])} is repeated from row {held[ticker].Row}. Give its net value in one row.");
            }
        }

        if (held.Values.All(holding => holding.Value == 0))
        {
            throw table.Error(table.Rows[0], "every holding is 0, so there is no risk to measure. Give at least one a value.");
        }

        Holding[] holdings = [.. held.Select(pair => new Holding(pair.Key, pair.Value.Value))];
        string[] notes = [.. file.Notes, .. numbers.Notes, .. table.IgnoredNote([tickers, values, sides.Index])];
        return new Portfolio(holdings, notes) { Warnings = column.Warnings };
    }

    private static Row? FindHeader(IReadOnlyList<Row> rows)
    {
        Row[] headers = [.. rows.Where(row => row.FilledCount > 1 && row.Find(Ticker) >= 0)];
        if (headers.Length > 0)
        {
            return headers.FirstOrDefault(row => row.Cells.Any(ValueColumn.IsHeading), headers[0]);
        }

        // Bare pairs of ticker and value need no header.
        bool startsWithPair = rows is [{ Cells: [_, var value] }, ..] && NumberReader.IsNumber(value);
        return startsWithPair ? new Row(0, ["ticker", "value"]) : null;
    }
}
