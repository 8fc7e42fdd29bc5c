using GlrSensitivity.Estimation;
using GlrSensitivity.Examples;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Benchmarks.Hosting;

/// <summary>A call that is large in one way or another.</summary>
internal sealed record LargeCall(string Name, Func<CancellationToken, object> Run)
{
    public static LargeCall[] All { get; } =
    [
        Quantile("credit", () => CreditBook(10_000), 0.999),
        Quantile("path", () => AsianCall(2500, PathOrder.PrincipalComponents, power: 1), 0.99),
        Quantile("uneven-path", () => AsianCall(1000, PathOrder.PrincipalComponents, power: 1.5), 0.99),
        Quantile("bridge", () => AsianCall(2500, PathOrder.Bridge, power: 1), 0.99),
        Quantile("far-tail", () => Schedule.Generate(300).LogNormal(), 1 - 1e-7),
        Quantile("schedule", () => Schedule.Generate(5000).ThreePoint(pert: true), 0.9),
        Quantile("portfolio", () => Models.Portfolio(500), 0.99),
        new("grid", cancellation => new DistributionEstimator().Estimate(
            Models.Portfolio(50), [.. Enumerable.Range(0, 1000).Select(k => (k - 500) / 5000.0)], cancellation)),
        new("sixteen", cancellation => Task.WhenAll(Enumerable.Range(0, 16).Select(seed =>
            new QuantileSensitivityEstimator(new() { SampleSize = 1 << 16, Seed = seed })
                .EstimateAsync(Models.NetworkInAllParameters, [0.9], cancellation))).GetAwaiter().GetResult()),
    ];

    /// <summary>Those with these names, or all of them if there are no names.</summary>
    public static IEnumerable<LargeCall> Named(string[] names) => All.Where(call => names.Length == 0 || names.Contains(call.Name));

    private static LargeCall Quantile(string name, Func<IStochasticModel> model, double level) =>
        new(name, cancellation => new QuantileSensitivityEstimator().Estimate(model(), [level], cancellation));

    private static IStochasticModel CreditBook(int obligors) => StochasticModel.Define(m =>
    {
        Real loading = m.Parameter("loading", 0.4), barrier = m.Parameter("barrier", -2.3), economy = m.Normal("economy", 0, 1);
        Real own = Real.Sqrt(1 - (loading * loading));
        return Real.Sum(Enumerable.Range(0, obligors).Select(i =>
            Real.If((loading * economy) + (own * m.Normal($"firm{i}", 0, 1)) < barrier, 1 + Math.Sqrt(i % 97), 0)));
    });

    private static IStochasticModel AsianCall(int steps, PathOrder order, double power) => StochasticModel.Define(m =>
    {
        Real spot = m.Parameter("spot", 100), volatility = m.Parameter("volatility", 0.2);
        Real[] path = m.BrownianPath("w", [.. Enumerable.Range(1, steps).Select(i => Math.Pow((double)i / steps, power))], order);
        return Real.Max((Real.Sum(path.Select(w => spot * Real.Exp(volatility * w))) / steps) - 100, 0);
    });
}
