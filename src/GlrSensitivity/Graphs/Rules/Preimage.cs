namespace GlrSensitivity.Graphs;

/// <summary>The event argument ≤ threshold, or argument ≥ threshold where the function falls.</summary>
internal readonly record struct Preimage(Node Argument, Node Threshold, bool Falls = false);
