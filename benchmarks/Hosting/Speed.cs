using System.Numerics;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using GlrSensitivity.Estimation;
using GlrSensitivity.Examples;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Benchmarks.Hosting;

/// <summary>CPU time on one thread, to compare builds and instruction sets.</summary>
internal static class Speed
{
    public static void Measure()
    {
        int lanes = Vector512.IsHardwareAccelerated ? 8 : Vector.IsHardwareAccelerated ? Vector<double>.Count : 1;
        Console.WriteLine($"{lanes} lanes, {(Fma.IsSupported ? "with" : "without")} x86 FMA");
        Time("network", Models.NetworkInAllParameters, 1 << 16);
        Time("queue", Models.Queue(), 1 << 13);
        Time("50 assets", Models.Portfolio(50), 1 << 13);
        Time("100 PERT activities", Schedule.Generate(100).ThreePoint(pert: true), 1 << 12);
    }

    private static void Time(string name, IStochasticModel model, int size)
    {
        var estimator = new QuantileSensitivityEstimator(new() { SampleSize = size, MaxDegreeOfParallelism = 1 });
        double best = double.PositiveInfinity;
        SensitivityReport? report = null;
        for (int run = 0; run < 4; run++)
        {
            TimeSpan start = Environment.CpuUsage.TotalTime;
            report = estimator.Estimate(model, [0.95]);
            best = Math.Min(best, (Environment.CpuUsage.TotalTime - start).TotalMilliseconds);
        }

        Console.WriteLine($"{name}: {best:F0} ms for the quantile {report![0].Risk.Value:R}, with {report.Warnings.Count} warnings");
    }
}
