namespace GlrSensitivity.Sampling;

/// <summary>The generators that the library vouches for. They have no state, so a number sends one to a worker.</summary>
internal static class BuiltInPoints
{
    public static IReadOnlyList<IPointGenerator> All { get; } =
        [new ScrambledSobol(), new PseudoRandom(), new ShiftedLattice(), new OwenSobol()];

    /// <summary>The position in <see cref="All"/>, or −1 for a user's generator.</summary>
    public static int KindOf(IPointGenerator points) =>
        Enumerable.Range(0, All.Count).FirstOrDefault(kind => All[kind].GetType() == points.GetType(), -1);
}
