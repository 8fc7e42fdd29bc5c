using GlrSensitivity.Methods;

namespace GlrSensitivity.Estimation;

/// <summary>A computation that any recipe can do on any sample, so that a pilot can compare recipes on the real task.</summary>
/// <param name="Target">Which formulas it uses.</param>
/// <param name="Purpose">What it is for, as the report puts it.</param>
/// <param name="Rows">How many rows it has.</param>
/// <param name="Level">Roughly where in the distribution a row lies.</param>
/// <param name="Compute">Works out some of the rows.</param>
internal sealed record Question(
    Target Target, string Purpose, int Rows, Func<int, double> Level, Func<Trial, Recipe, int[], Outcome[]> Compute)
{
    /// <summary>Whether to take the first recipe that is valid, as comparing them would cost more than it saves.</summary>
    public bool TakesFirst { get; init; }

    /// <summary>Whether it divides by the density, so that one of zero is no answer.</summary>
    public bool NeedsDensity { get; init; }

    /// <summary>Whether a kernel may be used when nothing else is valid.</summary>
    public bool AllowsKernel { get; init; } = true;

    public int[] AllRows => [.. Enumerable.Range(0, Rows)];

    /// <summary>The same question about some of its rows.</summary>
    public Question Only(int[] rows) => this with
    {
        Rows = rows.Length,
        Level = row => Level(rows[row]),
        Compute = (trial, recipe, some) => Compute(trial, recipe, rows.Pick(some)),
    };

    public double[] Levels() => [.. Enumerable.Range(0, Rows).Select(Level)];
}
