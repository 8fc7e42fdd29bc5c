namespace GlrSensitivity.Estimation;

/// <summary>The run met a value that is not finite, cannot support an answer, does not fit in memory, or lost its runner.</summary>
public sealed class EstimationException : Exception
{
    /// <summary>Creates the exception with a message that names the cause and the remedy.</summary>
    public EstimationException(string message)
        : base(message)
    {
    }

    internal EstimationException(string message, Exception cause)
        : base(message, cause)
    {
    }
}
