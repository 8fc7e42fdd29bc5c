using GlrSensitivity.Estimation;
using GlrSensitivity.Examples;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;
using GlrSensitivity.Sampling;
using MathNet.Numerics.Distributions;
using static GlrSensitivity.Tests.Estimation.Runs;

namespace GlrSensitivity.Tests.Estimation;

public class IntervalTests
{
    private static readonly EstimatorOptions Glr =
        By(new GlrMethod(new GlrWeightBuilder("eta"))) with { Points = new PseudoRandom() };

    [Fact]
    public void Interval_FromReplicates_IsStudents()
    {
        Estimate risk = Quantiles(Models.LinearGaussian, Glr with { Replicates = 5, Confidence = 0.8 }, 0.5)[0].Risk;

        ((risk.Upper - risk.Value) / risk.StandardError).Should().BeApproximately(1.533206274, 1e-6);
        (risk.Value - risk.Lower).Should().BeApproximately(risk.Upper - risk.Value, 1e-12);
    }

    [Fact]
    public void StandardError_OneSobolReplicate_IsNaNWithAWarning()
    {
        SensitivityReport report = Quantiles(Models.Network, Small with { Replicates = 1, SampleSize = 8192 }, 0.9);

        report.Entries().Should().OnlyContain(entry =>
            double.IsFinite(entry.Value) && double.IsNaN(entry.StandardError) && double.IsNaN(entry.Lower));
        report.Warnings.Should().ContainMatch("*no error bar*");
    }

    [Fact]
    public void StandardError_OneIndependentRun_IsTheAsymptoticOne()
    {
        const int Count = 1 << 16;
        SensitivityRow row = Quantiles(Models.LinearGaussian, Glr with { Replicates = 1, SampleSize = Count }, 0.7)[0];
        double asymptotic = Math.Sqrt(0.7 * 0.3 / Count) / (Pdf(Z(0.7)) / Math.Sqrt(2));

        // 128 sections give a standard error to 6%.
        row.Risk.StandardError.Should().BeApproximately(asymptotic, 0.3 * asymptotic);
        row.Gradient["theta"].ShouldMatch(Z(0.7) / Math.Sqrt(2), 0.03);
    }

    [Fact]
    public void Region_IndependentEstimates_HoldsTheTruthAndNotAFarPoint()
    {
        Estimate[] entries = Quantiles(Models.LinearGaussian, Glr with { Confidence = 0.9999 }, 0.3, 0.7).Entries();
        double[] truth = [Math.Sqrt(2) * Z(0.3), Z(0.3) / Math.Sqrt(2), Math.Sqrt(2) * Z(0.7), Z(0.7) / Math.Sqrt(2)];
        var region = new ConfidenceRegion(entries);

        region.Rank.Should().Be(4);
        region.Contains(truth).Should().BeTrue();
        double[] farOff = [.. entries.Select((entry, k) => entry.Value + (k == 1 ? 8 * entry.StandardError : 0))];
        region.Contains(farOff).Should().BeFalse();
        foreach ((Estimate joint, Estimate alone) in region.SimultaneousIntervals.Zip(entries))
        {
            joint.Value.Should().Be(alone.Value);
            double criticalValue = StudentT.InvCDF(0, 1, 31, 1 - (0.0001 / 8));
            ((joint.Upper - joint.Value) / joint.StandardError).Should().BeApproximately(criticalValue, 1e-4);
        }
    }

    [Fact]
    public void Region_OneEstimateFromTwoBatches_HasTheRadiusOfFOneOne()
    {
        EstimatorOptions options = Glr with { Replicates = 2, Confidence = 0.99, Errors = ErrorMethod.Batching };
        Estimate risk = Quantiles(Models.LinearGaussian, options, 0.5)[0].Risk;
        var region = new ConfidenceRegion(risk);

        region.Contains([risk.Value + (Math.Sqrt(4052.1) * risk.StandardError)]).Should().BeTrue();
        region.Contains([risk.Value + (Math.Sqrt(4052.3) * risk.StandardError)]).Should().BeFalse();
    }

    [Fact]
    public void Region_EulersIdentityLinksTheEstimates_LosesOneRank()
    {
        IStochasticModel model = Model(m =>
            (m.Parameter("a", 1) * m.Exponential("x", 1)) + (m.Parameter("b", 1) * m.Exponential("y", 1)));
        Estimate[] entries = Risks(model, By(new IpaMethod()) with { Confidence = 0.9999 }, RiskMeasure.Mean).Entries();
        var region = new ConfidenceRegion(entries);

        region.Rank.Should().Be(2);
        region.Contains([2, 1, 1]).Should().BeTrue();
        region.Contains([2 + (0.2 * entries[0].StandardError), 1, 1]).Should().BeFalse();
    }

    [Fact]
    public void Region_Misused_SaysWhatItNeeds()
    {
        Estimate[] entries = Quantiles(Models.LinearGaussian, Glr with { Replicates = 4 }, 0.3, 0.5, 0.7).Entries();

        Refused<EstimationException>(() => new ConfidenceRegion(entries), "at least 7 batches", "has 4");
        Refused<ArgumentException>(
            () => new ConfidenceRegion(entries[0], Quantiles(Models.LinearGaussian, Glr, 0.5)[0].Risk),
            "same report");
        Refused<ArgumentException>(() => new ConfidenceRegion(entries[..2]).Contains([1]), "2 estimates");
    }

    [Theory]
    [InlineData(0.002, null)]
    [InlineData(null, 0.002)]
    public void Estimate_WithATolerance_GrowsUntilItIsReached(double? absolute, double? relative)
    {
        EstimatorOptions options = Small with { SampleSize = 64, AbsoluteTolerance = absolute, RelativeTolerance = relative };
        SensitivityReport report = Quantiles(Models.Network, options, 0.5);

        report.ToleranceReached.Should().BeTrue();
        report.SampleCount.Should().BeGreaterThan(64 * 32);
        report.Entries().Should().OnlyContain(entry =>
            entry.Upper - entry.Value <= (absolute ?? relative * Math.Abs(entry.Value)));
        report[0].Gradient["lambda1"].ShouldMatch(-0.90711214, 0.001, 1.4e-5);
    }

    [Fact]
    public void Estimate_ToleranceBeyondTheBudget_SaysItWasNotReached()
    {
        EstimatorOptions options = Small with { AbsoluteTolerance = 1e-9, SampleBudget = 100_000 };
        SensitivityReport report = Quantiles(Models.Network, options, 0.5);

        report.ToleranceReached.Should().BeFalse();
        report.SampleCount.Should().BeLessThanOrEqualTo(100_000);
        report.Warnings.Should().ContainMatch("*not reached*100,000*");
    }
}
