using GlrSensitivity.Estimation;
using GlrSensitivity.Experiments;

namespace GlrSensitivity.Coverage;

/// <summary>Whether the default method's error bars are too narrow or too wide, and how often its check raises a false alarm.</summary>
internal static class IntervalStudy
{
    private const double LowestRatio = 0.7, HighestRatio = 1.5;

    /// <summary>An error is measured only if it is this many times the truth's own.</summary>
    private const double Measurable = 3;

    private static readonly int[] Sizes = [1024, new EstimatorOptions().SampleSize];

    public static void Print(int repeats, string only)
    {
        Markdown.Heading(
            "Intervals",
            $"{Rates.Caption(repeats)} A ratio is the reported over the actual root-mean-square error, and is measured\n"
            + $"to about {100 / Math.Sqrt(2 * repeats):F0}%. Bold is outside {LowestRatio} to {HighestRatio}.");
        var all = new List<Cell.Result>();
        string[] Row(Cell cell, int size)
        {
            Cell.Result[] runs = Repeats.Run(repeats, new() { SampleSize = size, Confidence = 0.9 }, cell.Run);
            all.AddRange(runs);
            string[] row = [cell.Name, $"{size:N0}", .. Columns(cell, runs, [0]), .. Columns(cell, runs, [.. Enumerable.Range(1, cell.Truth.Length - 1)])];
            Console.Error.WriteLine($"{string.Join(" | ", row)} | {runs.Count(run => run.Alarm)} alarms, {runs.Count(run => run.Warned)} warned");
            return row;
        }

        Markdown.Table(
            ["question", "points", "value: error", "covers", "ratio", "derivatives: error", "cover", "ratio"],
            Cells.All.Where(cell => only.Split('|').Any(cell.Name.Contains)).SelectMany(_ => Sizes, Row));
        Console.WriteLine($"Of {all.Count:N0} runs, the check refuted an estimator in {all.Count(run => run.Alarm)}, and {all.Count(run => run.Warned)} had a warning.\n");
    }

    /// <summary>Over some entries: the largest relative error, the mean coverage, and the range of the ratios.</summary>
    private static string[] Columns(Cell cell, Cell.Result[] runs, int[] entries)
    {
        double Actual(int k) => Math.Sqrt(runs.Average(run => Math.Pow(run.Entries[k].Value - cell.Truth[k], 2)));
        double Reported(int k) => Math.Sqrt(runs.Average(run => Math.Pow(run.Entries[k].StandardError, 2)));
        int[] measured = Array.FindAll(entries, k => Math.Max(Actual(k), Reported(k)) > Measurable * cell.TruthErrors[k]);
        if (measured.Length == 0)
        {
            return ["–", "–", "–"];
        }

        double[] ratios = Array.ConvertAll(measured, k => Reported(k) / Actual(k));
        return
        [
            $"{measured.Max(k => Actual(k) / Math.Abs(cell.Truth[k])):0e0}",
            $"{100 * measured.Average(k => runs.Rate(run => run.Entries[k].Covers(cell.Truth[k]))):F0}",
            string.Join(" to ", new[] { ratios.Min(), ratios.Max() }.Select(Show).Distinct()),
        ];
    }

    private static string Show(double ratio) => ratio is >= LowestRatio and <= HighestRatio ? $"{ratio:F2}" : $"**{ratio:G3}**";
}
