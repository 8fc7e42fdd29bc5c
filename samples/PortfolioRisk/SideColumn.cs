using GlrSensitivity.Samples.Common.Reading;
using static GlrSensitivity.Samples.Common.Reading.InputException;

namespace GlrSensitivity.Samples.PortfolioRisk;

/// <summary>Gives each holding the sign that a column of Long and Short asks for.</summary>
internal sealed class SideColumn
{
    private static readonly string[] Headings = ["side", "longshort", "ls", "direction", "buysell", "positionside", "short", "isshort"];

    // Here Long and Short are lengths of time.
    private static readonly string[] Periods = ["term", "holdingperiod", "horizon", "duration", "maturity"];

    private readonly Table _table;
    private readonly int[] _unlabelled;

    public SideColumn(Table table)
    {
        _table = table;
        bool HoldsSides(int column) => table.Rows.Any(row => Side(row[column]) == -1) && table.Rows.All(row => Side(row[column]) is not null);
        Index = table.Column(Headings) is >= 0 and var named ? named : table.Columns(key => key is "position" or "positiontype").FirstOrDefault(HoldsSides, -1);
        _unlabelled = Index < 0 ? table.Columns(key => !Periods.Contains(key) && key is not ("ticker" or "symbol")) : [];
    }

    /// <summary>The column, or -1.</summary>
    public int Index { get; }

    public double Signed(Row row, double value)
    {
        if (value > 0 && _unlabelled.Where(column => Row.Key(row[column]) == "short").ToList() is [var other, ..])
        {
            throw _table.Error(row, $"the value is positive, but the column {Quote(_table.Header[other])} says {Quote(row[other])}. "
                + "Head that column \"side\" if it gives the side, or else remove it.");
        }

        return Side(row[Index]) switch
        {
            null => throw _table.Error(row, $"{Quote(row[Index])} under {Quote(_table.Header[Index])} is not a side. Write Long or Short."),
            1 when value < 0 => throw _table.Error(row, $"the side is {Quote(row[Index])}, but the value is negative. Correct one of them."),
            -1 when value > 0 => -value,
            _ => value,
        };
    }

    private static int? Side(string text) => text.ToLowerInvariant() switch
    {
        "" => 0,
        "long" or "l" or "buy" or "b" => 1,
        "short" or "s" or "sell" => -1,
        _ => null,
    };
}
