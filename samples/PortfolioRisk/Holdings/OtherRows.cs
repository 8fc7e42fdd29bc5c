using System.Text.RegularExpressions;
using GlrSensitivity.Samples.Common;
using GlrSensitivity.Samples.Common.Reading;
using GlrSensitivity.Samples.PortfolioRisk.Prices;
using static GlrSensitivity.Samples.Common.Reading.InputException;

namespace GlrSensitivity.Samples.PortfolioRisk.Holdings;

/// <summary>
/// Leaves out the rows of cash, totals and remarks. Any other row without prices is a risk that would be missed.
/// </summary>
internal static partial class OtherRows
{
    public static Table Remove(Table table, int tickers, int sizes, PriceTable prices, Remarks remarks)
    {
        double[] values = NumberReader.Glance(table.Rows.Select(row => Currencies.Strip(row[sizes])));
        List<Row> held = [];
        List<string> cash = [], totals = [], blank = [];
        foreach ((int i, Row row) in table.Rows.Index())
        {
            string name = row[tickers];
            bool isNameless = !name.Any(char.IsLetterOrDigit) || Row.Key(name) == "na";
            string label = isNameless ? row.Cells.FirstOrDefault(cell => cell.Any(char.IsLetter), $"row {row.Number}") : name;
            string[] texts = [.. (isNameless ? row.Cells : [name]).Select(Row.Phrase)];
            if (prices.Find(name) is not null)
            {
                held.Add(row);
            }
            else if (texts.Any(Total().IsMatch))
            {
                totals.Add(label);
            }
            else if (Currencies.IsCode(name) || row.Cells.Select(Row.Phrase).Any(Cash().IsMatch) || MoneyFund().IsMatch(name))
            {
                cash.Add(label);
            }
            else if (!row.Cells.Where((_, column) => column != tickers).Any(Proportions.IsProportion)
                && !row[sizes].Any(char.IsDigit))
            {
                // A lone ticker may be a holding whose size was forgotten.
                blank.AddRange(name.Length is > 0 and <= 6 ? [name] : []);
            }
            else if ((isNameless || (name.Length > 4 && name.All(char.IsLetter))) && SumsRowsAbove(values, i))
            {
                totals.Add(label);
            }
            else if (isNameless)
            {
                throw table.Error(row,
                    $"{Quote(row[sizes])} is held with no ticker. Fill one in, or remove the row if it is cash.");
            }
            else
            {
                throw table.Error(row, $"unknown ticker {Quote(label)}: {prices.File} has no prices for it. "
                    + $"Add its prices, remove the row, or use one of {UserText.List(prices.Tickers)}.");
            }
        }

        // A statement may give a ticker's total and then its lots.
        bool IsOwnTotal(Row row) => row.Cells.Any(cell => Row.Key(cell) is "summary" or "total" or "subtotal");
        HashSet<string> totalled = [.. held.Where(IsOwnTotal).Select(row => row[tickers])];
        List<string> lots = [.. held
            .Where(row => totalled.Contains(row[tickers]) && !IsOwnTotal(row))
            .Select(row => row[tickers])];
        held.RemoveAll(row => totalled.Contains(row[tickers]) && !IsOwnTotal(row));

        static string[] Remark(string reason, List<string> labels) =>
            labels.Count == 0 ? [] : [$"Left out {reason}: {UserText.List([.. labels.Distinct()])}."];
        remarks.Notes.AddRange([.. Remark("as cash, which was taken to have no risk", cash), .. Remark("as totals", totals)]);
        remarks.Notes.AddRange(Remark("as lots that a row of the same ticker sums up", lots));
        remarks.Warnings.AddRange(Remark("for having neither prices nor a size", blank));
        return held.Count > 0
            ? table with { Rows = held }
            : throw table.Error(table.Rows[0],
                $"no row holds a ticker of {prices.File}. Use some of {UserText.List(prices.Tickers)}.");
    }

    private static bool SumsRowsAbove(double[] values, int index)
    {
        double sum = 0;
        foreach ((int i, double value) in values.Take(index).Reverse().Where(double.IsFinite).Index())
        {
            sum += value;
            if (i > 0 && Math.Abs(sum - values[index]) <= 1e-5 * Math.Abs(sum))
            {
                return true;
            }
        }

        return false;
    }

    // The whole text must be such words: "Total Stock Market Fund" and "Cash Cows ETF" are holdings.
    private const string TotalWords =
        "account|accounts|portfolio|positions?|holdings?|grand|sub|net|market|value|assets|all|for|of"
        + "|stocks|equity|equities|etfs|funds|bonds|cash|investments?|securities|long|short|usd|eur|gbp|[0-9]+";

    private const string CashWords =
        "and|or|in|held|other|investments?|equivalents?|balances?|derivatives|funds?|core|position|accounts?"
        + "|settlement|available|free|bank|deposits?|fdic|insured|alternatives|us|dollars?|usd|eur|gbp|cad|aud|chf|jpy|ftx";

    [GeneratedRegex($"^(({TotalWords}) )*((sub)?totals?|sum)( ({TotalWords}))*$")]
    private static partial Regex Total();

    [GeneratedRegex($"^(({CashWords}) )*(cash|money market|sweep|pending activity)( (cash|money market|sweep|{CashWords}))*$")]
    private static partial Regex Cash();

    // In the United States, only money market funds have five letters ending in XX.
    [GeneratedRegex(@"^[a-z]{3}xx\**$", RegexOptions.IgnoreCase)]
    private static partial Regex MoneyFund();
}
