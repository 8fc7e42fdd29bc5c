namespace GlrSensitivity.Samples.Common.Reading;

/// <summary>Collects what a reader has to tell the user.</summary>
public sealed class Remarks
{
    /// <summary>What was assumed or left out.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>Reasons to doubt that the file was read as it was meant.</summary>
    public List<string> Warnings { get; } = [];
}
