using GlrSensitivity.Estimation;
using GlrSensitivity.Modeling;
using GlrSensitivity.Optimization;

namespace GlrSensitivity.Tests.Optimization;

/// <summary>Optimisers, decisions and models that several tests share.</summary>
internal static class Choices
{
    public static RiskOptimizer Default { get; } = new();

    public static RiskOptimizer Quick { get; } = new(new EstimatorOptions { SampleSize = 256, MaxDegreeOfParallelism = 1 });

    /// <summary>x0, x1 and so on.</summary>
    public static Decision[] Each(int count, double low, double high) =>
        [.. Enumerable.Range(0, count).Select(i => new Decision($"x{i}", low, high))];

    public static LinearConstraint Total(int count, double low, double high) =>
        new(Enumerable.Range(0, count).ToDictionary(i => $"x{i}", _ => 1.0), low, high);

    /// <summary>Σ xᵢ · N(0, σᵢ²), from equal weights.</summary>
    public static IStochasticModel Normals(params double[] deviations) => StochasticModel.Define(m => deviations
        .Select((deviation, i) => m.Parameter($"x{i}", 1.0 / deviations.Length) * m.Normal($"z{i}", 0, deviation))
        .Aggregate((sum, term) => sum + term));

    public static void ShouldReach(this Solution solution, double tolerance, params double[] optimum)
    {
        solution.Converged.Should().BeTrue(solution.Status);
        solution.Parameters.Values.Should().Equal(optimum, (found, best) => Math.Abs(found - best) <= tolerance);
    }
}
