using GlrSensitivity.Modeling;
using MathNet.Numerics.LinearAlgebra;

namespace GlrSensitivity.Examples;

/// <summary>The papers' examples, written as any user would write them.</summary>
public static class Models
{
    /// <summary>θ·X1 + X2 + U.</summary>
    public static IStochasticModel Toy { get; } = StochasticModel.Define(m =>
        (m.Parameter("theta", 1) * m.Normal("x1", 0, 1)) + m.Normal("x2", 0, 1) + m.Uniform("u", 0, 1));

    /// <summary>The six-activity network, with lambda1 as its one parameter.</summary>
    public static IStochasticModel Network { get; } = StochasticModel.Define(m =>
        Activities(m, (name, value) => name == "lambda1" ? m.Parameter(name, value) : value));

    /// <summary>The network with lambda1 to lambda3 and mu4 to mu6 as parameters.</summary>
    public static IStochasticModel NetworkInAllParameters { get; } = StochasticModel.Define(m => Activities(m, m.Parameter));

    /// <summary>η + θ·ζ for standard normal η and ζ.</summary>
    public static IStochasticModel LinearGaussian { get; } = StochasticModel.Define(m =>
        m.Normal("eta", 0, 1) + (m.Parameter("theta", 1) * m.Normal("zeta", 0, 1)));

    /// <summary>Σ θᵢ·Xᵢ for nine independent normals; the parameters are theta1 to theta9.</summary>
    public static IStochasticModel NineAssets { get; } = StochasticModel.Define(m =>
    {
        double[] theta = [1, 2, 4, 1, 2, 1, 2, 2, 4];
        double[] sigma = [1, 2, 4, 8, 8, 9, 10, 11, 12];
        Real Term(int i) => m.Parameter($"theta{i + 1}", theta[i]) * m.Normal($"x{i + 1}", 0, sigma[i]);
        return Real.Sum(Enumerable.Range(0, 9).Select(Term));
    });

    /// <summary>The payoff of an at-the-money call.</summary>
    public static IStochasticModel EuropeanCall { get; } = StochasticModel.Define(m =>
        Real.Max((m.Parameter("S0", 100) * Real.Exp(m.Normal("x", -0.025, 0.3))) - 100, 0));

    /// <summary>A discounted up-and-out call, watched at ten dates, on a price with Poisson jumps.</summary>
    public static IStochasticModel BarrierOption { get; } = StochasticModel.Define(m =>
    {
        const double Rate = 0.001, Sigma = 1, Strike = 100, Barrier = 120;
        Real price = m.Parameter("S0", 100);
        Condition knockedOut = default;
        for (int i = 1; i <= 10; i++)
        {
            Real diffusion = m.Normal($"x{i}", Rate - (Sigma * Sigma / 2), Sigma);
            price *= Real.Exp(diffusion + m.Normal($"jumps{i}", 0, 0.01 * Real.Sqrt(m.Poisson($"count{i}", 1))));
            knockedOut |= price >= Barrier;
        }

        return Real.If(knockedOut, 0, Math.Exp(-Rate * 10) * Real.Max(price - Strike, 0));
    });

    /// <summary>The tenth customer's wait, by Lindley's recursion; theta is the log-mean of the service times s1 to s9.</summary>
    public static IStochasticModel Queue(double serviceSigma = 1) => StochasticModel.Define(m =>
    {
        Real theta = m.Parameter("theta", 0), wait = 0;
        for (int i = 1; i < 10; i++)
        {
            wait = Real.Max(0, wait + m.LogNormal($"s{i}", theta, serviceSigma) - m.LogNormal($"a{i + 1}", 0, 1));
        }

        return wait;
    });

    /// <summary>
    /// The loss on holdings w1, w2, … of 2 in lognormal assets with volatilities from 0.1 to 0.4 and correlation 0.3.
    /// </summary>
    public static IStochasticModel Portfolio(int assets = 50)
    {
        double Volatility(int i) => 0.1 + (0.3 * i / (assets - 1));
        double Covariance(int i, int j) => Volatility(i) * Volatility(j) * (i == j ? 1 : 0.3);
        Matrix<double> covariance = Matrix<double>.Build.Dense(assets, assets, Covariance);
        return StochasticModel.Define(m =>
        {
            Real Loss(Real x, int i) => m.Parameter($"w{i + 1}", 2) * (1 - Real.Exp(x - (Volatility(i) * Volatility(i) / 2)));
            return Real.Sum(m.MultivariateNormal("returns", covariance).Select(Loss));
        });
    }

    private static Real Activities(ModelBuilder m, Func<string, double, Real> parameter)
    {
        Real y1 = m.Exponential("y1", parameter("lambda1", 1));
        Real y2 = m.Exponential("y2", parameter("lambda2", 1));
        Real y3 = m.Exponential("y3", parameter("lambda3", 1));
        Real y4 = m.LogNormal("y4", parameter("mu4", 0), 1);
        Real y5 = m.LogNormal("y5", parameter("mu5", 0), 1);
        Real y6 = m.LogNormal("y6", parameter("mu6", 0), 1);
        return Real.Max(y1 + y4, y2 + y5, y1 + y3 + y5) + y6;
    }
}
