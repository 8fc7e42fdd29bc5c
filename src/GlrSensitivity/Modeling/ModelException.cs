namespace GlrSensitivity.Modeling;

/// <summary>The model is invalid, or the method asked for would be biased on it.</summary>
public sealed class ModelException : Exception
{
    /// <summary>Creates the exception with a message that names the cause and the remedy.</summary>
    public ModelException(string message)
        : base(message)
    {
    }
}
