using GlrSensitivity.Estimation;
using GlrSensitivity.Examples;
using GlrSensitivity.Modeling;
using GlrSensitivity.Sampling;
using static GlrSensitivity.Tests.Estimation.Runs;

namespace GlrSensitivity.Tests.Estimation;

public class TailTests
{
    private static readonly double[] Levels = [0.07, 0.14, 0.28, 0.55, 0.56];

    [Fact]
    public void Quantile_OfZeroToNinetyNine_SurvivesRoundingOfTheRank()
    {
        Samples samples = Samples.Pathwise([.. Enumerable.Range(0, 100).Select(i => (double)(i * 37 % 100))]);
        EstimatorOptions grid = Small with { Points = new Midpoints(), SampleSize = 100, Replicates = 1 };

        Quantiles(samples, Small, Levels).Select(row => row.Risk.Value).Should().Equal(6, 13, 27, 54, 55);
        Quantiles(Counting(100), grid, Levels).Select(row => row.Risk.Value).Should().Equal(6, 13, 27, 54, 55);
    }

    [Fact]
    public void ExpectedShortfall_OfZeroToFour_CountsTheBoundaryInPart()
    {
        Samples samples = Samples.Pathwise([3, 0, 4, 1, 2]).WithParameter("scale", [3, 0, 4, 1, 2]);
        SensitivityRow row = Risks(samples, Small, RiskMeasure.ExpectedShortfall(0.75))[0];

        row.Risk.Value.Should().BeApproximately(3.8, 1e-8);
        row.Gradient["scale"].Value.Should().BeApproximately(3.8, 1e-8);
        Risks(Counting(5), Small, RiskMeasure.ExpectedShortfall(0.75))[0].Risk.ShouldMatch(3.8, 0.002);
    }

    [Fact]
    public void ExpectedShortfall_WholeTailTies_IsThatValue()
    {
        IStochasticModel model = Model(m => Real.Min(m.Normal("x", 0, 1), m.Parameter("cap", 0.5)));
        SensitivityRow capped = Risks(model, Small, RiskMeasure.ExpectedShortfall(0.9))[0];

        capped.Risk.ShouldMatch(0.5, 1e-8);
        capped.Gradient["cap"].ShouldMatch(1, 1e-6);
        Risks(Samples.Pathwise([1, 2, 7, 7, 7]), Small, RiskMeasure.ExpectedShortfall(0.75))[0]
            .Risk.Value.Should().BeApproximately(7, 1e-8);
    }

    [Fact]
    public void Quantile_FiftySamplesAtNinetyNine_SaysHowManyItNeeds()
    {
        double[] values = [.. Enumerable.Range(0, 50).Select(i => Z((i + 0.5) / 50))];
        SensitivityReport[] reports =
        [
            Quantiles(Samples.Pathwise(values).WithParameter("scale", values), Small, 0.99),
            Quantiles(Models.Network, Small with { Points = new PseudoRandom(), SampleSize = 50, Replicates = 1 }, 0.99),
        ];

        foreach (SensitivityReport report in reports)
        {
            report.Warnings.Should().ContainMatch("*at least *00 samples*has 50*");
            report.Entries().Should().OnlyContain(entry => double.IsFinite(entry.Value) && double.IsFinite(entry.StandardError));
        }
    }

    [Theory]
    [InlineData(0, "is 0")]
    [InlineData(1, "is 1")]
    [InlineData(95, "is 95")]
    [InlineData(double.NaN, "is NaN")]
    public void Estimate_LevelOutOfRange_GivesTheValueAndTheRange(double level, string shown)
    {
        Refused<ArgumentOutOfRangeException>(() => Quantiles(Models.Toy, Small, 0.5, level), shown, "between 0 and 1");
        Refused<ArgumentOutOfRangeException>(() => Quantiles(Samples.Pathwise([1, 2]), Small, level), shown, "between 0 and 1");
        Refused<ArgumentOutOfRangeException>(() => RiskMeasure.ExpectedShortfall(level), shown, "between 0 and 1");
    }

    [Fact]
    public void Quantile_InsideAnAtom_IsZeroWithGradientZeroAndANote()
    {
        double[] growth = [.. Enumerable.Range(0, 1000).Select(i => Math.Exp(0.3 * Z((i + 0.5) / 1000)))];
        Samples samples = Samples.Pathwise([.. growth.Select(g => Math.Max((100 * g) - 100, 0))])
            .WithParameter("S0", [.. growth.Select(g => g > 1 ? g : 0)]);

        foreach (SensitivityReport report in new[] { Models.EuropeanCall, samples }.Select(model => Quantiles(model, Small, 0.3)))
        {
            report.Entries().Select(entry => entry.Value).Should().Equal(0, 0);
            report.Warnings.Should().ContainMatch("*atom*");
        }
    }

    [Fact]
    public void Quantile_ConstantOrFewValues_MovesAsThatValueDoes()
    {
        double[] counts = [.. Enumerable.Range(0, 900).Select(i => (double)(i % 3))];

        Quantiles(Model(m => 3 * m.Parameter("a", 2)), Small, 0.5).Entries().Select(entry => entry.Value).Should().Equal(6, 3);
        Quantiles(Samples.Pathwise([6, 6, 6]).WithParameter("a", [3, 3, 3]), Small, 0.5)
            .Entries().Select(entry => entry.Value).Should().Equal(6, 3);
        Quantiles(Model(m => m.Parameter("a", 2) * m.Poisson("n", m.Parameter("mean", 3))), Small, 0.5)
            .Entries().Select(entry => entry.Value).Should().Equal(6, 3, 0);
        Quantiles(Samples.Pathwise(counts).WithParameter("a", counts), Small, 0.9)
            .Entries().Select(entry => entry.Value).Should().Equal(2, 2);
    }

    [Fact]
    public void Quantile_AtomThatAParameterWouldSplit_SaysWhyItHasNoGradient() => Refused<EstimationException>(
        () => Quantiles(Model(m => (m.Parameter("a", 1) * m.Bernoulli("x", 0.5)) + m.Bernoulli("y", 0.5)), Small, 0.5),
        "'a'", "no gradient");

    [Theory]
    [InlineData(1e9, 1)]
    [InlineData(0, 1e-9)]
    [InlineData(0, 1e9)]
    public void Estimate_ShiftedOrScaledOutput_ShiftsOrScalesTheAnswer(double shift, double scale)
    {
        var random = new Random(1);
        double[] x = [.. Enumerable.Range(0, 8192).Select(_ => Z(random.NextDouble()))];
        double[] y = [.. x.Select(value => value + Z(random.NextDouble()))];
        Func<double, double, IStochasticModel>[] sources =
        [
            (a, b) => Model(m => a + (b * Models.Network.Simulate(m))),
            (a, b) => Samples.Pathwise([.. y.Select(value => a + (b * value))])
                .WithParameter("theta", [.. x.Select(value => b * value)]),
        ];
        RiskMeasure[] measures =
            [RiskMeasure.Quantile(0.9), RiskMeasure.ExpectedShortfall(0.9), RiskMeasure.Mean, RiskMeasure.Wang(0.5)];

        // The baseline has the same operations, since their count takes part in the choice of method.
        (double mildShift, double mildScale) = (shift == 0 ? 0 : 2, scale == 1 ? 1 : 3);
        IEnumerable<(double Value, double Error)> Undone(Func<double, double, IStochasticModel> source, double a, double b) =>
            Risks(source(a, b), Small, measures).Entries()
                .Select((entry, k) => ((entry.Value - (k % 2 == 0 ? a : 0)) / b, entry.StandardError / b));

        foreach (Func<double, double, IStochasticModel> source in sources)
        {
            var pairs = Undone(source, mildShift, mildScale).Zip(Undone(source, shift, scale));
            foreach (((double Value, double Error) mild, (double Value, double Error) extreme) in pairs)
            {
                extreme.Value.Should().BeApproximately(mild.Value, (0.1 * mild.Error) + 1e-5);
                extreme.Error.Should().BeApproximately(mild.Error, (0.1 * mild.Error) + 1e-5);
            }
        }
    }

    /// <summary>Uniform on 0 to count − 1.</summary>
    private static IStochasticModel Counting(int count) => Model(m =>
    {
        Real u = m.Uniform("u", 0, count);
        return Real.Sum(Enumerable.Range(1, count - 1).Select(k => Real.If(u > k, 1, 0)));
    });

    private sealed record Midpoints(long Count = 0) : IPointGenerator, IPointSet
    {
        public bool IsIndependent => false;

        public IPointSet CreateSet(long seed, int replicate, int dimensions, long count) => new Midpoints(count);

        public void Fill(int dimension, long start, Span<double> destination)
        {
            for (int i = 0; i < destination.Length; i++)
            {
                destination[i] = (start + i + 0.5) / Count;
            }
        }
    }
}
