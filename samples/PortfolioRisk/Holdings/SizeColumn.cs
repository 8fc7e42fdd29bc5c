using System.Text.RegularExpressions;
using GlrSensitivity.Samples.Common.Reading;
using GlrSensitivity.Samples.Common.Reporting;
using GlrSensitivity.Samples.PortfolioRisk.Prices;
using static GlrSensitivity.Samples.Common.Reading.InputException;

namespace GlrSensitivity.Samples.PortfolioRisk.Holdings;

/// <summary>Finds the column of market values, or else of shares or weights, and turns it into market values.</summary>
internal sealed partial class SizeColumn
{
    private const string Remedy = "Give each holding's market value in whole units of one currency, under the heading \"value\".";
    private const double LargestValue = 1e18;

    private readonly Table _table;
    private readonly int _tickers;
    private readonly PriceTable _prices;
    private readonly Remarks _remarks;

    public SizeColumn(Table table, int tickers, PriceTable prices, Remarks remarks)
    {
        Row[] priced = [.. table.Rows.Where(row => prices.Find(row[tickers]) is not null)];
        (_table, _tickers, _prices, _remarks) =
            (priced.Length > 0 ? table with { Rows = priced } : table, tickers, prices, remarks);
        (Index, Measure) = ByHeading() ?? ByValues(table) ?? throw table.Error(table.Header,
            $"the header {Quote(string.Join(',', table.Header.Cells))} does not show which column holds the sizes. "
            + "Head it \"value\", \"shares\" or \"weight\".");

        Match scale = SizeHeadings.Scale().Match(string.Join('\n', table.Above.Select(row => string.Join(',', row.Cells))));
        if (scale.Success && Measure == Measure.Value)
        {
            remarks.Warnings.Add($"The holdings' title says {Quote(scale.Value)}, but the values were not scaled. "
                + "The results are in the file's unit.");
        }
    }

    public int Index { get; }

    public Measure Measure { get; }

    public static bool IsHeading(string heading) => heading.Length < 60 && SizeHeadings.Read(heading).Measure != Measure.None;

    /// <summary>The market value in each row of <paramref name="held"/>.</summary>
    public double[] Values(Table held, DecimalMark? mark)
    {
        if (Measure == Measure.Weight)
        {
            return Weighted(held, mark);
        }

        Currencies.CheckOne(held, Index);
        held = held with { Rows = [.. held.Rows.Select(row => row.With([Index], Currencies.Strip))] };

        var numbers = new NumberReader(held, [Index], mark);
        _remarks.Notes.AddRange(numbers.Notes);
        string remedy = $"Write its {(Measure == Measure.Shares ? "number of shares" : "value in currency")}, negative if short.";
        double[] sizes = [.. held.Rows.Select(row => numbers.Read(row, Index, $"the {row[_tickers]} holding", remedy))];
        if (Array.FindIndex(sizes, size => Math.Abs(size) > LargestValue) is >= 0 and var i)
        {
            throw held.Error(held.Rows[i],
                $"the {held.Rows[i][_tickers]} holding {Quote(held.Rows[i][Index])} is too large. "
                + "Write a value between -1e18 and 1e18.");
        }

        if (Measure == Measure.Value && Math.Abs(sizes.Sum() - 1) < 0.005)
        {
            _remarks.Warnings.Add(
                "The holdings add up to 1, but were read as market values. If they are weights, head them \"weight\".");
        }

        return Measure == Measure.Shares ? Priced(held, sizes, mark) : sizes;
    }

    private double[] Priced(Table held, double[] shares, DecimalMark? mark)
    {
        (DateOnly Date, double Price)[] last = [.. held.Rows.Select(row => _prices.Last(_prices.Find(row[_tickers])!, mark)
            ?? throw held.Error(row, $"{_prices.File} has no price at which to value the shares of {row[_tickers]}. {Remedy}"))];
        DateOnly first = last.Min(quote => quote.Date), latest = last.Max(quote => quote.Date);
        _remarks.Notes.Add($"The shares under {held.Describe(Index)} were valued at each ticker's last price, "
            + (first == latest ? $"that of {latest:O}." : $"from {first:O} to {latest:O}."));
        return [.. shares.Zip(last, (count, quote) => count * quote.Price)];
    }

    private double[] Weighted(Table held, DecimalMark? mark)
    {
        // No portfolio is geared ten times, and none is nine tenths cash.
        const double MostGearing = 10;
        var numbers = new Proportions(held, [Index], mark);
        double[] Read(bool inPercent) => [.. held.Rows.Select(row =>
            numbers.Read(
                row, Index, inPercent, $"the {row[_tickers]} weight", "Write a fraction or a per cent, negative if short."))];
        double[] bare = Read(inPercent: false);
        double gross = bare.Sum(Math.Abs);
        if (gross > 100 * MostGearing || Currencies.Shown(held, Index))
        {
            throw held.Error(held.Header, $"the figures under {held.Describe(Index)} do not look like weights. {Remedy}");
        }

        bool saysPercent = Proportions.SaysPercent(held.Header[Index]) && !held.Rows.Any(row => Proportions.HasSign(row[Index]));
        bool areFractions = gross <= 1 || Math.Abs(bare.Sum() - 1) < 0.02;
        double[] weights = gross > MostGearing || (saysPercent && !areFractions) ? Read(inPercent: true) : bare;
        double total = weights.Sum();
        _remarks.Notes.AddRange(numbers.Notes);
        (Math.Abs(total - 1) < 0.02 ? _remarks.Notes : _remarks.Warnings).Add(
            $"The weights under {held.Describe(Index)} add up to {Numbers.Percent(Math.Round(total, 3))}, "
            + $"and were read as parts of {Numbers.Fixed(Portfolio.DefaultTotal, 0)}.");
        return [.. weights.Select(weight => weight * Portfolio.DefaultTotal)];
    }

    private (int, Measure)? ByHeading()
    {
        var named = _table.AllColumns
            .Where(column => column != _tickers && _table.Header[column].Length > 0)
            .Select(column => (Column: column, Heading: SizeHeadings.Read(_table.Header[column])))
            .Select(entry => (entry.Column, entry.Heading.Rank, Measure:
                entry.Heading.Measure == Measure.Doubtful && Currencies.Shown(_table, entry.Column)
                    ? Measure.Value
                    : entry.Heading.Measure))
            .Where(entry => entry.Measure != Measure.None)
            .OrderByDescending(entry => _table.Rows.Any(row => row[entry.Column].Any(char.IsDigit)))
            .ThenBy(entry => entry.Measure)
            .ThenBy(entry => entry.Rank)
            .ToList();
        if (named is not [var best, ..])
        {
            return null;
        }

        string heading = _table.Describe(best.Column);
        if (named is [_, var next, ..] && (next.Measure, next.Rank) == (best.Measure, best.Rank))
        {
            throw _table.Error(_table.Header,
                $"two columns are headed {heading} or the like, whatever their currency. Remove or rename one.");
        }

        if (best.Measure == Measure.Scaled)
        {
            throw _table.Error(_table.Header, $"the column {heading} is not in plain units of a currency. {Remedy}");
        }

        if (best.Measure == Measure.Doubtful)
        {
            if (_table.Columns(PriceOrValue().IsMatch) is [var other, ..])
            {
                return Product() ?? throw _table.Error(_table.Header,
                    $"beside {_table.Describe(other)}, {heading} may be a number of shares. Head it \"shares\" or \"value\".");
            }

            _remarks.Warnings.Add(
                $"{heading} may be a number of shares, but was read as market value. Head it \"shares\" or \"value\".");
            return (best.Column, Measure.Value);
        }

        if (best.Measure == Measure.Value && named.Count > 1)
        {
            _remarks.Notes.Add($"The market values were read from {heading}.");
        }

        // Beside a count of shares, "Amount" is their value.
        bool isAmount = best.Measure == Measure.Shares && named.Any(entry => entry.Measure == Measure.Doubtful);
        return (isAmount ? Product() : null) ?? (best.Column, best.Measure);
    }

    private (int, Measure)? ByValues(Table all)
    {
        bool AddsUp(int column) => Glance(column).Sum() is (> 0.995 and < 1.005) or (> 99.5 and < 100.5);
        int[] numeric = [.. Numeric()];
        if (Product() is { } product)
        {
            return product;
        }

        // Whole numbers that come to 100 could be shares.
        if (numeric is [var only] && AddsUp(only)
            && (Glance(only).Sum() < 2 || all.Rows.Any(row => Proportions.HasSign(row[only]))))
        {
            return (only, Measure.Weight);
        }

        return null;
    }

    // A market value is a quantity times a price. So is a cost, so the price must be the one nearest to the last in the
    // price file.
    private (int, Measure)? Product()
    {
        const double FarthestLogPrice = 0.7;
        double[] last =
            [.. _table.Rows.Select(row => _prices.Find(row[_tickers]) is { } ticker ? _prices.Glance(ticker) : double.NaN)];
        Dictionary<int, double[]> columns = Numeric().Take(30).ToDictionary(column => column, Glance);
        var products = (
            from price in columns
            let distance = price.Value.Zip(last, (own, other) => Math.Abs(Math.Log(own / other))).Average()
            where distance < FarthestLogPrice
            from count in columns
            from value in columns
            where price.Key != count.Key && value.Key != price.Key && value.Key != count.Key
            where value.Value.Index().All(
                cell => Math.Abs(cell.Item - (count.Value[cell.Index] * price.Value[cell.Index])) <= 0.002 * Math.Abs(cell.Item))
            orderby distance
            select (Value: value.Key, Count: count.Key, Price: price.Key)).ToList();
        if (products is not [var best, ..])
        {
            return null;
        }

        _remarks.Warnings.Add($"{_table.Describe(best.Value)} was read as market value, being {_table.Describe(best.Count)} × "
            + $"{_table.Describe(best.Price)}.");
        return (best.Value, Measure.Value);
    }

    private IEnumerable<int> Numeric() =>
        _table.AllColumns.Where(column => column != _tickers && Glance(column).All(double.IsFinite));

    private double[] Glance(int column) => NumberReader.Glance(_table.Rows.Select(row => Currencies.Strip(row[column])));

    [GeneratedRegex("price|^(last|close|px|mv)$|value|val$")]
    private static partial Regex PriceOrValue();
}
