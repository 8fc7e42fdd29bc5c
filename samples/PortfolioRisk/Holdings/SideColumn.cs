using GlrSensitivity.Samples.Common.Reading;
using static GlrSensitivity.Samples.Common.Reading.InputException;

namespace GlrSensitivity.Samples.PortfolioRisk.Holdings;

/// <summary>Gives each holding the sign that a column of Long and Short asks for.</summary>
internal sealed class SideColumn
{
    private const int Long = 1, Short = -1, Unstated = 0;

    private static readonly string[] Headings =
        ["side", "longshort", "ls", "direction", "buysell", "positionside", "short", "isshort"];

    // Here Long and Short are lengths of time.
    private static readonly string[] Periods = ["term", "holdingperiod", "horizon", "duration", "maturity"];

    private readonly Table _table;
    private readonly int[] _unlabelled;

    public SideColumn(Table table)
    {
        _table = table;
        Index = table.Column(Headings);
        if (Index < 0)
        {
            Index = table.Columns(key => key is "position" or "positiontype").FirstOrDefault(HoldsSides, -1);
        }

        _unlabelled = Index < 0 ? table.Columns(key => !Periods.Contains(key) && key is not ("ticker" or "symbol")) : [];
    }

    /// <summary>The column, or -1.</summary>
    public int Index { get; }

    /// <summary>Refuses rows that are sales, which would be added to the purchases.</summary>
    public void RefuseTrades()
    {
        static bool IsSale(string text) =>
            Row.Words(text).Take(2).Any(word => word is "sell" or "sold" or "sale") && text.Length < 12;
        foreach (int column in _unlabelled.Where(column => Row.Key(_table.Header[column]) is not ("rating" or "recommendation")))
        {
            if (_table.Rows.FirstOrDefault(row => IsSale(row[column])) is { } sale)
            {
                throw _table.Error(sale,
                    $"{_table.Describe(column)} says {Quote(sale[column])}, so these may be trades, not holdings. "
                    + "Head that column \"side\" to net the sales against the purchases, or else remove it.");
            }
        }
    }

    public double Signed(Row row, double value)
    {
        int saysShort = _unlabelled.FirstOrDefault(column => Row.Key(row[column]) == "short", -1);
        if (value > 0 && saysShort >= 0)
        {
            throw _table.Error(row,
                $"the value is positive, but the column {Quote(_table.Header[saysShort])} says {Quote(row[saysShort])}. "
                + "Head that column \"side\" if it gives the side, or else remove it.");
        }

        string text = row[Index];
        int? side = Side(text);
        if (side is null)
        {
            throw _table.Error(row, $"{Quote(text)} under {Quote(_table.Header[Index])} is not a side. Write Long or Short.");
        }

        if (side == Long && value < 0)
        {
            throw _table.Error(row, $"the side is {Quote(text)}, but the value is negative. Correct one of them.");
        }

        return side == Short && value > 0 ? -value : value;
    }

    private static int? Side(string text) => text.ToLowerInvariant() switch
    {
        "" => Unstated,
        "long" or "l" or "buy" or "b" => Long,
        "short" or "s" or "sell" => Short,
        _ => null,
    };

    private bool HoldsSides(int column) =>
        _table.Rows.Any(row => Side(row[column]) == Short) && _table.Rows.All(row => Side(row[column]) is not null);
}
