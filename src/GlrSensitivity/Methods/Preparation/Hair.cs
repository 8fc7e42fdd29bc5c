namespace GlrSensitivity.Methods;

/// <summary>
/// The one rule for exact ties. Where two things coincide, so that rounding would decide which way each formula goes, one
/// is moved by a hair: far above rounding, and far below any error bar.
/// </summary>
internal static class Hair
{
    /// <summary>Of the usual distance between the two.</summary>
    private const double Share = 1e-11;

    /// <summary>Of their size: some tens of units in the last place.</summary>
    private const double Rounding = 1e-14;

    /// <summary>A derived formula may hold ties that the model's hairs have parted, so its own hairs must outweigh those.</summary>
    private const double InFormulas = 1000;

    /// <summary>A hair that shrank further would be lost in rounding.</summary>
    private const double LeastShare = 1e-4;

    /// <summary>Of the way from a boundary to the end of its side's range, as from 1 − 1e-9 to 1 for a probability.</summary>
    private const double RoomShare = 1e-6;

    private const double FewUlps = 1e-15;

    /// <param name="spread">The usual distance between the things that tie.</param>
    /// <param name="size">Their size.</param>
    public static double Of(double spread, double size = 0) => (Share * spread) + (Rounding * Math.Abs(size));

    /// <summary>The hair for a condition of a derived formula.</summary>
    public static double InFormula(double spread, double size) => Of(InFormulas * spread, size);

    /// <summary>The same where the sides meet at a smaller scale: a life of ten million hours meets a mission of one at the mission's.</summary>
    public static double InFormula(double spread, double size, double atBoundary) =>
        (atBoundary > 0 ? Math.Clamp(atBoundary / spread, LeastShare, 1) : 1) * InFormula(spread, size);

    /// <summary>The widest hair that is slight beside the room that a boundary of this size leaves.</summary>
    public static double Within(double room, double size) => room > 0 ? (RoomShare * room) + (FewUlps * size) : double.PositiveInfinity;

    /// <summary>A factor for the tie of this index. No two are in a whole ratio, so no hairs or speeds cancel by accident.</summary>
    public static double Weight(int index) => 1 + ((index + 1) * Math.Sqrt(2) % 1);
}
