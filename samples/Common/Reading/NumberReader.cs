using System.Globalization;
using System.Text.RegularExpressions;

namespace GlrSensitivity.Samples.Common.Reading;

/// <summary>
/// Reads a table's numbers with the one decimal mark that the table itself shows, whatever the machine's locale.
/// </summary>
public sealed partial class NumberReader
{
    private readonly Table _table;
    private readonly DecimalMark _mark;
    private readonly string _evidence = "";

    /// <param name="table">The table.</param>
    /// <param name="columns">The columns that hold numbers.</param>
    /// <param name="stated">The user's answer for a table that reads both ways.</param>
    public NumberReader(Table table, IReadOnlyList<int> columns, DecimalMark? stated)
    {
        _table = table;
        (Row Row, string Text)? doubtful = null;
        foreach ((Row row, string text) in table.Rows.SelectMany(row => columns.Select(column => (row, row[column]))))
        {
            double? point = Parse(text, DecimalMark.Point);
            double? comma = Parse(text, DecimalMark.Comma);
            if (point.HasValue != comma.HasValue)
            {
                _mark = point.HasValue ? DecimalMark.Point : DecimalMark.Comma;
                _evidence = $"{InputException.Quote(text)} in row {row.Number}";
                return;
            }

            // Between commas, a bare 1.234 is the CSV convention and leaves no doubt.
            if (point != comma && (table.Separator != ',' || text.Contains(',')))
            {
                doubtful ??= (row, text);
            }
        }

        _mark = stated ?? DecimalMark.Point;
        if (stated is null && doubtful is var (where, value))
        {
            string quoted = InputException.Quote(value);
            string asPoint = Show(value, DecimalMark.Point);
            string asComma = Show(value, DecimalMark.Comma);
            if (table.Separator != ',')
            {
                throw table.Error(where, $"{quoted} is ambiguous. "
                    + $"Add --decimal point if it means {asPoint}, or --decimal comma if it means {asComma}.");
            }

            string file = Path.GetFileName(table.File);
            Notes = [$"{quoted} in {file} was read as {asPoint}. If it means {asComma}, add --decimal comma."];
        }
    }

    /// <summary>Assumptions made in reading, for the user to see.</summary>
    public IReadOnlyList<string> Notes { get; } = [];

    public static bool IsNumber(string text) => (Parse(text, DecimalMark.Point) ?? Parse(text, DecimalMark.Comma)).HasValue;

    /// <summary>
    /// Cells as numbers, or NaN, with the mark that reads most of them. It serves to recognise a column, never to read it.
    /// </summary>
    public static double[] Glance(IEnumerable<string> cells)
    {
        string[] texts = [.. cells.Select(Proportions.WithoutSign)];
        double[] With(DecimalMark mark) => Array.ConvertAll(texts, text => Parse(text, mark) ?? double.NaN);
        double[] point = With(DecimalMark.Point);
        if (!texts.Any(text => text.Contains(',')))
        {
            return point;
        }

        double[] comma = With(DecimalMark.Comma);
        return comma.Count(double.IsNaN) < point.Count(double.IsNaN) ? comma : point;
    }

    /// <summary>
    /// A finite number. <paramref name="what"/> and <paramref name="remedy"/> word the error if the cell is not one.
    /// </summary>
    public double Read(Row row, int column, string what, string remedy)
    {
        string text = row[column];
        if (Parse(text, _mark) is double number)
        {
            return number;
        }

        string quoted = InputException.Quote(text);
        throw _table.Error(row, text switch
        {
            "" => $"{what} is empty. {remedy}",
            _ when IsNumber(text) => $"{what} {quoted} has another decimal mark than {_evidence}. Use one mark throughout.",
            _ => $"{what} {quoted} is not a number. {remedy}",
        });
    }

    private static string Show(string text, DecimalMark mark) => Parse(text, mark)!.Value.ToString(CultureInfo.InvariantCulture);

    private static double? Parse(string text, DecimalMark mark)
    {
        const NumberStyles Plain = NumberStyles.AllowDecimalPoint | NumberStyles.AllowLeadingSign;
        if (mark == DecimalMark.Point && double.TryParse(text, Plain, CultureInfo.InvariantCulture, out double plain))
        {
            return double.IsFinite(plain) ? plain : null;
        }

        text = Currency().Replace(text, "").Replace('\u2212', '-');
        if (text is ['(', .. var debit, ')'])
        {
            text = "-" + debit.Trim();
        }

        if (mark == DecimalMark.Comma)
        {
            text = string.Concat(text.Select(c => c switch { ',' => '.', '.' => ',', _ => c }));
        }

        if (Grouped().IsMatch(text))
        {
            text = string.Concat(text.Where(c => char.IsAsciiDigit(c) || c is '.' or '-'));
        }

        bool parsed = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value);
        return parsed && double.IsFinite(value) ? value : null;
    }

    [GeneratedRegex(@"\s*\p{Sc}\s*")]
    private static partial Regex Currency();

    // Thousands marked by commas, spaces or apostrophes; the middle groups of an Indian number have two digits.
    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}(?<mark>[,\s'’])([0-9]{2,3}\k<mark>)*[0-9]{3}(\.[0-9]*)?$")]
    private static partial Regex Grouped();
}
