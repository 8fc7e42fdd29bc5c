using GlrSensitivity.Estimation;
using GlrSensitivity.Examples;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;
using MathNet.Numerics.Distributions;
using static GlrSensitivity.Tests.Estimation.Runs;

namespace GlrSensitivity.Tests.Modeling;

public class RealTests
{
    [Fact]
    public void If_UntakenBranchIsUndefined_LeaksNoNaN()
    {
        static Real Bent(Real x) => Real.If(x > 0, Real.Sqrt(x), x);

        Quantiles(Model(m => Bent(m.Parameter("x", -2))), Small, 0.5)[0].Gradient["x"].ShouldMatch(1, 1e-6);
        Quantiles(Model(m => Bent(m.Normal("x", m.Parameter("mean", 0), 1))), Small, 0.2)[0]
            .Gradient["mean"].ShouldMatch(1, 1e-6);
        Risks(Model(m => Bent(m.Parameter("shift", -2) + m.Uniform("u", 0, 1))), Small, RiskMeasure.Mean)[0]
            .Gradient["shift"].ShouldMatch(1, 1e-6);
    }

    [Fact]
    public void Log_OfANormal_NamesTheOperationAndTheInput()
    {
        IStochasticModel model = Model(m => Real.Log(m.Normal("x", m.Parameter("mean", 1), 1)));

        Refused<EstimationException>(() => Quantiles(model, Small, 0.9), "Log(-", "'x' = -", "'mean' = 1");
        Refused<EstimationException>(
            () => Curve(model, By(new ConditionalMethod(new ConditionalSmoother("x"))), 0.5),
            "Log(-", "'x' = -");
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void If_UniformBelowAParameter_IsABernoulli(bool bernoulli)
    {
        IStochasticModel model = Model(m =>
        {
            Real p = m.Parameter("p", 0.5);
            return (bernoulli ? 2 * m.Bernoulli("u", p) : Real.If(m.Uniform("u", 0, 1) < p, 2, 0)) + m.Normal("x", 0, 1);
        });
        SensitivityReport report = Risks(model, Small, RiskMeasure.Quantile(0.5), RiskMeasure.Mean);

        report[0].Gradient["p"].ShouldMatch((Phi(1) - Phi(-1)) / Pdf(1), 0.02);
        report[1].Gradient["p"].ShouldMatch(2, 0.02);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Max_BranchesThatTie_CountTheDerivativeOnce(bool always)
    {
        IStochasticModel model = Model(m =>
        {
            Real x = m.Normal("x", m.Parameter("mean", 0), 1);
            return always ? Real.Max(x, x) : Real.Max(x + m.Bernoulli("a", 0.5), x + m.Bernoulli("b", 0.5));
        });

        IDerivativeMethod[] methods =
            [new AutomaticMethod(), new IpaMethod(), new ConditionalMethod(new ConditionalSmoother("x"))];
        foreach (IDerivativeMethod method in methods)
        {
            Risks(model, By(method), RiskMeasure.Quantile(0.7), RiskMeasure.ExpectedShortfall(0.7), RiskMeasure.Mean)
                .Should().AllSatisfy(row => row.Gradient["mean"].ShouldMatch(1, 0.003));
        }
    }

    [Fact]
    public void Exp_BumpNarrowerThanTheScanForTurns_IsNotMissed()
    {
        IStochasticModel model = Model(m =>
        {
            Real x = m.Normal("x", 0, 1);
            Real t = (x - 0.05) / 0.03;
            return x + (m.Parameter("height", 0.5) * Real.Exp(-t * t));
        });
        SensitivityRow row = Quantiles(model, Small with { SampleSize = 8192 }, 0.65)[0];

        // From the three roots of the output, by SciPy.
        row.Risk.ShouldMatch(0.4209834, 0.001);
        row.Gradient["height"].ShouldMatch(0.102997, 0.005);
    }

    [Fact]
    public void Real_FromAnotherModel_SaysSo()
    {
        Real kept = default;
        _ = Quantiles(Model(m => kept = m.Normal("x", 0, 1)), Small, 0.5);

        Refused<ModelException>(() => Quantiles(Model(m => kept + m.Normal("x", 0, 1)), Small, 0.5), "another model");
        Refused<ModelException>(() => Quantiles(Model(_ => kept), Small, 0.5), "another model");
    }

    [Fact]
    public void Real_Default_IsZero() => Quantiles(Model(_ => default), Small, 0.5)[0].Risk.Value.Should().Be(0);

    [Fact]
    public void Parameter_ThatTheOutputIgnores_HasGradientExactlyZero()
    {
        IStochasticModel model = Model(m =>
        {
            _ = m.Parameter("idle", 3);
            return Models.Network.Simulate(m);
        });

        RiskMeasure[] measures =
            [RiskMeasure.Quantile(0.9), RiskMeasure.ExpectedShortfall(0.9), RiskMeasure.Mean, RiskMeasure.Wang(0.5)];
        Risks(model, Small, measures)
            .Select(row => row.Gradient["idle"]).Should().OnlyContain(slope => slope.Value == 0 && slope.StandardError == 0);
    }

    [Fact]
    public void Estimate_NoParameter_GivesTheRiskAlone()
    {
        SensitivityRow row = Quantiles(Model(m => m.Exponential("x", 1) + m.Exponential("y", 1)), Small, 0.9)[0];

        row.Risk.ShouldMatch(Gamma.InvCDF(2, 1, 0.9), 0.002);
        row.Gradient.Should().BeEmpty();
    }

    [Fact]
    [Trait("Category", "Heavy")]
    public void Add_ChainOfAHundredThousand_DoesNotOverflowTheStack()
    {
        IStochasticModel model = Model(m =>
        {
            Real step = m.Parameter("step", 1e-5);
            Real sum = m.Normal("x", 0, 1);
            for (int i = 0; i < 100_000; i++)
            {
                sum += step;
            }

            return sum;
        });
        SensitivityRow row = Quantiles(model, Small with { SampleSize = 64 }, 0.9)[0];

        row.Risk.ShouldMatch(1 + Z(0.9), 1e-6);
        row.Gradient["step"].ShouldMatch(100_000, 0.01);
    }
}
