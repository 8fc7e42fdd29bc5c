namespace GlrSensitivity.Optimization;

/// <summary>A parameter of the model that may be chosen, and its range.</summary>
/// <param name="Parameter">The name that the model declares it by.</param>
/// <param name="Low">Its least value, which may be −∞.</param>
/// <param name="High">Its greatest value, which may be ∞.</param>
public sealed record Decision(string Parameter, double Low, double High);
