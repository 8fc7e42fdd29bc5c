using GlrSensitivity.Estimation;
using GlrSensitivity.Examples;
using GlrSensitivity.Execution;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Orleans.Tests;

/// <summary>Runs each workload from its bytes, last item first and every item twice, and notes the traffic.</summary>
internal sealed class RecordingRunner : IWorkRunner
{
    public List<(byte[] Program, int Sums)> Passes { get; } = [];

    /// <summary>Every estimator and kind of measure, on models with roots, tables, matrices, jumps and atoms.</summary>
    public static async Task<Estimate[]> EverythingAsync(EstimatorOptions options)
    {
        IStochasticModel claims = StochasticModel.Define(m =>
            Real.Max(m.Gamma("size", m.Parameter("shape", 2), 1) * m.Poisson("count", m.Parameter("mean", 2)) - 1, 0));
        RiskMeasure[] measures =
        [
            RiskMeasure.Quantile(0.1),
            RiskMeasure.Quantile(0.9),
            RiskMeasure.ExpectedShortfall(0.9),
            RiskMeasure.Mean,
            RiskMeasure.Wang(0.5),
        ];
        SensitivityReport[] reports =
        [
            await new QuantileSensitivityEstimator(options).EstimateAsync(Models.Portfolio(6), [0.99]),
            await new RiskSensitivityEstimator(options).EstimateAsync(claims, measures),
        ];
        DistributionReport curve = await new DistributionEstimator(options).EstimateAsync(Models.Toy, [0, 1, 2]);
        return
        [
            .. reports.SelectMany(report => report).SelectMany(row => row.Gradient.Values.Append(row.Risk)),
            .. curve.SelectMany(row =>
            new[] { row.Cdf, row.Density, row.DensitySlope, row.CdfGradient["theta"], row.DensityGradient["theta"] }),
        ];
    }

    public Task RunAsync(Workload workload, CancellationToken cancellationToken)
    {
        Worker worker = Worker.Load(workload.Program);
        double[] sums = [];
        for (int item = workload.Count - 1; item >= 0; item--)
        {
            workload.Complete(item, sums = worker.Run(item, cancellationToken));
            workload.Complete(item, sums);
        }

        Passes.Add((workload.Program.ToArray(), sums.Length));
        return Task.CompletedTask;
    }
}
