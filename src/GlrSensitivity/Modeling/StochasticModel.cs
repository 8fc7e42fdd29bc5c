namespace GlrSensitivity.Modeling;

/// <summary>Makes a model from a function.</summary>
public static class StochasticModel
{
    /// <summary>The model whose <see cref="IStochasticModel.Simulate"/> is <paramref name="simulate"/>.</summary>
    public static IStochasticModel Define(Func<ModelBuilder, Real> simulate)
    {
        ArgumentNullException.ThrowIfNull(simulate);
        return new Defined(simulate);
    }

    private sealed class Defined(Func<ModelBuilder, Real> simulate) : IStochasticModel
    {
        public Real Simulate(ModelBuilder m) => simulate(m);
    }
}
