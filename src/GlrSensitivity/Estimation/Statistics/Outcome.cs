using GlrSensitivity.Methods;

namespace GlrSensitivity.Estimation;

/// <summary>One row's numbers before they are published.</summary>
/// <param name="Entries">A risk measure and its gradient; or on a grid, a target, its slope and its gradient.</param>
internal sealed record Outcome(LinearizedEstimate[] Entries)
{
    /// <summary>Above this <see cref="Peak"/>, about ten samples decide the variance.</summary>
    public const double HeavyPeak = 0.1;

    /// <summary>Σw⁴ / (Σw²)² of the watched terms: near 1 when one sample outweighs the rest, and ∞ when every one was zero.</summary>
    public double Peak { get; init; }

    public bool IsHeavy => Peak is > HeavyPeak and < double.PositiveInfinity;

    /// <summary>How far the level may be off, where the density changes sharply around it; otherwise zero.</summary>
    public double Doubt { get; init; }

    /// <summary>For a quantile, the density that its errors and its gradient were divided by.</summary>
    public LinearizedEstimate Density { get; init; }

    /// <summary>For a probability, what its first entry lacks of the CDF: 0, or 1 in the upper tail.</summary>
    public double Anchor { get; init; }

    /// <summary>Whether it is a quantile inside an atom, which no recipe had a part in.</summary>
    public bool IsAtom { get; init; }

    public IReadOnlyList<Finding> Notes { get; init; } = [];

    /// <summary>
    /// Works the doubtful rows out again from close by. <paramref name="compute"/> takes their indices and doubts.
    /// </summary>
    public static Outcome[] Closer(Outcome[] outcomes, Func<int[], double[], Outcome[]> compute)
    {
        int[] rows = [.. Enumerable.Range(0, outcomes.Length).Where(row => outcomes[row].Doubt > 0)];
        if (rows.Length > 0)
        {
            double[] doubts = Array.ConvertAll(rows, row => outcomes[row].Doubt);
            outcomes.Put(rows, compute(rows, doubts));
        }

        return outcomes;
    }

    public Outcome Noting(Finding? note) => note is null ? this : this with { Notes = [.. Notes, note] };

    public Outcome NotingIf(bool applies, Finding note) => applies ? Noting(note) : this;
}
