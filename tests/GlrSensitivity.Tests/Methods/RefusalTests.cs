using System.Text.RegularExpressions;
using GlrSensitivity.Estimation;
using GlrSensitivity.Examples;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;
using static GlrSensitivity.Tests.Estimation.Runs;

namespace GlrSensitivity.Tests.Methods;

public class RefusalTests
{
    public static TheoryData<IDerivativeMethod, string, string> NetworkChoices => new()
    {
        { new ConditionalMethod(new ConditionalSmoother("y1")), "'y1'", "jumps" },
        { new ConditionalMethod(new ConditionalSmoother("y4", "y6")), "'y4', 'y6'", "meet in one sum" },
        { new GlrMethod(new GlrWeightBuilder("y1", "y2")), "'y1'", "does not vanish" },
        { new GlrMethod(new GlrWeightBuilder("y4")), "'y4'", "jumps" },
        { new GlrMethod(new GlrWeightBuilder("y4", "y5", "y6")), "'y6'", "Jacobian" },
    };

    [Theory]
    [MemberData(nameof(NetworkChoices))]
    public void Estimate_BiasedChoice_NamesTheInputTheReasonAndAChoiceThatWorks(
        IDerivativeMethod method, string input, string reason)
    {
        string message = Refused<ModelException>(() => Quantiles(Models.Network, By(method), 0.5), input, reason);
        Match advice = Regex.Match(message, @"Use new (\w+)\((?:""(\w+)""(?:, )?)+\)");
        advice.Success.Should().BeTrue();
        string[] names = [.. advice.Groups[2].Captures.Select(capture => capture.Value)];
        IDerivativeMethod advised = advice.Groups[1].Value switch
        {
            nameof(ConditionalSmoother) => new ConditionalMethod(new ConditionalSmoother(names)),
            nameof(GlrWeightBuilder) => new GlrMethod(new GlrWeightBuilder(names)),
            _ => new GlrMethod(new UniformGlrWeightBuilder(names)),
        };

        Quantiles(Models.Network, By(advised, 4096), 0.5)[0].Gradient["lambda1"].ShouldMatch(-0.90711214, 0.05);
    }

    [Fact]
    public void Glr_DerivativeCrossesZero_IsRefused()
    {
        IStochasticModel model = Model(m =>
        {
            Real x = m.Normal("x", m.Parameter("mean", 0), 1);
            return (x * x) + m.Normal("noise", 0, 1);
        });

        Refused<ModelException>(
            () => Quantiles(model, By(new GlrMethod(new GlrWeightBuilder("x"))), 0.5),
            "'x'", "singular", "new GlrWeightBuilder(\"noise\")");
    }

    [Theory]
    [InlineData("count", "discrete")]
    [InlineData("idle", "does not depend")]
    [InlineData("missing", "no input named")]
    public void Estimate_UnusableInput_IsRefused(string input, string reason)
    {
        IStochasticModel model = Model(m =>
        {
            _ = m.Normal("idle", 0, 1);
            return m.Poisson("count", 2) + m.Normal("usable", m.Parameter("mean", 0), 1);
        });

        Refused<ModelException>(
            () => Quantiles(model, By(new GlrMethod(new GlrWeightBuilder(input))), 0.5),
            $"'{input}'", reason, "usable");
        Refused<ModelException>(
            () => Quantiles(model, By(new ConditionalMethod(new ConditionalSmoother(input))), 0.5),
            $"'{input}'", reason, "usable");
    }

    [Fact]
    public void Estimate_JumpThatTheMethodWouldMiss_IsRefused()
    {
        IStochasticModel model = Model(m => Real.If(m.Normal("x", 0, 1) > m.Parameter("k", 0), 1, 0) + m.Normal("noise", 0, 1));
        IDerivativeMethod[] methods =
        [
            new IpaMethod(),
            new KernelMethod(),
            new ConditionalMethod(new ConditionalSmoother("noise")),
            new GlrMethod(new GlrWeightBuilder("noise")),
        ];

        foreach (IDerivativeMethod method in methods)
        {
            Refused<ModelException>(() => Quantiles(model, By(method), 0.5), "'x'", "'k'", "jumps");
            Refused<ModelException>(() => Risks(model, By(method), RiskMeasure.Mean), "'x'", "'k'", "jumps");
        }
    }
}
