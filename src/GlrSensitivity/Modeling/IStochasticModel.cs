namespace GlrSensitivity.Modeling;

/// <summary>A simulation with one output.</summary>
public interface IStochasticModel
{
    /// <summary>
    /// Declares parameters and random inputs on <paramref name="m"/> and returns the output. It is called to record
    /// the computation, not once per sample, and must record the same one every time.
    /// </summary>
    Real Simulate(ModelBuilder m);
}
