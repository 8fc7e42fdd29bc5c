namespace GlrSensitivity.Graphs;

/// <summary>The entries of an <see cref="Op.Lookup"/>, summed up once however many nodes share them.</summary>
internal sealed class LookupTable(double[] entries)
{
    public double[] Entries => entries;

    public (double Low, double High) Bounds { get; } = (entries.Min(), entries.Max());

    public int Zeros { get; } = entries.Count(entry => entry == 0);

    public bool IsWhole { get; } = Array.TrueForAll(entries, double.IsInteger);
}
