using GlrSensitivity.Kernels;

namespace GlrSensitivity.Tests.Kernels;

public class FusionTests
{
    [Fact]
    public void ProductError_WithoutTheInstruction_IsWhatTheInstructionGives()
    {
        var random = new Random(1);
        double Next() => Math.ScaleB(random.NextDouble() - 0.5, random.Next(-200, 200));
        for (int trial = 0; trial < 2000; trial++)
        {
            (double a, double b) = (Next(), Next());
            Fusion.ProductError<ScalarLane>(a, b).Value.Should().Be(Math.FusedMultiplyAdd(a, b, -(a * b)));
        }
    }

    [Fact]
    public void ProductError_FactorTooLargeToSplit_IsZero() => Fusion.ProductError<ScalarLane>(1e308, 0.0).Value.Should().Be(0);
}
