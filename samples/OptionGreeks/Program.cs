// Greeks of two payoffs that jump, where differentiating the payoff path by path would be wrong.
using GlrSensitivity.Estimation;
using GlrSensitivity.Modeling;

const double Strike = 105;
double[] months = [.. Enumerable.Range(1, 12).Select(month => month / 12.0)];

Show("Digital call: pays 1 if the price ends the year above 105", (_, prices) =>
    Real.If(prices[^1] > Strike, 1, 0));

Show("Up-and-out call: void if the price reaches 140 at any month's end", (m, prices) =>
    Real.If(Real.Max(prices) < m.Parameter("barrier", 140), Real.Max(prices[^1] - Strike, 0), 0));

void Show(string title, Func<ModelBuilder, Real[], Real> payoff)
{
    IStochasticModel option = StochasticModel.Define(m =>
    {
        Real spot = m.Parameter("spot", 100), sigma = m.Parameter("volatility", 0.2), rate = m.Parameter("rate", 0.03);
        Real drift = rate - (sigma * sigma / 2);
        Real[] prices = [.. m.BrownianPath("w", months).Zip(months, (w, t) => spot * Real.Exp((drift * t) + (sigma * w)))];
        return Real.Exp(-rate) * payoff(m, prices);
    });

    // The mean is the price, and its gradient holds delta, vega and rho.
    Console.WriteLine(title);
    Console.WriteLine(new RiskSensitivityEstimator().Estimate(option, [RiskMeasure.Mean]));
    Console.WriteLine();
}
