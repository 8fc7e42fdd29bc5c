using System.Globalization;
using System.Text.RegularExpressions;
using GlrSensitivity.Samples.Common.Reading;
using static GlrSensitivity.Samples.Common.Reading.InputException;

namespace GlrSensitivity.Samples.PortfolioRisk.Prices;

/// <summary>Reads a column of dates in the one order that fits all of them, whatever the machine's locale.</summary>
internal static partial class DateReader
{
    private static readonly string[] Months = CultureInfo.InvariantCulture.DateTimeFormat.MonthNames;

    /// <summary>Whether the text is a date that could not be a price.</summary>
    public static bool IsWrittenDate(string text) =>
        Written().IsMatch(text) && !IsCount(text) && Enum.GetValues<DateOrder>().Any(order => Parse(text, order).HasValue);

    /// <summary>Whether the text is a number that could count days or seconds.</summary>
    public static bool IsCount(string text) => Serial().IsMatch(text) || UnixTime().IsMatch(text);

    public static DateOnly[] Read(Table table, int column, DateOrder? stated)
    {
        DateOrder[] orders = stated is { } only ? [only] : Enum.GetValues<DateOrder>();
        List<Reading> readings = [.. orders.Select(order => ReadWhilePossible(table, column, order))];
        int furthest = readings.Max(reading => reading.Dates.Length);
        if (furthest < table.Rows.Count)
        {
            Row row = table.Rows[furthest];
            throw table.Error(row, WhyUnreadable(row[column], stated));
        }

        readings.RemoveAll(reading => reading.Dates.Length < furthest);

        // 31/01/24 could be a day in 2031, but then the rows would be years apart.
        if (readings.Any(reading => reading.Order == DateOrder.Ymd) && readings.Any(reading => IsDaily(reading.Dates)))
        {
            bool yearFirst = IsDaily(readings[^1].Dates);
            bool yearLast = readings.SkipLast(1).Any(reading => IsDaily(reading.Dates));
            readings.RemoveAll(reading => reading.Order == DateOrder.Ymd ? !yearFirst : !yearLast);
        }

        for (int i = 0; i < furthest; i++)
        {
            if (readings.Any(reading => reading.Dates[i] != readings[0].Dates[i]))
            {
                Row row = table.Rows[i];
                string choices = string.Join(", or ", readings.Select(reading => Choice(reading.Order, reading.Dates[i])));
                throw table.Error(row, $"the date {Quote(row[column])} is ambiguous. Add {choices}.");
            }
        }

        return readings[0].Dates;
    }

    /// <summary>The median number of days from one date to the next.</summary>
    public static int UsualGap(IEnumerable<DateOnly> dates)
    {
        int[] days = [.. dates.Select(date => date.DayNumber).Distinct().Order()];
        int[] gaps = [.. days.Zip(days.Skip(1), (earlier, later) => later - earlier).Order()];
        return gaps.Length == 0 ? 1 : gaps[(gaps.Length - 1) / 2];
    }

    /// <summary>A long weekend is four days.</summary>
    public static bool IsDaily(IEnumerable<DateOnly> dates) => UsualGap(dates) <= 4;

    private static Reading ReadWhilePossible(Table table, int column, DateOrder order)
    {
        var dates = new List<DateOnly>();
        foreach (Row row in table.Rows)
        {
            if (Parse(row[column], order) is not DateOnly date)
            {
                break;
            }

            dates.Add(date);
        }

        return new Reading(order, [.. dates]);
    }

    private static string WhyUnreadable(string text, DateOrder? stated)
    {
        if (text.Length == 0)
        {
            return "the date is empty. Fill it in, or remove the row.";
        }

        string source = stated is null ? "in the rows above" : "that --dates gives";
        return IsWrittenDate(text)
            ? $"the date {Quote(text)} does not fit the order of day and month {source}. Write dates as 2024-01-31."
            : $"{Quote(text)} is not a date. Write dates as 2024-01-31, and remove rows that are not prices.";
    }

    private static string Choice(DateOrder order, DateOnly date)
    {
        string meaning = date.ToString("d MMMM yyyy", CultureInfo.InvariantCulture);
        return $"--dates {order.ToString().ToLowerInvariant()} if it means {meaning}";
    }

    private static DateOnly? Parse(string text, DateOrder order)
    {
        if (Serial().IsMatch(text))
        {
            return new DateOnly(1899, 12, 30).AddDays(int.Parse(text.AsSpan(0, 5), CultureInfo.InvariantCulture));
        }

        if (UnixTime().IsMatch(text))
        {
            return DateOnly.FromDateTime(
                DateTime.UnixEpoch.AddSeconds(long.Parse(text.AsSpan(0, 10), CultureInfo.InvariantCulture)));
        }

        Match match = Written().Match(text);
        if (!match.Success)
        {
            return null;
        }

        string a = match.Groups["a"].Value, b = match.Groups["b"].Value, c = match.Groups["c"].Value;
        (string year, string month, string day) = order switch
        {
            _ when a.Length == 4 && char.IsDigit(a[0]) => (a, b, c),
            _ when char.IsLetter(a[0]) => (c, a, b),
            _ when char.IsLetter(b[0]) && (c.Length == 4 || order != DateOrder.Ymd) => (c, b, a),
            DateOrder.Dmy => (c, b, a),
            DateOrder.Mdy => (c, a, b),
            _ => (a, b, c),
        };
        int m = char.IsLetter(month[0]) ? MonthNamed(month) : Number(month);
        int y = year.Length == 2 ? CultureInfo.InvariantCulture.Calendar.ToFourDigitYear(Number(year)) : Number(year);
        int d = Number(day);
        return y >= 1000 && m is >= 1 and <= 12 && d >= 1 && d <= DateTime.DaysInMonth(y, m) ? new DateOnly(y, m, d) : null;
    }

    private static int MonthNamed(string prefix) =>
        1 + Array.FindIndex(Months, name => name.StartsWith(prefix, StringComparison.OrdinalIgnoreCase));

    // Zero, which is no day, month or year, for a word such as the "Mar" of "Jan-Mar 2024".
    private static int Number(string text) => int.TryParse(text, CultureInfo.InvariantCulture, out int number) ? number : 0;

    // A spreadsheet's count of days, from 1927 on.
    [GeneratedRegex(@"^[1-9][0-9]{4}([.,][0-9]+)?$")]
    private static partial Regex Serial();

    // Seconds or milliseconds, from 2001 to 2033.
    [GeneratedRegex(@"^1[0-9]{9}([0-9]{3})?(\.0+)?$")]
    private static partial Regex UnixTime();

    // An optional weekday; three parts, or the eight digits of 20240131; an optional time, which is ignored.
    [GeneratedRegex("""
        ^((mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]?\s+)?
        ( (?<a>[0-9]{1,4}|[a-z]{3,9}) (st|nd|rd|th)? [-/.\s年]+
          (?<b>[0-9]{1,2}|[a-z]{3,9}) (st|nd|rd|th)? [-/.,\s月]+
          (?<c>[0-9]{1,4}) [.日]?
        | (?<a>(19|20)[0-9]{2}) (?<b>[0-9]{2}) (?<c>[0-9]{2}) )
        ((T|,?\s+)[0-9]{1,2}:[0-9]{2}.*)?$
        """,
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
        | RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Written();

    /// <summary>The dates that one order gives, down to the first row that it does not fit.</summary>
    private sealed record Reading(DateOrder Order, DateOnly[] Dates);
}
