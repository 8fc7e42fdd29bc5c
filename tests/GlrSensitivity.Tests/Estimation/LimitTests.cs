using GlrSensitivity.Estimation;
using GlrSensitivity.Examples;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;
using GlrSensitivity.Sampling;
using static GlrSensitivity.Tests.Estimation.Runs;

namespace GlrSensitivity.Tests.Estimation;

public class LimitTests
{
    public static TheoryData<string, Func<EstimatorOptions, EstimatorOptions>> BadOptions => new()
    {
        { "SampleSize is 0", options => options with { SampleSize = 0 } },
        { "Replicates is 0", options => options with { Replicates = 0 } },
        { "Replicates is 100000", options => options with { Replicates = 100_000 } },
        { "Confidence is 95", options => options with { Confidence = 95 } },
        { "MaxDegreeOfParallelism is 0", options => options with { MaxDegreeOfParallelism = 0 } },
        { "AbsoluteTolerance is -1", options => options with { AbsoluteTolerance = -1 } },
        { "RelativeTolerance is NaN", options => options with { RelativeTolerance = double.NaN } },
        { "SampleBudget is 10", options => options with { RelativeTolerance = 0.1, SampleBudget = 10 } },
        { "Replicates is 1", options => options with { Replicates = 1, Errors = ErrorMethod.Batching } },
    };

    [Theory]
    [MemberData(nameof(BadOptions))]
    public void Estimate_BadOption_GivesItsNameValueAndRule(string fault, Func<EstimatorOptions, EstimatorOptions> change) =>
        Refused<ArgumentOutOfRangeException>(() => Quantiles(Models.Toy, change(Small), 0.5), fault, "must be");

    [Fact]
    public void SampleSize_TenThousand_SuitsOnlyPseudoRandomPoints()
    {
        Refused<ArgumentException>(() => Quantiles(Models.Toy, Small with { SampleSize = 10_000 }, 0.5), "8,192", "16,384");
        Quantiles(Models.Toy, Small with { SampleSize = 10_000, Points = new PseudoRandom() }, 0.9)[0]
            .Gradient["theta"].ShouldMatch(0.887592626672, 0.003);
    }

    [Fact]
    public void Estimate_BadRows_AreRefused()
    {
        Refused<ArgumentException>(() => Quantiles(Models.Toy, Small), "0 levels");
        Refused<ArgumentException>(() => Quantiles(Models.Toy, Small, [.. Enumerable.Repeat(0.5, 10_001)]), "10,001", "10,000");
        Refused<ArgumentException>(() => Curve(Models.Toy, Small, new double[100_001]), "100,001", "100,000");
        Refused<ArgumentException>(() => Curve(Models.Toy, Small, 1, double.NaN), "points[1]", "finite");
        Refused<ArgumentNullException>(() => Quantiles(null!, Small, 0.5), "model");
    }

    [Fact]
    public void Constructor_BadMethodArgument_IsRefused()
    {
        Refused<ArgumentException>(() => new FiniteDifferenceMethod(0), "step");
        Refused<ArgumentException>(() => new KernelMethod(-1), "bandwidth");
        Refused<ArgumentException>(() => new IpaMethod(0), "batch");
        Refused<ArgumentException>(() => new ConditionalSmoother(), "at least one");
        Refused<ArgumentException>(() => new GlrWeightBuilder("x", "x"), "once");
    }

    [Fact]
    public void Estimate_SamplesThatCannotBeKept_AreRefusedWithTheFigure()
    {
        Refused<EstimationException>(
            () => Quantiles(Models.Toy, By(new FiniteDifferenceMethod(0.1), 1 << 30), 0.5),
            "32 bytes", "1024.0 GiB");
        Refused<EstimationException>(() => Quantiles(Models.Toy, By(new IpaMethod(), 1 << 30), 0.5), "24 bytes", "768.0 GiB");
    }

    [Fact]
    public void Estimate_ResultsThatCannotBeHeld_AreRefusedWithTheFigure() =>
        Refused<EstimationException>(
            () => Curve(Models.NineAssets, Small with { Replicates = 65_536 }, new double[100_000]),
            "100,000 rows", "GiB");

    [Fact]
    [Trait("Category", "Heavy")]
    public void Estimate_MoreInputsThanTheSobolTable_RunsAndSaysSo()
    {
        IStochasticModel model = Model(m =>
            m.Parameter("a", 1) * Real.Sum(Enumerable.Range(0, 27_000).Select(i => m.Uniform($"u{i}", 0, 1))));
        SensitivityReport report = Risks(model, Small with { SampleSize = 32 }, RiskMeasure.Mean);

        report[0].Gradient["a"].ShouldMatch(13_500, 2);
        report.Warnings.Should().ContainMatch("*21,201*pseudo-random*");
    }
}
