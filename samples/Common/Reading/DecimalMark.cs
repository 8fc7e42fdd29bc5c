namespace GlrSensitivity.Samples.Common.Reading;

/// <summary>What separates a number's whole part from its fraction. The other mark groups thousands.</summary>
public enum DecimalMark
{
    Point,
    Comma,
}
