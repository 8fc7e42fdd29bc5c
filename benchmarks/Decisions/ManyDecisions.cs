using GlrSensitivity.Estimation;
using GlrSensitivity.Modeling;
using GlrSensitivity.Optimization;
using MathNet.Numerics.RootFinding;

namespace GlrSensitivity.Benchmarks.Decisions;

/// <summary>The least-VaR weights of 500 normal assets, on one thread and on several.</summary>
internal static class ManyDecisions
{
    private const int Assets = 500;

    public static void Measure()
    {
        double[] deviations = [.. Enumerable.Range(0, Assets).Select(i => 1 + (2.0 * i / Assets))];
        Run("independent", deviations, new double[Assets]);
        Run("one common factor", deviations, [.. Enumerable.Range(0, Assets).Select(i => 0.5 + (i * Math.Sqrt(2) % 1))]);
    }

    private static void Run(string name, double[] deviations, double[] betas)
    {
        Real[] Returns(ModelBuilder m)
        {
            Real market = m.Normal("market", 0, 1);
            return [.. deviations.Select((deviation, i) => (betas[i] * market) + m.Normal($"own {i}", 0, deviation))];
        }

        // The least variance has weights in proportion to (1 − c βᵢ)⁺ / σᵢ², where c is their exposure Σ βᵢ wᵢ on that scale.
        double[] Shares(double c) => [.. betas.Zip(deviations, (beta, deviation) => Math.Max(1 - (c * beta), 0) / deviation / deviation)];
        double[] exact = Shares(Brent.FindRoot(c => Shares(c).Zip(betas, (share, beta) => share * beta).Sum() - c, -1, 2, 1e-12));

        (Solution one, double seconds) = Portfolios.LeastRisk(Assets, Returns, RiskMeasure.Quantile(0.99), Portfolios.OneThread);
        (Solution several, _) = Portfolios.LeastRisk(Assets, Returns, RiskMeasure.Quantile(0.99), new() { MaxDegreeOfParallelism = 4 });
        double worst = one.Parameters.Values.Zip(exact, (weight, share) => Math.Abs(weight - (share / exact.Sum()))).Max();
        bool repeats = one.Parameters.SequenceEqual(several.Parameters) && one.Report[0].Risk == several.Report[0].Risk;
        Console.WriteLine($"{name}: {seconds:F1} s of processor time; converged {one.Converged}; {one.Parameters.Values.Count(weight => weight > 0)} held; "
            + $"worst error of a weight {worst:0.0e0}; the same bits on 4 threads {repeats}");
    }
}
