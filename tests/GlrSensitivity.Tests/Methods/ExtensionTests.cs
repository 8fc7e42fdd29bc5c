using GlrSensitivity.Estimation;
using GlrSensitivity.Examples;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;
using GlrSensitivity.Sampling;
using static GlrSensitivity.Tests.Estimation.Runs;

namespace GlrSensitivity.Tests.Methods;

/// <summary>Parts written as a user would, with the public API alone.</summary>
public class ExtensionTests
{
    private const double ToySlope = 0.887592626672;

    [Fact]
    public void IPointGenerator_OfYourOwn_SuppliesThePoints()
    {
        EstimatorOptions options = Small with { Points = new ShiftedKronecker([]), SampleSize = 1000 };
        SensitivityReport report = Quantiles(Models.Toy, options, 0.9);

        report[0].Gradient["theta"].ShouldMatch(ToySlope, 0.003);
        report.Warnings.Should().Contain("Kronecker points.");
    }

    [Fact]
    public void IWeightBuilder_OfYourOwn_EqualsTheBuiltInOne()
    {
        static Estimate Slope(IWeightBuilder weights) =>
            Quantiles(Models.Toy, By(new GlrMethod(weights, new ConditionalSmoother("u"))), 0.9)[0].Gradient["theta"];
        Estimate own = Slope(new NormalWeights("x2"));

        own.ShouldMatch(ToySlope, 0.02);
        own.Value.Should().BeApproximately(Slope(new GlrWeightBuilder("x2")).Value, 1e-9);
    }

    [Fact]
    public void IWeightBuilder_OfYourOwn_ServesShortfallToo() =>
        Risks(Models.Toy, By(new GlrMethod(new NormalWeights("x2"))), RiskMeasure.ExpectedShortfall(0.9))[0]
            .Gradient["theta"].ShouldMatch(1.216091502409, 0.03);

    [Fact]
    public void ISmoother_OfYourOwn_WorksAloneAndWithGlr()
    {
        var conditional = new ConditionalMethod(new AddedNormal("x2"));
        Quantiles(Models.Toy, By(conditional), 0.9)[0].Gradient["theta"].ShouldMatch(ToySlope, 0.005);
        var glr = new GlrMethod(new UniformGlrWeightBuilder("u"), new AddedNormal("x2"));
        Quantiles(Models.Toy, By(glr), 0.9)[0].Gradient["theta"].ShouldMatch(ToySlope, 0.005);
    }

    /// <summary>For a standard normal that is added to the output.</summary>
    private sealed class NormalWeights(string input) : IWeightBuilder
    {
        public IReadOnlyList<GlrTerm> Build(TracedModel model)
        {
            Real x = model.Input(input);
            Real[] weights = [.. model.Parameters.Select(theta => x * model.Derivative(model.Output, theta))];
            return [new GlrTerm(model.Output, -x, weights)];
        }
    }

    private sealed class AddedNormal(string input) : ISmoother
    {
        public Real Smooth(TracedModel model, Real output, Real weight) =>
            weight * Real.NormalCdf(model.Threshold - model.Substitute(output, model.Input(input), 0));
    }

    private sealed class ShiftedKronecker(double[] shifts) : IPointGenerator, IPointSet
    {
        private static readonly int[] Primes = [2, 3, 5, 7, 11];

        public bool IsIndependent => false;

        public string Caveat(int dimensions) => "Kronecker points.";

        public IPointSet CreateSet(long seed, int replicate, int dimensions, long count)
        {
            double[] drawn = new double[dimensions];
            new PseudoRandom().CreateSet(seed, replicate, 1, dimensions + 1).Fill(0, 0, drawn);
            return new ShiftedKronecker(drawn);
        }

        public void Fill(int dimension, long start, Span<double> destination)
        {
            for (int i = 0; i < destination.Length; i++)
            {
                destination[i] = Math.Max((shifts[dimension] + ((start + i) * Math.Sqrt(Primes[dimension]))) % 1, 1e-16);
            }
        }
    }
}
