namespace GlrSensitivity.Estimation;

/// <summary>One row's numbers before they are published.</summary>
/// <param name="Entries">A risk measure and its gradient; or on a grid, a target, its slope and its gradient.</param>
internal sealed record Outcome(LinearizedEstimate[] Entries)
{
    /// <summary>Above this <see cref="Peak"/>, about ten samples decide the variance.</summary>
    public const double HeavyPeak = 0.1;

    public const string HeavyTails =
        "a few samples dominate the sum (heavy-tailed weights, or a rare event), so the error bar may be too small. "
        + "Use more samples or another method.";

    /// <summary>Σw⁴ / (Σw²)² of the witness: near 1 when one sample outweighs the rest, and ∞ when every one was zero.</summary>
    public double Peak { get; init; }

    public bool IsHeavy => Peak is > HeavyPeak and < double.PositiveInfinity;

    /// <summary>
    /// How far the level may be off, where the density changes sharply around it; otherwise zero. See <see cref="Gaps"/>.
    /// </summary>
    public double Doubt { get; init; }

    public IReadOnlyList<string> Notes { get; init; } = [];

    public Outcome Noting(string? note) => note is null ? this : this with { Notes = [.. Notes, note] };

    public Outcome NotingIf(bool applies, string note) => applies ? Noting(note) : this;
}
