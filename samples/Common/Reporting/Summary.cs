namespace GlrSensitivity.Samples.Common.Reporting;

/// <summary>
/// What a sample has to say, in a form that the terminal and the page both show. All text is plain, never markup.
/// </summary>
public sealed record Summary
{
    public required string Title { get; init; }

    public required IReadOnlyList<Headline> Headlines { get; init; }

    /// <summary>Further results, shown in order between the headlines and the ranking.</summary>
    public IReadOnlyList<Section> Sections { get; init; } = [];

    /// <summary>How to read the ranking.</summary>
    public required string Caption { get; init; }

    public required IReadOnlyList<Column> Columns { get; init; }

    /// <summary>The ranking, with the rows that matter most first.</summary>
    public required IReadOnlyList<IReadOnlyList<string>> Rows { get; init; }

    /// <summary>A last row that covers all of <see cref="Rows"/>, however many are shown.</summary>
    public IReadOnlyList<string>? Total { get; init; }

    /// <summary>What was read, assumed and left out.</summary>
    public required IReadOnlyList<string> Notes { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }

    public required TornadoChart Tornado { get; init; }

    /// <summary>Null unless a report was asked for and the output has a density.</summary>
    public DensityChart? Density { get; init; }

    /// <summary>The object that --json serialises.</summary>
    public required object Json { get; init; }
}

public sealed record Headline(string Label, string Value, string Meaning)
{
    /// <summary>The simulation's error, as in "± 0.2", if the value has one.</summary>
    public string? Margin { get; init; }

    /// <summary>The margin in words that keep it from passing for the figure's accuracy.</summary>
    public string Error => Margin is null ? "" : $"(simulation error {Margin})";

    public static Headline Of(string label, Figure figure, int decimals, string suffix, string meaning) =>
        new(label, Numbers.Fixed(figure.Value, decimals) + suffix, meaning) { Margin = figure.Margin(decimals) };
}

/// <summary>A short table, charts, or both. The terminal shows the caption and the table.</summary>
public sealed record Section(string Caption)
{
    public IReadOnlyList<Column> Columns { get; init; } = [];

    public IReadOnlyList<IReadOnlyList<string>> Rows { get; init; } = [];

    public IReadOnlyList<IChart> Charts { get; init; } = [];
}

public sealed record Column(string Heading, bool IsNumeric);
