namespace GlrSensitivity.Optimization;

/// <summary>A value of the output, and how many observations it stands for.</summary>
internal readonly record struct WeightedValue(double Value, double Weight);
