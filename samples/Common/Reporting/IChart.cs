namespace GlrSensitivity.Samples.Common.Reporting;

/// <summary>A picture for the page.</summary>
public interface IChart
{
    /// <summary>How to read it, as plain text.</summary>
    string Caption { get; }

    /// <summary>The markup, or the empty string if there is nothing to draw.</summary>
    string ToSvg(Canvas canvas);
}

/// <summary>Where a chart is drawn.</summary>
/// <param name="Id">A name that no other chart on the page has.</param>
/// <param name="IsNarrow">Whether it must fit a phone, on which a wide chart's text would be too small.</param>
public readonly record struct Canvas(string Id, bool IsNarrow = false);
