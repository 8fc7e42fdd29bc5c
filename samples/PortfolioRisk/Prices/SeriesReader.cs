using GlrSensitivity.Samples.Common;
using GlrSensitivity.Samples.Common.Reading;
using static GlrSensitivity.Samples.Common.Reading.InputException;

namespace GlrSensitivity.Samples.PortfolioRisk.Prices;

/// <summary>Reads the figures of the held tickers, and lines them up by date.</summary>
internal sealed class SeriesReader(Table table, IReadOnlyList<Series> held, Quotation quotation, DecimalMark? mark)
{
    private const string Remedy = "Correct it, or empty the cell to drop that date.";

    private static readonly HashSet<string> Missing =
        new(["", "-", "--", ".", "NA", "N/A", "#N/A", "#N/A N/A", "NaN", "null", "None"], StringComparer.OrdinalIgnoreCase);

    private readonly int[] _columns = [.. held.Select(series => series.Column).Distinct()];
    private NumberReader? _prices;
    private Proportions? _returns;

    /// <summary>The dates that have a figure, each with its price or with the factor by which the price grew.</summary>
    public List<(DateOnly Date, double Figure)> Read(Series series) => [.. series.Days
        .Where(day => !Missing.Contains(day.Row[series.Column]))
        .Select(day => (day.Date, quotation == Quotation.Prices ? Price(series, day.Row) : Growth(series, day.Row)))];

    public PriceHistory Shared()
    {
        Dictionary<DateOnly, double>[] figures = [.. held.Select(series => Read(series).ToDictionary())];
        DateOnly[] dates = [.. held
            .Select(series => series.Days)
            .Distinct()
            .SelectMany(days => days)
            .Select(day => day.Date)
            .Distinct()
            .Order()];
        List<(DateOnly Date, double[] Prices)> shared = [.. dates
            .Where(date => figures.All(ticker => ticker.ContainsKey(date)))
            .Select(date => (date, Array.ConvertAll(figures, ticker => ticker[date])))];
        if (shared.Count < 3)
        {
            (Series sparsest, int fewest) = held.Zip(figures, (series, found) => (series, found.Count)).MinBy(pair => pair.Count);
            string remedy = fewest < dates.Length
                ? $"{Quote(sparsest.Ticker)} has the fewest, {fewest}: add prices, or leave it out with --holdings."
                : "Add more dates.";
            throw new InputException(table.File,
                $"a fit needs at least 3 dates on which every held ticker has a price, and there are {shared.Count}. {remedy}");
        }

        int dropped = dates.Length - shared.Count;
        if (quotation == Quotation.Prices)
        {
            string[] odd = [.. held
                .Where(series => Shapes.ForgetsYesterday(series.Values, leastRatio: 1.3))
                .Select(series => series.Ticker)];
            string doubt =
                $"The figures of {UserText.List(odd)} do not build on the day before, as prices do. Check that they are prices.";
            return new PriceHistory(shared, dropped, _prices!.Notes) { Warnings = odd.Length > 0 ? [doubt] : [] };
        }

        List<(DateOnly Date, double[] Prices)> compounded = [(shared[0].Date.AddDays(-1), [.. held.Select(_ => 1.0)])];
        shared.ForEach(
            day => compounded.Add((day.Date, [.. compounded[^1].Prices.Zip(day.Prices, (price, growth) => price * growth)])));
        string note =
            $"The figures were read as {(quotation.IsLog() ? "log" : "simple")} returns, not prices, with 1% written as "
            + $"{(quotation.IsPercent() ? "1" : "0.01")}. --figures changes that.";
        return new PriceHistory(compounded, dropped, [note, .. _returns!.Notes]) { IsCompounded = true };
    }

    private double Price(Series series, Row row)
    {
        _prices ??= new NumberReader(table, _columns, mark);
        string what = $"the {series.Ticker} price";
        double price = _prices.Read(row, series.Column, what, Remedy);
        string hint = price < 0 ? " If the file holds returns, add --figures returns." : "";
        return price > 0 ? price : throw table.Error(row, $"{what} {Quote(row[series.Column])} is not positive. {Remedy}{hint}");
    }

    private double Growth(Series series, Row row)
    {
        // Fama and French write a missing return as -99.99%.
        const double LeastGrowth = 1e-3;
        _returns ??= new Proportions(table, _columns, mark);
        string what = $"the {series.Ticker} return";
        double change = _returns.Read(row, series.Column, quotation.IsPercent(), what, Remedy);
        double growth = quotation.IsLog() ? Math.Exp(change) : 1 + change;
        return growth is > LeastGrowth and < 1 / LeastGrowth
            ? growth
            : throw table.Error(row, $"{what} {Quote(row[series.Column])} is beyond what a price can do in a day. {Remedy}");
    }
}
