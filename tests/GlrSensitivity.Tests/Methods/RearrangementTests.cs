using GlrSensitivity.Estimation;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;
using MathNet.Numerics.Distributions;
using static GlrSensitivity.Tests.Estimation.Runs;
using static GlrSensitivity.Tests.Known.KnownAnswer;

namespace GlrSensitivity.Tests.Methods;

/// <summary>Estimators that draw the inputs in their own way, each run alone on a mean that is known.</summary>
public class RearrangementTests
{
    /// <summary>A random walk's maximum has the mean Σ σ / √(2πk) (Spitzer 1956).</summary>
    [Theory]
    [InlineData(13)]
    [InlineData(32)]
    public void Bridge_OfARandomWalk_KeepsItsLaw(int steps)
    {
        IStochasticModel walk = Model(m =>
        {
            (Real sigma, Real place, Real highest) = (m.Parameter("sigma", 1), 0, 0);
            for (int t = 0; t < steps; t++)
            {
                place += m.Normal($"step{t}", 0, sigma);
                highest = Real.Max(highest, place);
            }

            return highest;
        });

        LinearizedEstimate bridged = MeanBy(walk, new Candidate.Bridged(new Candidate.Pathwise()))[1];

        bridged.Value.Should().BeApproximately(Enumerable.Range(1, steps).Sum(k => 1 / Math.Sqrt(2 * Math.PI * k)), 5 * bridged.StandardError);
        bridged.StandardError.Should().BeLessThan(0.005);
    }

    [Theory]
    [InlineData("Poisson", 30)]
    [InlineData("Poisson", 4)]
    [InlineData("Binomial", 10)]
    [InlineData("Binomial", 4)]
    public void LargestTerm_OfALoopThatMayCutItsCount_HasTheCountsDerivative(string law, int bound)
    {
        IStochasticModel claims = Model(m =>
        {
            Real p = m.Parameter("p", 0.3);
            Real n = m.Input("n", law == "Poisson" ? Distribution.Poisson(10 * p) : Distribution.Binomial(10, p));
            return Real.Sum(Enumerable.Range(0, bound).Select(i => Real.If(n > i, m.LogNormal($"x{i}", 0, 0.5) * m.Uniform($"share{i}", 1, 3), 0)));
        });
        double Chance(double p, int n) => law == "Poisson" ? Poisson.PMF(10 * p, n) : Binomial.PMF(p, 10, n);
        double[] truth = WithGradient(p => 2 * Math.Exp(0.125) * Enumerable.Range(0, 40).Sum(n => Math.Min(n, bound) * Chance(p[0], n)), 0.3);

        foreach ((LinearizedEstimate entry, double exact) in MeanBy(claims, new Candidate.LargestTerm()).Zip(truth))
        {
            entry.Value.Should().BeApproximately(exact, 5 * entry.StandardError);
            entry.StandardError.Should().BeLessThan(0.02 * exact);
        }
    }

    private static LinearizedEstimate[] MeanBy(IStochasticModel model, Candidate candidate)
    {
        using var problem = new Problem(model, Small, new(1, null, null, default), firstReplicate: 0, rows: 1);
        return Plan.Of(problem.Plain, candidate).Run(problem, new Question(Question.Family.Mean, [0.5]))[0].Entries;
    }
}
