namespace GlrSensitivity.Kernels;

/// <summary>
/// A law seen through a variable t that covers the real line, has its mode at 0, and has a log-concave density for
/// every shape. Working in t keeps both tails accurate and makes Newton's method safe.
/// </summary>
internal interface ILogConcaveLaw
{
    /// <summary>The width of the peak: one over the root of the log density's curvature at 0.</summary>
    double Width { get; }

    Tail At(double t);
}
