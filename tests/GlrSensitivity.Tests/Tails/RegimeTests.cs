using GlrSensitivity.Estimation;
using GlrSensitivity.Modeling;
using GlrSensitivity.Tests.Estimation;
using GlrSensitivity.Tests.Known;
using static GlrSensitivity.Tests.Estimation.Runs;

namespace GlrSensitivity.Tests.Tails;

/// <summary>Rare states that change the output, beside an ordinary tail that hides them.</summary>
public class RegimeTests
{
    /// <summary>Whether the state holds at a parameter, that parameter's value, and the state's chance.</summary>
    private static readonly Dictionary<string, (Func<ModelBuilder, Real, Condition> Holds, double At, Func<double, double> Chance)> States = new()
    {
        ["a sum and a normal"] = ((m, t) => (m.Normal("a", 0, 1) + m.Normal("b", 0, 1) > t) & (m.Normal("c", 0, 1) > 3), 5, t => RareTails.Tail(t / Math.Sqrt(2)) * RareTails.Tail(3)),
        ["a short life"] = ((m, t) => m.Weibull("life", 2, 100) < t, 0.06, t => 1 - Math.Exp(-t * t / 1e4)),
        ["two coins"] = ((m, p) => m.Bernoulli("a", p) * m.Bernoulli("b", 1e-3) > 0.5, 3e-4, p => 1e-3 * p),
        ["a count and a coin"] = ((m, mean) => m.Poisson("n", mean) * m.Bernoulli("b", 1e-3) > 0.5, 3e-4, mean => 1e-3 * (1 - Math.Exp(-mean))),
        ["the first of ten lives"] = (
            (m, t) => Real.Min(Enumerable.Range(0, 10).Select(i => m.Weibull($"w{i}", 3, 100))) < t, 0.4, t => 1 - Math.Exp(-10 * Math.Pow(t / 100, 3))),
        ["a step"] = ((m, b) => Real.Floor(m.Exponential("e", 1) / b) > 0.5, 15, b => Math.Exp(-b)),
        ["a ring"] = ((m, r) => Real.Pow(m.Normal("u", 0, 1), 2) + Real.Pow(m.Normal("v", 0, 1), 2) > r, 30, r => Math.Exp(-r / 2)),
    };

    public static TheoryData<string> Names => [.. States.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void ProbabilityAbove_WhereARareStateScalesTheOutput_CountsItsRegion(string name)
    {
        (Func<ModelBuilder, Real, Condition> holds, double at, Func<double, double> chance) = States[name];
        IStochasticModel model = Model(m => m.Normal("x", 0, 1) * Real.If(holds(m, m.Parameter("t", at)), m.Parameter("k", 8), 1));
        double[] truth = KnownAnswer.WithGradient(p => (chance(p[0]) * RareTails.Tail(5.3 / p[1])) + ((1 - chance(p[0])) * RareTails.Tail(5.3)), at, 8);

        new KnownAnswer(name, model, RiskMeasure.ProbabilityAbove(5.3), truth, 1e-4).ShouldBeFound(new(), 0.01, 0.1);
    }

    [Theory]
    [InlineData(2, 1e-5, 2)]
    [InlineData(10, 1e-5, 4)]
    [InlineData(40, 1e-5, 8)]
    [InlineData(40, 1e-3, 6)]
    public void ProbabilityAbove_WhereARareStateRaisesEveryChance_CountsBothStates(int names, double stress, int fewest)
    {
        IStochasticModel book = Model(m =>
        {
            (Real rare, Real calm, Real stressed) = (m.Parameter("stress", stress), m.Parameter("calm", 0.01), m.Parameter("stressed", 0.15));
            Real chance = Real.If(m.Uniform("state", 0, 1) < rare, stressed, calm);
            return Real.Sum(Enumerable.Range(0, names).Select(i => m.Bernoulli($"default{i}", chance)));
        });
        double Given(double chance) => Enumerable.Range(fewest, names - fewest + 1).Sum(k => MathNet.Numerics.Distributions.Binomial.PMF(chance, names, k));
        double[] truth = KnownAnswer.WithGradient(p => (p[0] * Given(p[2])) + ((1 - p[0]) * Given(p[1])), stress, 0.01, 0.15);

        Enumerable.Range(0, 3).Should().AllSatisfy(seed =>
            new KnownAnswer("a rare state", book, RiskMeasure.ProbabilityAbove(fewest - 0.5), truth, 1e-6).ShouldBeFound(new() { Seed = seed }, 0.03, 0.25));
    }

    /// <summary>The shock's typical time is ten million missions, which must not set the scale at which the two conditions are parted.</summary>
    [Fact]
    public void Mean_OfLivesThatACommonShockEnds_MovesWithTheShocksRate()
    {
        IStochasticModel failures = Model(m =>
        {
            Real shock = m.Exponential("shock", m.Parameter("rate", 1e-7));
            return Real.Sum(Enumerable.Range(0, 2).Select(i => Real.If(Real.Min(m.Exponential($"life{i}", 0.003), shock) < 1, 1, 0)));
        });

        Risks(failures, new(), RiskMeasure.Mean)[0].Gradient["rate"].ShouldMatch(2 * Math.Exp(-0.003 - 1e-7), 0.01, 1e-4);
    }

    /// <summary>A spare is usually still there, but an early failure is likelier where it is not. The times are a Markov chain's.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void ProbabilityBelow_OfAWarmStandby_CountsTheSpareFailingFirst(int seed)
    {
        const double Time = 1e-3;
        IStochasticModel standby = Model(m =>
        {
            Real first = m.Exponential("first", 1);
            return first + Real.If(m.Exponential("idle", m.Parameter("w", 0.1)) > first, m.Exponential("spare", 1.5), 0);
        });
        static double Fails(double rate) => -MathNet.Numerics.SpecialFunctions.Expm1(-rate * Time);
        double[] truth = KnownAnswer.WithGradient(p => Fails(1) - ((Fails(1.5) - Fails(1 + p[0])) / (0.5 - p[0])), 0.1);

        new KnownAnswer("standby", standby, RiskMeasure.ProbabilityBelow(Time), truth, 1e-5).ShouldBeFound(new() { Seed = seed }, 0.01, 0.1);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void ProbabilityBelow_OfNestedBlocks_CountsTheCutSetsOfAReliablePart(int seed)
    {
        const double Time = 4.6e-4;
        IStochasticModel plant = Model(m =>
        {
            Real p = m.Exponential("p", 3), q = m.Exponential("q", m.Parameter("b", 0.01)), u = m.Exponential("u", 1), v = m.Exponential("v", 0.2);
            return Real.Min(Real.Max(m.Exponential("x", 3), m.Exponential("y", 1.5)), Real.Max(Real.Min(p, u), Real.Min(q, u), Real.Min(q, v)));
        });
        static double Fails(double rate) => -MathNet.Numerics.SpecialFunctions.Expm1(-rate * Time);
        double[] truth = KnownAnswer.WithGradient(
            b => RareTails.Either(Fails(3) * Fails(1.5), (Fails(b[0]) * Fails(3 + 1)) + ((1 - Fails(b[0])) * Fails(1) * Fails(0.2))), 0.01);

        new KnownAnswer("plant", plant, RiskMeasure.ProbabilityBelow(Time), truth, 1e-5).ShouldBeFound(new() { Seed = seed }, 0.01, 0.1);
    }

    /// <summary>The two probabilities are alike, but one is the shock's and the other largely the noise's.</summary>
    [Fact]
    public void ProbabilityAbove_AtPointsThatDifferentRegionsReach_SamplesBoth()
    {
        IStochasticModel model = Model(m => Real.Max(m.Normal("x", 0, 1), m.Exponential("e", 4)) + Real.If(m.Normal("w", 0, 1) > m.Parameter("t", 5), 15, 0));
        static double Beyond(double y) => RareTails.Either(RareTails.Tail(y), Math.Exp(-4 * y));

        SensitivityReport report = Risks(model, new(), RiskMeasure.ProbabilityAbove(5), RiskMeasure.ProbabilityAbove(16));

        report[0].Risk.ShouldMatch(RareTails.Either(RareTails.Tail(5), Beyond(5)), 5e-9, 1e-14);
        report[1].Risk.ShouldMatch(RareTails.Tail(5) * Beyond(1), 5e-10, 1e-14);
    }

    [Fact]
    public void ProbabilityAbove_OfAFaultTreeOfTestedBernoullis_CountsEveryCutSet()
    {
        IStochasticModel tree = Model(m =>
        {
            Real p = m.Parameter("p", 1e-3);
            Condition Fails(string name, Real chance) => m.Bernoulli(name, chance) > 0.5;
            (Condition a, Condition b, Condition c) = (Fails("a", p), Fails("b", p), Fails("c", p));
            return Real.If(Fails("common", 2e-9) | (((a & b) | (a & c) | (b & c)) & Fails("operator", 1e-3)), 1, 0);
        });
        double[] truth = KnownAnswer.WithGradient(p => RareTails.Either(2e-9, 1e-3 * p[0] * p[0] * (3 - (2 * p[0]))), 1e-3);

        new KnownAnswer("tree", tree, RiskMeasure.ProbabilityAbove(0.5), truth, 1e-6).ShouldBeFound(new(), 0.01, 0.03);
    }

    /// <summary>Outside the shock the output is proportional to the two parameters, but Euler's identity does not hold.</summary>
    [Fact]
    public void Quantile_BehindARareShock_MovesWithItsSize()
    {
        IStochasticModel model = Model(m => m.Normal("x", 0, m.Parameter("s", 1))
            + Real.If(m.Normal("a", 0, 1) + m.Normal("b", 0, 1) > 7.5, m.Normal("shock", m.Parameter("size", 8), 2), 0));

        SensitivityRow row = Risks(model, new(), RiskMeasure.Quantile(1 - 1e-8))[0];

        row.Gradient["size"].ShouldMatch(1, 1e-3, 1e-6);
    }
}
