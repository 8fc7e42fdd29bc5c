using BenchmarkDotNet.Attributes;
using GlrSensitivity.Estimation;
using GlrSensitivity.Execution;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;
using GlrSensitivity.Sampling;

namespace GlrSensitivity.Benchmarks;

/// <summary>CGLRQ-1 on the network: five levels, 2^15 points, one thread.</summary>
public class NetworkSuite
{
    private readonly FusedNetwork fused = new();
    private int seed;

    [Benchmark(Baseline = true)]
    public double[] HandFused() => fused.Run(seed++);

    [Benchmark]
    public double[] Library() => Workloads.Cglrq(seed++);
}

/// <summary>32 dimensions of 2^15 points, set-up included.</summary>
public class PointSuite
{
    private readonly double[] points = new double[32 * Workloads.PeerSamples];

    [Benchmark]
    public void Sobol() => Workloads.Points(new ScrambledSobol(), 1, points);

    [Benchmark]
    public void Philox() => Workloads.Points(new PseudoRandom(), 1, points);
}

/// <summary>Times are for one value.</summary>
public class SpecialFunctionSuite
{
    private SpecialFunction function = null!;

    public static IEnumerable<string> Names => SpecialFunction.Names;

    [ParamsSource(nameof(Names))]
    public string Function { get; set; } = "";

    [GlobalSetup]
    public void SetUp() => function = new SpecialFunction(Function);

    [Benchmark(OperationsPerInvoke = SpecialFunction.Count)]
    public void Library() => function.Ours();

    [Benchmark(OperationsPerInvoke = SpecialFunction.Count, Baseline = true)]
    public void MathNet() => function.Theirs();
}

/// <summary>Whole calls at default settings on one thread, and the tracing within them.</summary>
public class EstimatorSuite
{
    private (IStochasticModel Model, double Level, double[] Grid) example;

    [Params("toy", "network", "queue", "barrier", "schedule", "fifty assets")]
    public string Model { get; set; } = "";

    [GlobalSetup]
    public void SetUp() => example = Workloads.Example(Model);

    [Benchmark]
    public object Trace() => TracedModel.Trace(example.Model);

    [Benchmark]
    public object Quantile() => new QuantileSensitivityEstimator(Workloads.OneThread).Estimate(example.Model, [example.Level]);

    [Benchmark]
    public object Shortfall() =>
        new RiskSensitivityEstimator(Workloads.OneThread).Estimate(example.Model, [RiskMeasure.ExpectedShortfall(example.Level)]);

    [Benchmark]
    public object Distribution() => new DistributionEstimator(Workloads.OneThread).Estimate(example.Model, example.Grid);
}
