namespace GlrSensitivity.Estimation;

/// <summary>The run met a value that is not finite, or cannot support an answer.</summary>
public sealed class EstimationException : Exception
{
    /// <summary>Creates the exception with a message that names the cause and the remedy.</summary>
    public EstimationException(string message)
        : base(message)
    {
    }
}
