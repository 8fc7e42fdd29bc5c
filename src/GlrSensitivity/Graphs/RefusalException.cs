namespace GlrSensitivity.Graphs;

/// <summary>A transformation does not apply to this graph. The message is a clause that says why.</summary>
internal sealed class RefusalException(string reason) : Exception(reason)
{
    public bool IsAboutSize { get; init; }
}
