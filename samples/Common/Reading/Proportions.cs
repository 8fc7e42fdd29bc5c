namespace GlrSensitivity.Samples.Common.Reading;

/// <summary>Reads numbers that may carry a per cent sign, such as chances, progress, weights and returns.</summary>
public sealed class Proportions
{
    private readonly NumberReader _numbers;

    public Proportions(Table table, IReadOnlyList<int> columns, DecimalMark? mark)
    {
        Row[] bare = [.. table.Rows.Select(row => row.With(columns, WithoutSign))];
        _numbers = new NumberReader(table with { Rows = bare }, columns, mark);
    }

    public IReadOnlyList<string> Notes => _numbers.Notes;

    public static bool IsProportion(string text) => NumberReader.IsNumber(WithoutSign(text));

    public static bool HasSign(string text) => text.Contains('%');

    public static bool SaysPercent(string heading) =>
        HasSign(heading) || Row.Words(heading).Any(word => word is "pct" or "percent" or "percentage");

    /// <summary>The largest number that has no sign, which shows whether such numbers are fractions. It is 0 if none.</summary>
    public static double LargestBare(IEnumerable<string> cells) =>
        NumberReader.Glance(cells.Where(cell => !HasSign(cell))).Where(double.IsFinite).DefaultIfEmpty().Max();

    public static string WithoutSign(string text) => text.Replace("%", "").Trim();

    /// <summary>The cell as a fraction. One without a sign is in per cent if <paramref name="bareIsPercent"/>.</summary>
    public double Read(Row row, int column, bool bareIsPercent, string what, string remedy)
    {
        double number = _numbers.Read(new Row(row.Number, [WithoutSign(row[column])]), 0, what, remedy);
        return bareIsPercent || HasSign(row[column]) ? number / 100 : number;
    }
}
