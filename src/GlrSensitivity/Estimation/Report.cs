using System.Collections;
using System.Text;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Estimation;

/// <summary>The rows of an estimate, in the order asked for, and how they were obtained. Immutable.</summary>
public abstract class Report<TRow> : IReadOnlyList<TRow>
{
    private readonly TRow[] rows;

    private protected Report(TRow[] rows, Findings findings) => (this.rows, Findings) = (rows, findings);

    /// <summary>In plain words, which method ran and on which inputs.</summary>
    public string Method => string.Join(" ", Findings.Methods);

    /// <summary>In plain words, how the numbers were checked against the model as written, and what that showed.</summary>
    public string Check => Findings.Check;

    /// <summary>
    /// Where the rarest event of each tail happens, the largest share first: up to 32 regions a tail. Empty if no tail was searched.
    /// </summary>
    public IReadOnlyList<TailRegion> Regions => [.. Findings.Tails.SelectMany(tail => tail.Largest)];

    /// <summary>The methods that the automatic choice passed over, each with its reason.</summary>
    public IReadOnlyList<string> PassedOver => Findings.PassedOver.AsReadOnly();

    /// <summary>What to know before relying on the numbers. Usually empty.</summary>
    public IReadOnlyList<string> Warnings => [.. Findings.Warnings.Select(warning => warning.Words)];

    /// <summary>How many samples the estimates rest on.</summary>
    public long SampleCount => Findings.SampleCount;

    /// <summary>Whether the tolerance asked for was reached; null if none was.</summary>
    public bool? ToleranceReached => Findings.ToleranceReached;

    /// <inheritdoc/>
    public int Count => rows.Length;

    internal Findings Findings { get; }

    /// <inheritdoc/>
    public TRow this[int index] => rows[index];

    /// <inheritdoc/>
    public IEnumerator<TRow> GetEnumerator() => ((IEnumerable<TRow>)rows).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>A table of the estimates with their standard errors, then the method, the check, a rare event's regions and any warnings.</summary>
    public override string ToString()
    {
        string[][] table = [.. Table()];
        int[] widths = [.. table[0].Select((_, column) => table.Max(line => line[column].Length))];
        var text = new StringBuilder();
        foreach (string[] line in table)
        {
            text.AppendLine(string.Join("   ", line.Select((cell, column) => cell.PadRight(widths[column]))).TrimEnd());
        }

        string[] notes =
        [
            $"From {Text.Count(SampleCount)} samples; ± is one standard error.",
            .. ToleranceReached == true ? ["The tolerance was reached."] : Array.Empty<string>(),
            $"Method: {Method}",
            $"Check: {Check}",
            .. Findings.Tails.SelectMany(tail => Describe(tail.Largest, tail.Count)),
            .. Warnings.Select(warning => $"Warning: {warning}"),
        ];
        return text.AppendLine().AppendJoin(Environment.NewLine, notes).ToString();
    }

    private protected abstract IEnumerable<string[]> Table();

    private static IEnumerable<string> Describe(IReadOnlyList<TailRegion> largest, int count)
    {
        const int MostShown = 4;
        string tail = largest[0] is { IsUpper: false, Threshold: -double.Epsilon }
            ? "below 0"
            : FormattableString.Invariant($"{(largest[0].IsUpper ? "above" : "at or below")} {largest[0].Threshold:G4}");
        string which = count > MostShown ? $", of which the largest {MostShown} are" : "";
        return largest.Take(MostShown).Select(region => $"  {region}")
            .Prepend($"The output is {tail} in {(count == 1 ? "1 region" : $"{Text.Count(count)} regions")}{which}:");
    }
}
