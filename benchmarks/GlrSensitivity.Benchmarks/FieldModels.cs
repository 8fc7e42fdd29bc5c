using GlrSensitivity.Estimation;
using GlrSensitivity.Modeling;
using static GlrSensitivity.Modeling.Real;

namespace GlrSensitivity.Benchmarks;

/// <summary>The models of the peers, with their parameters in the same order.</summary>
internal static class FieldModels
{
    private static readonly double[] DefaultChances = [0.001, 0.003, 0.01, 0.02, 0.05];
    private static readonly double[] Primes = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29];

    public static RiskMeasure[] Capital { get; } = [RiskMeasure.Quantile(0.999), RiskMeasure.ExpectedShortfall(0.999)];

    /// <summary>Glasserman and Li (2005), with a Weyl sequence for their random loadings.</summary>
    public static IStochasticModel TenFactorBook { get; } = StochasticModel.Define(m =>
    {
        Real pd = m.Parameter("pd", 1), load = m.Parameter("load", 1);
        Real[] factors = [.. Primes.Select((_, j) => m.Normal($"z{j}", 0, 1))];
        return Sum(Enumerable.Range(1, 1000).Select(k =>
        {
            double[] loadings = Array.ConvertAll(Primes, prime => k * Math.Sqrt(prime) % 1 / Math.Sqrt(10));
            Real common = load * Sum(loadings.Zip(factors, (loading, factor) => loading * factor));
            Real own = Sqrt(1 - (load * load * loadings.Sum(loading => loading * loading))) * m.Normal($"e{k}", 0, 1);
            Real barrier = -NormalQuantile(pd * 0.01 * (1 + Math.Sin(16 * Math.PI * k / 1000)));
            return If(common + own > barrier, Math.Pow((k + 199) / 200, 2), 0);
        }));
    });

    /// <summary>Short ten calls and five puts on each of ten assets (Glasserman, Heidelberger and Shahabuddin 2000).</summary>
    public static IStochasticModel OptionBook { get; } = StochasticModel.Define(m =>
    {
        Real vol = m.Parameter("vol", 0.3);
        return Sum(Enumerable.Range(0, 10).Select(i => Options(100 + (20 * vol * m.Normal($"e{i}", 0, 1)), 0.46) - Options(100, 0.5)));
    });

    public static IStochasticModel KnockOut { get; } = StochasticModel.Define(m =>
    {
        Real spot = m.Parameter("spot", 100), vol = m.Parameter("vol", 0.3);
        double[] times = [.. Enumerable.Range(1, 50).Select(step => 0.004 * step)];
        Real[] prices = [.. m.BrownianPath("w", times).Zip(times, (w, t) => spot * Exp(((0.1 - (vol * vol / 2)) * t) + (vol * w)))];
        return Math.Exp(-0.02) * If(Min(prices) > m.Parameter("barrier", 95), Max(prices[^1] - 100, 0), 0);
    });

    public static IStochasticModel Drawdown { get; } = StochasticModel.Define(m =>
    {
        Real mu = m.Parameter("mu", 0.0003), vol = m.Parameter("vol", 0.01), level = 0, peak = 0, worst = 0;
        for (int day = 0; day < 250; day++)
        {
            level += m.Normal($"r{day}", mu, vol);
            peak = Max(peak, level);
            worst = Max(worst, peak - level);
        }

        return worst;
    });

    public static IStochasticModel OneFactorBook(int obligors, bool contributions = false) => StochasticModel.Define(m =>
    {
        Real pd = m.Parameter("pd", 1), rho = m.Parameter("rho", 0.2), economy = m.Normal("z", 0, 1);
        return Sum(Enumerable.Range(0, obligors).Select(i =>
        {
            Real size = (contributions ? m.Parameter($"w{i}", 1) : 1) * 0.45 * Math.Pow(1.17, i % 100 / 5);
            Real assets = (Sqrt(rho) * economy) + (Sqrt(1 - rho) * m.Normal($"e{i}", 0, 1));
            return If(assets < NormalQuantile(pd * DefaultChances[i % 5]), size, 0);
        }));
    });

    public static IStochasticModel Claims(double expected) => StochasticModel.Define(m =>
    {
        Real lambda = m.Parameter("lambda", expected), mu = m.Parameter("mu", 0), sigma = m.Parameter("sigma", 2);
        return m.RandomSum("claims", Distribution.Poisson(lambda), claim => claim.LogNormal("size", mu, sigma));
    });

    public static IStochasticModel StopLoss(int steps) => StochasticModel.Define(m =>
    {
        Real mu = m.Parameter("mu", 0.0003), vol = m.Parameter("vol", 0.01), stop = m.Parameter("stop", 0.15), loss = 0;
        for (int day = 0; day < steps; day++)
        {
            loss = If(loss < stop, loss - m.Normal($"r{day}", mu, vol), loss);
        }

        return loss;
    });

    /// <summary>Black and Scholes's value of ten calls and five puts.</summary>
    private static Real Options(Real spot, double life)
    {
        double spread = 0.3 * Math.Sqrt(life), strike = 100 * Math.Exp(-0.05 * life);
        Real d2 = (Log(spot / 100) + (0.005 * life)) / spread;
        return (15 * ((spot * NormalCdf(d2 + spread)) - (strike * NormalCdf(d2)))) + (5 * (strike - spot));
    }
}
