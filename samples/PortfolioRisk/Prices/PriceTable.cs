using GlrSensitivity.Samples.Common;
using GlrSensitivity.Samples.Common.Reading;
using static GlrSensitivity.Samples.Common.Reading.InputException;

namespace GlrSensitivity.Samples.PortfolioRisk.Prices;

/// <summary>The prices or returns of some tickers by date, in whatever layout the file has them.</summary>
internal sealed class PriceTable
{
    private readonly Table _table, _labelled;
    private readonly int[] _keyColumns;
    private readonly Dictionary<string, Series> _series = new(StringComparer.OrdinalIgnoreCase);
    private readonly TickerNames _names;
    private readonly Remarks _remarks = new();
    private readonly Quotation _quotation;
    private SeriesReader? _reader;

    public PriceTable(TextFile file, DateOrder? order, Quotation? stated = null)
    {
        var dated = new DatedTable(file, order);
        (_table, Order) = (dated.Table, order);
        _remarks.Notes.AddRange([.. file.Notes, .. _table.Notes]);
        _labelled = dated.Labelled();
        int dates = dated.DateColumns[0];
        int[] numeric = [.. _table.AllColumns
            .Except(dated.DateColumns)
            .Where(column => _table.Rows.Any(row => Proportions.IsProportion(row[column])))];
        int key = LongLayout.TickerColumn(_table, dated.Days(dates), dates);
        _keyColumns = [.. dated.DateColumns, key];

        Series[] columns = key >= 0
            ? []
            : [.. numeric.Select(column => new Series(_table.Header[column], column, dated.Days(column)))];
        Series[] plain = PriceColumns.Among(columns, areReturns: stated > Quotation.Prices);
        IReadOnlyList<Series> tickers = key >= 0
            ? LongLayout.Tickers(_table, dated.Days(dates), key, numeric, _remarks)
            : new WideLayout(_table, dated.Headings, columns, _remarks).Tickers(plain);
        if (tickers.Count == 0)
        {
            throw _table.Error(_table.Header,
                "no column holds prices. Add a column of numbers for each ticker, headed by its name.");
        }

        foreach (Series series in tickers)
        {
            CheckDatesDiffer(series, dated.DateColumns.LastOrDefault(column => column < series.Column, dates));
            if (!_series.TryAdd(series.Ticker, series))
            {
                throw _table.Error(_table.Header,
                    $"the ticker {Quote(series.Ticker)} heads two columns. Keep one column of closing prices for each ticker.");
            }
        }

        // Sorted so that the order of the columns cannot change the result.
        Tickers = [.. _series.Keys.Order(StringComparer.OrdinalIgnoreCase)];
        _quotation = stated ?? Quotations.Recognise(_table, tickers);

        // A holding may still name any column of prices by its heading.
        foreach (IGrouping<string, Series> heading in plain.GroupBy(column => column.Ticker).Where(same => same.Count() == 1))
        {
            _series.TryAdd(heading.Key, heading.Single());
        }

        _names = new TickerNames(_series.Values);
    }

    /// <summary>The order of day and month that the user gave, which holds for the holdings' dates too.</summary>
    public DateOrder? Order { get; }

    public string File => _table.File;

    public IReadOnlyList<string> Tickers { get; }

    /// <summary>The ticker that a holding's name stands for, or null.</summary>
    public string? Find(string name) => _names.Find(name);

    /// <summary>A ticker's latest price, or null if the file has returns.</summary>
    public (DateOnly Date, double Price)? Last(string ticker, DecimalMark? mark)
    {
        _reader ??= new SeriesReader(_table, [.. _series.Values], _quotation, mark);
        return _quotation == Quotation.Prices && _reader.Read(_series[ticker]) is [.., var last] ? last : null;
    }

    /// <summary>Roughly a ticker's latest figure, by which to recognise a column of prices.</summary>
    public double Glance(string ticker) => _series[ticker].Values.LastOrDefault(double.IsFinite, double.NaN);

    /// <summary>Refuses to take one instrument's prices for a portfolio, and returns warnings where they may be.</summary>
    public IReadOnlyList<string> CheckEveryColumnIsATicker()
    {
        if (PriceColumns.HasOpenHighLow(Tickers))
        {
            throw _table.Error(_table.Header, "Open, High and Low are one instrument's prices, not tickers. "
                + "Keep one column of closing prices for each ticker.");
        }

        Series[] all = [.. Tickers.Select(ticker => _series[ticker])];
        bool Shadows(Series other) => Shapes.AreClose(other.Values, all[0].Values, Shapes.TypicalMove(all[0].Values) / 4);
        bool isDoubtful = all.Length > 1 && _quotation == Quotation.Prices
            && (all.Any(series => Fields.Named(series.Ticker) <= Field.Price) || all.Skip(1).All(Shadows));
        return isDoubtful
            ? [$"{UserText.List(Tickers)} were each taken as a holding, but may be figures of one instrument. "
                + "If so, name one in --holdings."]
            : [];
    }

    /// <summary>The dates on which all of <paramref name="tickers"/> have a price, oldest first.</summary>
    public PriceHistory Shared(IReadOnlyList<string> tickers, DecimalMark? mark)
    {
        Series[] held = [.. tickers.Select(ticker => _series[ticker])];
        PriceHistory history = new SeriesReader(_table, held, _quotation, mark).Shared();
        IEnumerable<int> used = Tickers.Concat(tickers).Select(ticker => _series[ticker].Column);
        IEnumerable<string> ignored = _labelled.IgnoredNote([.. _keyColumns, .. used]);
        return history with { Notes = [.. _remarks.Notes, .. ignored, .. history.Notes] };
    }

    private void CheckDatesDiffer(Series series, int dates)
    {
        foreach (((DateOnly before, Row first), (DateOnly date, Row row)) in series.Days.Zip(series.Days.Skip(1)))
        {
            if (before == date)
            {
                throw _table.Error(row, $"the date {Quote(row[dates])} is repeated from row {first.Number}. "
                    + "Keep one row for each date, or for each date and ticker.");
            }
        }
    }
}
