using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;
using GlrSensitivity.Optimization;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;
using static GlrSensitivity.Tests.Estimation.Runs;
using static GlrSensitivity.Tests.Optimization.Choices;

namespace GlrSensitivity.Tests.Optimization;

public class FitTests
{
    private static readonly IStochasticModel NormalLaw = Model(m => m.Normal("y", m.Parameter("mean", 0), m.Parameter("deviation", 1)));

    [Fact]
    public void Fit_Gamma_MatchesTheLikelihoodEquations()
    {
        double[] data = Draw(200, random => Gamma.Sample(random, 3, 2));
        double shape = Brent.FindRoot(k => Math.Log(k / data.Average()) - SpecialFunctions.DiGamma(k) + data.Average(Math.Log), 1, 10);
        double rate = shape / data.Average();
        double trigamma = (SpecialFunctions.DiGamma(shape + 1e-4) - SpecialFunctions.DiGamma(shape - 1e-4)) / 2e-4;

        Solution fit = Default.Fit(
            Model(m => m.Gamma("y", m.Parameter("shape", 1), m.Parameter("rate", 1))), data, [new("shape", 0.1, 50), new("rate", 0.01, 50)]);

        fit.ShouldReach(1e-4, shape, rate);
        fit.LogLikelihood!.Value.Should().BeApproximately(data.Sum(y => Gamma.PDFLn(shape, rate, y)), 4 * fit.LogLikelihood.StandardError);
        fit.LogLikelihood.StandardError.Should().BeLessThan(0.01);
        fit.StandardErrors["shape"].Should().BeApproximately(Math.Sqrt(shape / ((shape * trigamma) - 1) / data.Length), 1e-3);
        fit.SimulationErrors["shape"].Should().BeLessThan(1e-4);
    }

    /// <summary>The oracle integrates the density of a sum of two lognormals by quadrature.</summary>
    [Fact]
    public void Fit_NoClosedFormDensity_MatchesQuadratureAndRecoversTheParameter()
    {
        double[] data = Draw(100, random => LogNormal.Sample(random, 0.7, 0.5) + LogNormal.Sample(random, 0, 0.4));
        double LogLikelihood(double mu) =>
            data.Sum(y => Math.Log(Integrate.GaussLegendre(x => LogNormal.PDF(mu, 0.5, x) * LogNormal.PDF(0, 0.4, y - x), 0, y, 128)));
        double best = Brent.FindRoot(mu => LogLikelihood(mu + 1e-4) - LogLikelihood(mu - 1e-4), 0, 2, 1e-6);

        Solution fit = Quick.Fit(Model(m => m.LogNormal("a", m.Parameter("mu", 0), 0.5) + m.LogNormal("b", 0, 0.4)), data, [new("mu", -2, 3)]);

        fit.ShouldReach(5 * fit.SimulationErrors["mu"], best);
        fit.SimulationErrors["mu"].Should().BeLessThan(0.002);
        fit.StandardErrors["mu"].Should().BeInRange(0.05, 0.08);
        fit.Parameters["mu"].Should().BeApproximately(0.7, 3 * fit.StandardErrors["mu"]);
    }

    [Fact]
    public void Fit_TwoHundredDataSets_NinetyPerCentIntervalsCover()
    {
        IStochasticModel model = Model(m => m.Exponential("y", m.Parameter("rate", 1)));
        var optimizer = new RiskOptimizer(By(new ConditionalMethod(new ConditionalSmoother("y")), size: 16) with { Replicates = 4 });

        int covered = Enumerable.Range(0, 200).Count(seed =>
        {
            Solution fit = optimizer.Fit(model, Draw(30, random => Exponential.Sample(random, 1.5), seed), [new("rate", 0.1, 10)]);
            return Math.Abs(fit.Parameters["rate"] - 1.5) <= Z(0.95) * fit.StandardErrors["rate"];
        });

        covered.Should().BeInRange(170, 190);
    }

    [Fact]
    public void Fit_Counts_UsesTheirProbabilities()
    {
        double[] data = Draw(100, random => Poisson.Sample(random, 4));

        Solution fit = Default.Fit(Model(m => m.Poisson("y", m.Parameter("mean", 1))), data, [new("mean", 0.1, 50)]);

        fit.ShouldReach(0.005, data.Average());
        fit.StandardErrors["mean"].Should().BeApproximately(Math.Sqrt(data.Average() / data.Length), 0.005);
    }

    /// <summary>From the second start no sample reaches the cap.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(9)]
    public void Fit_CappedLosses_CountsThoseAtTheCapByTheirProbability(double start)
    {
        double[] data = Draw(50, random => Math.Min(2, Exponential.Sample(random, 0.5)));

        Quick.Fit(Model(m => Real.Min(2, m.Exponential("y", m.Parameter("rate", start)))), data, [new("rate", 0.01, 50)])
            .ShouldReach(0.003, data.Count(y => y < 2) / data.Sum());
    }

    /// <summary>The first values that stand for the observations smooth over the peak, where the density has a corner.</summary>
    [Fact]
    public void Fit_DensityWithACorner_ReportsTheLikelihoodOfAllTheObservations()
    {
        double[] data = Draw(150, random => Triangular.Sample(random, 0, 1, 0.05));
        double LogLikelihood(double high) => data.Sum(y => Triangular.PDFLn(0, high, 0.05, y));

        Solution fit = Quick.Fit(Model(m => m.Triangular("y", 0, 0.05, m.Parameter("high", 2))), data, [new("high", 0.5, 3)]);

        fit.ShouldReach(1e-3, Brent.FindRoot(high => LogLikelihood(high + 1e-6) - LogLikelihood(high - 1e-6), data.Max() + 1e-5, 2));
        fit.LogLikelihood!.Value.Should().BeApproximately(LogLikelihood(fit.Parameters["high"]), 0.02);
    }

    [Fact]
    public void Fit_StartThatMakesTheDataImpossible_StillFindsThem()
    {
        double[] data = Draw(30, random => Normal.Sample(random, 5000, 3));
        double mean = data.Average();

        Quick.Fit(NormalLaw, data, [new("mean", -1e6, 1e6), new("deviation", 0.01, 100)])
            .ShouldReach(1e-3, mean, Math.Sqrt(data.Average(y => (y - mean) * (y - mean))));
    }

    [Fact]
    public void Fit_ParametersThatOnlyMatterTogether_HaveNoStandardError()
    {
        IStochasticModel model = Model(m => m.Normal("y", m.Parameter("x0", 0) + m.Parameter("x1", 0), m.Parameter("deviation", 1)));

        Solution fit = Quick.Fit(model, Draw(50, random => Normal.Sample(random, 1, 2)), [.. Each(2, -5, 5), new("deviation", 0.1, 9)]);

        fit.StandardErrors["x0"].Should().Be(double.PositiveInfinity);
        fit.StandardErrors["deviation"].Should().BeApproximately(fit.Parameters["deviation"] / 10, 0.002);
        fit.Status.Should().Contain("do not determine 'x0', 'x1'");
    }

    [Fact]
    public void Fit_ObservationOutsideTheSupport_NamesIt()
    {
        Action fit = () => Quick.Fit(Model(m => m.Gamma("y", m.Parameter("shape", 2), 1)), [1, 2, -0.5], [new("shape", 0.1, 50)]);

        fit.Should().Throw<ArgumentException>().WithMessage("observations[2], which is -0.5, is outside the model's support*");
    }

    private static double[] Draw(int count, Func<Random, double> one, int seed = 0)
    {
        var random = new MathNet.Numerics.Random.MersenneTwister(seed);
        return [.. Enumerable.Range(0, count).Select(_ => one(random))];
    }
}
