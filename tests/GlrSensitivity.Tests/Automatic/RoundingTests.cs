using GlrSensitivity.Estimation;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;
using MathNet.Numerics.LinearAlgebra;
using static GlrSensitivity.Tests.Estimation.Runs;

namespace GlrSensitivity.Tests.Automatic;

/// <summary>Models whose answer would turn on the last bit, or on how a formula is rearranged.</summary>
public class RoundingTests
{
    [Fact]
    public void Product_WhoseOtherFactorIsIntegratedOut_KeepsItsJump()
    {
        // The second factor is negative, so the condition is x < k.
        IStochasticModel model = Model(m =>
        {
            Real x = m.Normal("x", 0, 1);
            Real u = m.Uniform("u", 0, 0.5);
            Real k = m.Parameter("k", 0.3);
            return u + Real.If((x - k) * (u - 0.9) > 0, 1, 0);
        });

        // Below 1, F(y) = 2y · Φ(−k).
        Quantiles(model, Small, 0.2)[0].Gradient["k"].ShouldMatch(Slope(k => 0.1 / Phi(-k), 0.3), 1e-3);
        Refused<ModelException>(
            () => Quantiles(model, By(new ConditionalMethod(new ConditionalSmoother("u"))), 0.2),
            "moves with 'k'");
    }

    [Fact]
    public void Input_ThatCancelsOnOneBranch_IsNotIntegratedOut()
    {
        // Below a, |x − a| + x is a itself.
        IStochasticModel model = Model(m =>
        {
            Real a = m.Uniform("a", 1, m.Parameter("high", 3));
            Real x = m.Uniform("x", 0, 2);
            Real sum = Real.Abs(x - a) + x;
            return sum / (1 + (sum * sum));
        });

        Refused<ModelException>(() => Quantiles(model, By(new ConditionalMethod(new ConditionalSmoother("x"))), 0.5), "'x'");
        DifferenceOracle.Disagreements(model, Quantiles(model, Small, 0.5)).Should().BeEmpty();
    }

    [Fact]
    public void Comparison_ThatTiesOnAContinuousValue_IsFalseInEveryFormula()
    {
        IStochasticModel model = Model(m =>
        {
            Real[] z = m.MultivariateNormal("z", Matrix<double>.Build.Dense(2, 2, (i, j) => i == j ? 1 : 0.5));
            Real x = Real.Exp(z[0]) + Real.Exp(z[1]);
            Real kept = x * m.Bernoulli("b", 0.02);
            return x + Real.If(x < kept, m.Parameter("never", 1), 0);
        });

        Quantiles(model, Small, 0.6)[0].Gradient["never"].Value.Should().Be(0);
    }

    [Fact]
    public void Values_ThatRoundToTheSameNumber_AreAnAtom()
    {
        IStochasticModel model = Model(m =>
            m.Parameter("scale", 0.83) * Real.NormalCdf(5 * m.Pareto("x", m.Parameter("from", 1), 1)));

        SensitivityReport report = Risks(model, Small, RiskMeasure.Quantile(0.8), RiskMeasure.ExpectedShortfall(0.8));

        report.Should().AllSatisfy(row => row.Gradient["scale"].ShouldMatch(1, 1e-6, truthError: 1e-9));
        report.Should().AllSatisfy(row => row.Gradient["from"].Value.Should().BeApproximately(0, 1e-8));
    }

    [Fact]
    public void Atom_AtTheEndOfARange_IsFoundWhateverItsLastBit()
    {
        for (double shift = 1; shift < 2; shift += 0.03)
        {
            IStochasticModel model = Model(m => Real.Exp(Real.Log(m.Parameter("shift", shift) + m.Bernoulli("b", 0.3)) / 2));

            SensitivityReport report = Quantiles(model, Small with { SampleSize = 64 }, 0.2, 0.9);

            report[0].Gradient["shift"].ShouldMatch(0.5 / Math.Sqrt(shift), 1e-9);
            report[1].Gradient["shift"].ShouldMatch(0.5 / Math.Sqrt(shift + 1), 1e-9);
        }
    }

    [Fact]
    public void Branch_ThatIsSolvedBeyondItsDomain_GivesNoNaN()
    {
        // The condition is x < 1, where its left side has slope 1.5.
        IStochasticModel model = Model(m =>
        {
            Real x = m.Normal("x", 0, 1);
            return Real.If(x + Real.Log(1 + Real.Abs(x)) < m.Parameter("k", 1 + Math.Log(2)), 1, 0);
        });

        SensitivityRow row = Risks(model, Small, RiskMeasure.Mean)[0];

        row.Risk.ShouldMatch(Phi(1), 1e-3, truthError: 1e-10);
        row.Gradient["k"].ShouldMatch(Pdf(1) / 1.5, 1e-6);
    }
}
