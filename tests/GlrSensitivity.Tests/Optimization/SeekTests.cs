using GlrSensitivity.Estimation;
using GlrSensitivity.Modeling;
using GlrSensitivity.Optimization;
using static GlrSensitivity.Tests.Estimation.Runs;
using static GlrSensitivity.Tests.Optimization.Choices;

namespace GlrSensitivity.Tests.Optimization;

public class SeekTests
{
    private static readonly IStochasticModel Wait = Model(m => m.Exponential("first", m.Parameter("rate", 1)) + m.Exponential("second", 1));

    /// <summary>With rates r and 1, P(Y > y) = (e^(−ry) − r e^(−y)) / (1 − r).</summary>
    [Fact]
    public void Seek_Quantile_FindsTheRate()
    {
        double level = 1 - ((Math.Exp(-0.25 * 10) - (0.25 * Math.Exp(-10))) / 0.75);

        Default.Seek(Wait, RiskMeasure.Quantile(level), 10, new("rate", 0.01, 10)).ShouldReach(0.25e-3, 0.25);
    }

    [Fact]
    public void Seek_RareProbability_FindsTheCapital()
    {
        IStochasticModel shortage = Model(m => m.Normal("a", 0, 3) + m.Normal("b", 0, 4) - m.Parameter("capital", 0));

        Default.Seek(shortage, RiskMeasure.ProbabilityAbove(0), 1e-6, new("capital", 0, double.PositiveInfinity)).ShouldReach(0.01, -5 * Z(1e-6));
    }

    /// <summary>x³ − 3x has a hollow at −1 that draws a descent away from its only root of 18, at 3.</summary>
    [Fact]
    public void Seek_RootBeyondAHollow_FindsIt()
    {
        IStochasticModel cubic = Model(m => m.Parameter("x", -1.5) is var x ? (x * x * x) - (3 * x) + m.Normal("noise", 0, 1) : 0);

        Quick.Seek(cubic, RiskMeasure.Quantile(0.5), 18, new("x", -4, 4)).ShouldReach(1e-3, 3);
    }

    [Fact]
    public void Seek_TargetOutOfReach_GivesTheNearestMiss()
    {
        Solution nearest = Quick.Seek(Wait, RiskMeasure.Mean, 0.5, new("rate", 0.1, 10));

        nearest.Converged.Should().BeFalse();
        nearest.Parameters["rate"].Should().Be(10);
        nearest.Status.Should().Match("*target 0.5 is out of reach*'rate' = 10*");
    }

    [Fact]
    public void Seek_RiskThatJumpsAcrossTheTarget_SaysSo()
    {
        IStochasticModel stairs = Model(m => Real.If(m.Parameter("x", 0.2) > 1, 5, 0) + m.Normal("noise", 0, 1));

        Solution nearest = Quick.Seek(stairs, RiskMeasure.Quantile(0.5), 2, new("x", 0, 3));

        nearest.Converged.Should().BeFalse();
        nearest.Status.Should().Contain("jumps across the target");
    }
}
