namespace GlrSensitivity.Samples.Common.Reading;

/// <summary>A fault that the user can mend. The message says where it is, what it is and what to do.</summary>
public sealed class InputException : Exception
{
    public InputException(string file, string problem)
        : base($"{file}: {problem}")
    {
    }

    public InputException(string file, int row, string problem)
        : base($"{file}, row {row}: {problem}")
    {
    }

    /// <summary>A cell's text in quotes, cut short so that the message stays readable.</summary>
    public static string Quote(string value) => $"\"{UserText.Shorten(value, 60)}\"";
}
