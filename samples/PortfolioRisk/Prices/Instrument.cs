using GlrSensitivity.Samples.Common.Reading;
using MathNet.Numerics.Statistics;

namespace GlrSensitivity.Samples.PortfolioRisk.Prices;

/// <summary>
/// Picks the closing price from columns that may be one instrument's. Each column's ticker holds the heading of its field.
/// </summary>
internal static class Instrument
{
    // More columns than this are a table of tickers, and trying every pair of them would be slow.
    private const int MostFields = 24;

    // With fewer days than this, some of several tickers may pass for one instrument by chance.
    private const int Many = 60;

    /// <summary>The best closing price that a heading names, or null if there is none or it heads two columns.</summary>
    public static Series? ByHeading(IReadOnlyList<Series> columns)
    {
        Field best = columns.Select(column => Fields.Named(column.Ticker)).DefaultIfEmpty(Field.Other).Min();
        return best < Field.Open && columns.Where(column => Fields.Named(column.Ticker) == best).ToList() is [var only]
            ? only
            : null;
    }

    /// <summary>As <see cref="ByHeading"/>, if the columns cannot be tickers instead: LOW and OPEN are tickers too.</summary>
    public static Series? ByProvenHeading(IReadOnlyList<Series> columns, IReadOnlyList<Series> prices)
    {
        Series? Headed(Field field) => columns.FirstOrDefault(column => Fields.Named(column.Ticker) == field);
        bool allAreFields = prices.Count > 1 && prices.All(column => Fields.Named(column.Ticker) != Field.Other);
        bool hasRange = Headed(Field.Low) is { } low && Headed(Field.High) is { } high
            && (Headed(Field.Open) is not null || Headed(Field.Close) is not null)
            && Shapes.IsBetween(low.Values, low.Values, high.Values);

        // No ticker is called Close, and what stays near it is its moving average or the like.
        bool hasAverage = ByHeading(prices) is { } close && Fields.Named(close.Ticker) <= Field.Close && close.Days.Count >= 20
            && prices.Any(other => other != close && Shapes.IsSmoothed(other.Values, close.Values));
        return allAreFields || hasRange || hasAverage ? ByHeading(columns) : null;
    }

    /// <summary>The close of columns whose values are a day's open, high, low and close, or null if they are not.</summary>
    public static Series? ByValues(Table table, IReadOnlyList<Series> columns)
    {
        if (columns.Count is < 3 or > MostFields)
        {
            return null;
        }

        var ranges = columns
            .SelectMany(low => columns.Where(high => high != low), (low, high) => (Low: low, High: high))
            .Where(range => Shapes.IsBetween(range.Low.Values, range.Low.Values, range.High.Values))
            .Where(range => Shapes.AreClose(range.Low.Values, range.High.Values, Shapes.TypicalMove(range.Low.Values)))
            .Select(range => (range.Low, range.High, Inside: columns
                .Where(other => other != range.Low && other != range.High)
                .Where(other => Shapes.IsBetween(range.Low.Values, other.Values, range.High.Values))
                .ToArray()))
            .Where(range => IsDailyRange(range.Low, range.High, range.Inside))
            .Where(range => range.Low.Days.Count >= Many || !HasStrangers(columns, [range.Low, range.High, .. range.Inside]))

            // Bands drawn around the range enclose it too, so the narrowest is the day's.
            .OrderByDescending(range => Math.Min(2, range.Inside.Length))
            .ThenBy(range => range.High.Values.Zip(range.Low.Values, (high, low) => high / low).Where(double.IsFinite).Median());
        if (ranges.FirstOrDefault() is not ({ } low, { } high, { } inside))
        {
            return null;
        }

        Series close = Close(table, low, high, inside);
        return columns.Except([low, high]).FirstOrDefault(other => Shapes.Adjusts(other.Values, close.Values)) ?? close;
    }

    // A stranger moves like a price, but follows neither today's figures nor yesterday's.
    private static bool HasStrangers(IReadOnlyList<Series> columns, Series[] fields)
    {
        double move = Shapes.TypicalMove(fields[0].Values);
        bool Follows(Series other, Series field) =>
            Shapes.IsAdjusted(other.Values, field.Values) || Shapes.OvernightGap(other.Values, field.Values) < 0.1 * move;
        bool MovesLikeAPrice(Series other) =>
            !other.Values.Any(value => value <= 0) && Shapes.TypicalMove(other.Values) / move is > 0.2 and < 5;
        return columns.Except(fields).Any(other => MovesLikeAPrice(other) && !fields.Any(field => Follows(other, field)));
    }

    // Tickers can also keep close and in order for a while. But each stays near yesterday's place between the other two,
    // while an open or a close is anywhere in the day's range, and the two change places.
    private static bool IsDailyRange(Series low, Series high, Series[] inside)
    {
        bool Roams(Series series) =>
            Shapes.Roams([.. series.Values.Select((value, t) => (value - low.Values[t]) / (high.Values[t] - low.Values[t]))]);
        return inside switch
        {
            [] => false,
            [var only] => low.Days.Count >= Many && Roams(only),
            [var first, var second, ..] when first.Values.SequenceEqual(second.Values) => true,
            [var first, var second, ..] => inside.Any(Roams)
                && (low.Days.Count >= Many || Shapes.AreReturns([.. first.Values.Zip(second.Values, (a, b) => a - b)])),
        };
    }

    private static Series Close(Table table, Series low, Series high, Series[] inside)
    {
        inside = [.. inside.Where((series, i) => !inside[..i].Any(earlier =>
            earlier.Values.SequenceEqual(series.Values) || Shapes.IsAdjusted(series.Values, earlier.Values)))];
        if (inside is [var only])
        {
            return only;
        }

        // The open is nearer to yesterday's close than the close is to yesterday's open.
        const double Clearly = 0.7;
        (Series open, Series close) = inside
            .SelectMany(open => inside.Where(close => close != open), (open, close) => (open, close))
            .MinBy(pair => Shapes.OvernightGap(pair.open.Values, pair.close.Values));
        if (low.Days.Count >= 10
            && Shapes.OvernightGap(open.Values, close.Values) < Clearly * Shapes.OvernightGap(close.Values, open.Values))
        {
            return close;
        }

        bool isUsualOrder = inside[0].Column < high.Column && high.Column < low.Column && low.Column < inside[1].Column;
        return isUsualOrder ? inside[1] : throw table.Error(table.Header,
            $"these are one instrument's open, high, low and close, but the close could be {table.Describe(inside[0].Column)} or "
            + $"{table.Describe(inside[1].Column)}. Head the four columns Open, High, Low and Close.");
    }
}
