using GlrSensitivity.Modeling;

namespace GlrSensitivity.Estimation;

/// <summary>Risk measures and their gradients.</summary>
public sealed class SensitivityReport : Report<SensitivityRow>
{
    internal SensitivityReport(SensitivityRow[] rows, Findings findings)
        : base(rows, findings)
    {
    }

    private protected override IEnumerable<string[]> Table() =>
    [
        ["", .. this.Select(row => row.Measure.ToString())],
        ["value", .. this.Select(row => row.Risk.ToString())],
        .. this[0].Gradient.Keys.Select(Derivatives),
    ];

    private string[] Derivatives(string name) =>
        [$"d/d {Text.Plain(name)}", .. this.Select(row => row.Gradient[name].ToString())];
}
