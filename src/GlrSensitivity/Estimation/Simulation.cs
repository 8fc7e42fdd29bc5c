namespace GlrSensitivity.Estimation;

/// <summary>One run of a simulator of your own. It must take all its randomness from <paramref name="uniforms"/>.</summary>
/// <param name="uniforms">Numbers strictly between 0 and 1.</param>
/// <param name="parameters">The parameters' values, in the order given to the <see cref="Simulator"/>.</param>
public delegate double Simulation(ReadOnlySpan<double> uniforms, ReadOnlySpan<double> parameters);
