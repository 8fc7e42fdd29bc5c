using System.Diagnostics;
using System.Text.Json;
using GlrSensitivity.Estimation;
using GlrSensitivity.Modeling;
using GlrSensitivity.Optimization;
using MathNet.Numerics.LinearAlgebra;

namespace GlrSensitivity.Benchmarks.Decisions;

/// <summary>The least shortfall of 50 assets, here and by a linear program. Both answers are judged by their exact shortfall.</summary>
internal static class AgainstHighs
{
    private const int Markets = 3;

    public static void Measure()
    {
        foreach (int freedom in (int[])[0, 5])
        {
            for (int seed = 0; seed < Markets; seed++)
            {
                Compare(freedom, seed);
            }
        }
    }

    private static void Compare(int freedom, int seed)
    {
        Peer peer = RunPeer(freedom, seed);
        Matrix<double> scale = CreateMatrix.DenseOfRowArrays(peer.Scale);
        Real[] Returns(ModelBuilder m) =>
            [.. (freedom == 0 ? m.MultivariateNormal("noise", scale) : m.MultivariateStudent("noise", scale, freedom)).Zip(peer.Mean, (noise, mean) => mean + noise)];
        double Excess(IEnumerable<double> weights)
        {
            Vector<double> w = CreateVector.DenseOfEnumerable(weights);
            return (((peer.Factor * Math.Sqrt(w * scale * w)) - (CreateVector.Dense(peer.Mean) * w)) / peer.Optimum) - 1;
        }

        string Ours(EstimatorOptions options)
        {
            (Solution best, double seconds) = Portfolios.LeastRisk(peer.Mean.Length, Returns, RiskMeasure.ExpectedShortfall(peer.Level), options);
            double excess = Excess(best.Parameters.Values);
            return $"{seconds:F1} s, {excess:0.0e0}, {Excess(peer.Weights) / excess:N0} times closer{(best.Converged ? "" : ", not converged")}";
        }

        EstimatorOptions small = Portfolios.OneThread with { SampleSize = 1024 };
        if ((freedom, seed) == (0, 0))
        {
            Console.WriteLine($"The first call, which includes compiling: {Ours(small)}.\n");
            Console.WriteLine("| returns | market | HiGHS: time, relative excess | SampleSize 1,024 | default |\n|---|---|---|---|---|");
        }

        Console.WriteLine($"| {(freedom == 0 ? "normal" : $"Student {freedom}")} | {seed} | {peer.Seconds:F1} s, {Excess(peer.Weights):0.0e0} "
            + $"| {Ours(small)} | {Ours(Portfolios.OneThread)} |");
    }

    private static Peer RunPeer(int freedom, int seed)
    {
        string script = Path.Combine(AppContext.BaseDirectory, "highs_peer.py");
        var start = new ProcessStartInfo(Environment.GetEnvironmentVariable("PYTHON") ?? "/usr/bin/python3", [script, $"{freedom}", $"{seed}"])
        {
            RedirectStandardOutput = true,
        };
        using Process python = Process.Start(start)!;
        string json = python.StandardOutput.ReadToEnd();
        python.WaitForExit();
        return python.ExitCode == 0
            ? JsonSerializer.Deserialize<Peer>(json, JsonSerializerOptions.Web)!
            : throw new InvalidOperationException("The peer failed. Set PYTHON to an interpreter that has SciPy.");
    }

    internal sealed record Peer(double Level, double[] Mean, double[][] Scale, double Factor, double Optimum, double Seconds, double[] Weights);
}
