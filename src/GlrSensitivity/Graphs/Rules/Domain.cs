namespace GlrSensitivity.Graphs;

/// <summary>Where a primitive has a value.</summary>
/// <param name="MayBeLeft">Whether the ranges of a node's arguments allow a sample outside the domain.</param>
/// <param name="Remedy">What to tell a user whose finite arguments gave a result that is not finite.</param>
internal sealed record Domain(Func<Node, bool> MayBeLeft, string Remedy)
{
    /// <summary>Defined for all finite arguments, so that it fails only by overflow.</summary>
    public static Domain Everywhere { get; } =
        new(static _ => false, "The result overflows. Use larger units, or work with logarithms.");

    /// <summary>A quantile function, which is infinite at an end where its law is unbounded.</summary>
    public static Domain Probabilities { get; } =
        new(static _ => false, "Keep the probability strictly between 0 and 1, and the other arguments in their ranges.");
}
