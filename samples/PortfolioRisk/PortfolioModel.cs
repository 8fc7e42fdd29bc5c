using GlrSensitivity.Modeling;
using MathNet.Numerics.LinearAlgebra;

namespace GlrSensitivity.Samples.PortfolioRisk;

/// <summary>
/// A portfolio's loss over one day. The gradient has one entry a ticker: the effect of one more unit of currency in it.
/// </summary>
/// <param name="Holdings">The positions, in the order of the covariance's rows.</param>
/// <param name="Covariance">The covariance of the daily log returns.</param>
/// <param name="Freedom">The degrees of freedom of Student returns, above 2; null for Gaussian returns.</param>
/// <param name="WithMarginals">False leaves the parameters out, which is cheaper where no gradient is wanted.</param>
internal sealed record PortfolioModel(
    IReadOnlyList<Holding> Holdings,
    Matrix<double> Covariance,
    double? Freedom,
    bool WithMarginals = true) : IStochasticModel
{
    public Real Simulate(ModelBuilder m)
    {
        // A Student vector's covariance is its scale matrix times v / (v - 2).
        Real[] returns = Freedom is double v
            ? m.MultivariateStudent("log return", Covariance * ((v - 2) / v), v)
            : m.MultivariateNormal("log return", Covariance);

        Real loss = 0;
        foreach ((Holding holding, Real logReturn) in Holdings.Zip(returns))
        {
            Real value = WithMarginals ? m.Parameter(holding.Ticker, holding.Value) : holding.Value;
            loss += value * (1 - Real.Exp(logReturn));
        }

        return loss;
    }
}
