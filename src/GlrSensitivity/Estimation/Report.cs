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

    /// <summary>The methods that the automatic choice passed over, each with its reason.</summary>
    public IReadOnlyList<string> PassedOver => Findings.PassedOver.AsReadOnly();

    /// <summary>What to know before relying on the numbers. Usually empty.</summary>
    public IReadOnlyList<string> Warnings => Findings.Warnings.AsReadOnly();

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

    /// <summary>A table of the estimates with their standard errors, then any warnings and the method.</summary>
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
            .. Warnings.Select(warning => $"Warning: {warning}"),
            $"Method: {Method}",
            .. PassedOver.Select(reason => $"Passed over: {reason}"),
        ];
        return text.AppendLine().AppendJoin(Environment.NewLine, notes).ToString();
    }

    private protected abstract IEnumerable<string[]> Table();
}
