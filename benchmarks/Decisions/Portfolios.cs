using GlrSensitivity.Estimation;
using GlrSensitivity.Modeling;
using GlrSensitivity.Optimization;

namespace GlrSensitivity.Benchmarks.Decisions;

internal static class Portfolios
{
    public static EstimatorOptions OneThread { get; } = new() { MaxDegreeOfParallelism = 1 };

    /// <summary>The long-only weights of least risk, from equal ones, and the processor time that the search took.</summary>
    public static (Solution Best, double Seconds) LeastRisk(int assets, Func<ModelBuilder, Real[]> returns, RiskMeasure measure, EstimatorOptions options)
    {
        string[] names = [.. Enumerable.Range(0, assets).Select(i => $"weight {i}")];
        IStochasticModel loss = StochasticModel.Define(m =>
            names.Zip(returns(m), (name, gain) => -m.Parameter(name, 1.0 / assets) * gain).Aggregate((sum, term) => sum + term));
        TimeSpan start = Environment.CpuUsage.TotalTime;
        Solution best = new RiskOptimizer(options).Minimize(
            loss, measure, [.. names.Select(name => new Decision(name, 0, 1))], [new LinearConstraint(names.ToDictionary(name => name, _ => 1.0), 1, 1)]);
        return (best, (Environment.CpuUsage.TotalTime - start).TotalSeconds);
    }
}
