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
        Console.WriteLine("| returns | market | HiGHS, s | its excess | ours, s | our excess | times closer | converged |\n|---|---|---|---|---|---|---|---|");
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

        (Solution best, double seconds) = Portfolios.LeastRisk(peer.Mean.Length, Returns, RiskMeasure.ExpectedShortfall(peer.Level), threads: 1);
        (double theirs, double ours) = (Excess(peer.Weights), Excess(best.Parameters.Values));
        Console.WriteLine($"| {(freedom == 0 ? "normal" : $"Student {freedom}")} | {seed} | {peer.Seconds:F1} | {theirs:0.0e0} "
            + $"| {seconds:F1} | {ours:0.0e0} | {theirs / ours:N0} | {best.Converged} |");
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
