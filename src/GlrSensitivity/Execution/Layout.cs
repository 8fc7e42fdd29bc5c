namespace GlrSensitivity.Execution;

/// <summary>Which points a sample consists of, and how they form the independent groups that errors are judged from.</summary>
/// <param name="Seed">The seed of the points.</param>
/// <param name="FirstReplicate">The number of its first randomisation.</param>
/// <param name="Replicates">How many randomisations it has.</param>
/// <param name="Size">Points in each.</param>
/// <param name="Sections">Groups in each: more than one only for independent points.</param>
/// <param name="Dither">The width of the <see cref="Execution.Dither"/>; zero for none.</param>
internal readonly record struct Layout(long Seed, int FirstReplicate, int Replicates, int Size, int Sections = 1, double Dither = 0)
{
    public int Groups => Replicates * Sections;

    public long Total => (long)Replicates * Size;

    /// <summary>Where a group starts when the replicates are laid end to end.</summary>
    public long Start(int group) => ((long)(group / Sections) * Size) + ((long)(group % Sections) * Size / Sections);

    public long Count(int group) => Start(group + 1) - Start(group);
}
