namespace GlrSensitivity.Samples.Common.Reporting;

/// <summary>
/// What a sample has to say, in a form that the terminal and the page both show. All text is plain, never markup.
/// </summary>
public sealed record Summary
{
    public required string Title { get; init; }

    public required IReadOnlyList<Headline> Headlines { get; init; }

    /// <summary>How to read the table.</summary>
    public required string Caption { get; init; }

    public required IReadOnlyList<Column> Columns { get; init; }

    public required IReadOnlyList<IReadOnlyList<string>> Rows { get; init; }

    /// <summary>What was read, assumed and left out.</summary>
    public required IReadOnlyList<string> Notes { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }

    public required TornadoChart Tornado { get; init; }

    /// <summary>Null unless a report was asked for and the output has a density.</summary>
    public DensityChart? Density { get; init; }

    /// <summary>The object that --json serialises.</summary>
    public required object Json { get; init; }
}

public sealed record Headline(string Label, string Value, string Meaning);

public sealed record Column(string Heading, bool IsNumeric);
