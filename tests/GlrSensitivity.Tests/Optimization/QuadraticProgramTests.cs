using GlrSensitivity.Optimization;
using MathNet.Numerics.LinearAlgebra;

namespace GlrSensitivity.Tests.Optimization;

public class QuadraticProgramTests
{
    /// <summary>The conditions are sufficient for a convex program. Whole coefficients make many rows repeat or depend on others.</summary>
    [Fact]
    public void Constructor_RandomFeasiblePrograms_MeetsTheOptimalityConditions()
    {
        var random = new Random(0);
        double[] Draw(int count, int most) => [.. Enumerable.Range(0, count).Select(_ => (double)random.Next(-most, most + 1))];
        for (int trial = 0; trial < 500; trial++)
        {
            int n = random.Next(1, 7);
            Matrix<double> root = Matrix<double>.Build.Dense(n, n, Draw(n * n, 3));
            Matrix<double> inverse = root.TransposeThisAndMultiply(root) + (0.1 * Matrix<double>.Build.DenseIdentity(n));
            double[][] rows = [.. Enumerable.Range(0, random.Next(8)).Select(_ => Draw(n, 1)).Where(row => row.Any(entry => entry != 0))];
            Matrix<double> all = Matrix<double>.Build.DenseOfRowArrays([.. Dense.Diagonal(n, 1), .. rows]);
            (double[] inside, double[] gradient) = (Draw(n, 2), Draw(n, 9));
            (double Low, double High)[] limits = [.. Dense.Times(all.ToRowArrays(), inside).Select(value => (value - random.Next(3), value + random.Next(3)))];

            var program = new QuadraticProgram(inverse.ToRowArrays(), gradient, rows, limits, 1e-9);

            program.IsSolved.Should().BeTrue();
            Vector<double> step = CreateVector.Dense(program.Step), multipliers = CreateVector.Dense(all.RowCount, program.Multiplier);
            (inverse.Solve(step) + CreateVector.Dense(gradient) - (multipliers * all)).InfinityNorm().Should().BeLessThan(1e-7);
            foreach ((double value, double multiplier, (double low, double high)) in (all * step).Zip(multipliers, limits))
            {
                value.Should().BeInRange((multiplier < -1e-7 ? high : low) - 1e-7, (multiplier > 1e-7 ? low : high) + 1e-7);
            }
        }
    }
}
