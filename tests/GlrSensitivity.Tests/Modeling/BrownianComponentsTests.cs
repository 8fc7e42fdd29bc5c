using GlrSensitivity.Modeling;
using MathNet.Numerics.LinearAlgebra;

namespace GlrSensitivity.Tests.Modeling;

public class BrownianComponentsTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    [InlineData(61)]
    public void Loadings_EvenGrid_AreTheCovariancesEigenvectorsLargestFirst(int steps)
    {
        const double End = 2.5;
        var covariance = Matrix<double>.Build.Dense(steps, steps, (i, j) => (Math.Min(i, j) + 1) * End / steps);
        double[] eigenvalues =
            [.. covariance.Evd(Symmetricity.Symmetric).EigenValues.Select(value => value.Real).OrderDescending()];

        var loadings = Matrix<double>.Build.DenseOfRowArrays(BrownianComponents.Loadings(steps, End));

        (loadings.TransposeAndMultiply(loadings) - covariance).FrobeniusNorm().Should().BeLessThan(1e-12);
        (loadings.TransposeThisAndMultiply(loadings) - Matrix<double>.Build.DenseOfDiagonalArray(eigenvalues))
            .FrobeniusNorm().Should().BeLessThan(1e-12);
    }

    [Fact]
    public void AreEven_AllowsRoundingAndNothingMore()
    {
        double time = 0;
        BrownianComponents.AreEven([.. Enumerable.Range(0, 2520).Select(_ => time += 1 / 252.0)]).Should().BeTrue();
        BrownianComponents.AreEven([2, 3, 4]).Should().BeFalse();
        BrownianComponents.AreEven([1, 2.000001, 3]).Should().BeFalse();
    }

    [Fact]
    public void Factor_LargeMatrix_IsTheSameWithATokenAndObeysIt()
    {
        var covariance = Matrix<double>.Build.Dense(201, 201, (i, j) => Math.Sqrt(Math.Min(i, j) + 1));
        using var source = new CancellationTokenSource();

        Covariance.Factor("x", covariance, source.Token).SelectMany(row => row)
            .SequenceEqual(Covariance.Factor("x", covariance).SelectMany(row => row)).Should().BeTrue();
        source.Cancel();
        FluentActions.Invoking(() => Covariance.Factor("x", covariance, source.Token)).Should().Throw<OperationCanceledException>();
    }
}
