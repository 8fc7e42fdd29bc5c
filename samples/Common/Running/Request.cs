using GlrSensitivity.Samples.Common.Reading;

namespace GlrSensitivity.Samples.Common.Running;

/// <summary>What the options that both samples share ask for.</summary>
public sealed record Request(
    string File,
    double Level,
    DecimalMark? DecimalMark,
    bool WantsDensity,
    IProgress<double>? Progress,
    CancellationToken Token)
{
    /// <summary>The sheet of the workbook to read, if the user named one.</summary>
    public string? Sheet { get; init; }

    public TextFile Open() => TextFile.Read(File).Only(Sheet);
}
