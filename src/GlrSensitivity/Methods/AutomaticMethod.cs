namespace GlrSensitivity.Methods;

/// <summary>
/// The default. It lists the estimators that the model's structure makes unbiased, tries a few on a small pilot
/// sample, and runs the best one or a blend. The choice depends on the model and the seed alone.
/// </summary>
public sealed class AutomaticMethod : IDerivativeMethod;
