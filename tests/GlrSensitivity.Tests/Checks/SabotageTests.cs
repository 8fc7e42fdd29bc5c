using GlrSensitivity.Estimation;
using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;
using GlrSensitivity.Tests.Estimation;
using MathNet.Numerics.RootFinding;
using static GlrSensitivity.Tests.Estimation.Runs;
using static GlrSensitivity.Tests.Known.KnownAnswer;

namespace GlrSensitivity.Tests.Checks;

/// <summary>Faults are planted in every derived estimator alike, so that they agree and only the witness can tell.</summary>
public class SabotageTests
{
    private const double Level = 0.8, Theta = 1.2;

    /// <summary>N(θ, 1), and a further 2 with probability θ / 4.</summary>
    private static readonly IStochasticModel Mixture = Model(m =>
    {
        Real theta = m.Parameter("theta", Theta);
        return Real.If(m.Uniform("u", 0, 4) < theta, 2, 0) + m.Normal("x", theta, 0.8) + m.Normal("y", 0, 0.6);
    });

    public enum Fault
    {
        None,
        DroppedJump,
        HalvedWeight,
        FlippedSign,
        LostBranch,
    }

    public static IEnumerable<object[]> Cases =>
        from fault in Enum.GetValues<Fault>()
        from kind in new[] { "Quantile", "Shortfall", "Mean", "Probability" }
        select new object[] { fault, kind };

    [Theory]
    [MemberData(nameof(Cases))]
    public void Check_OfAnEstimator_RefutesItOnlyIfItIsFaulty(Fault fault, string kind)
    {
        var family = Enum.Parse<Question.Family>(kind);
        var question = new Question(family, [family == Question.Family.Probability ? 3 : Level]);
        Candidate candidate = family == Question.Family.Mean ? new Candidate.Pathwise() : new Candidate.Conditional([1]);

        Verdict verdict = Sabotaged(fault, problem =>
            new Witness(problem, question, problem.Plain).Check(question, question.Compute(problem.Main, problem.Recipes.Bind(candidate))));

        (verdict.Refuted is not null).Should().Be(fault != Fault.None, "the check found {0}", string.Join("; ", verdict.Comparisons.AsEnumerable()));
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Estimate_WithFaultyEstimators_DropsThemAndIsRight(Fault fault, string kind)
    {
        (RiskMeasure Measure, Func<double, double> Form) asked = kind switch
        {
            "Quantile" => (RiskMeasure.Quantile(Level), Quantile),
            "Shortfall" => (RiskMeasure.ExpectedShortfall(Level), Shortfall),
            "Mean" => (RiskMeasure.Mean, theta => 1.5 * theta),
            _ => (RiskMeasure.ProbabilityBelow(3), theta => Mixed(theta, 3, Phi)),
        };
        double[] truth = WithGradient(theta => asked.Form(theta[0]), Theta);

        SensitivityReport report = Sabotaged(fault, problem => RiskRows.Report(problem, [asked.Measure], sumOfRatios: false));

        report[0].Risk.ShouldMatch(truth[0], 0.002 * truth[0], 1e-9);
        report[0].Gradient["theta"].ShouldMatch(truth[1], 0.02 * Math.Abs(truth[1]), 1e-9);
        report.Check.Contains("Dropped").Should().Be(fault != Fault.None, "the report is {0}", report);
        report.Check.Should().NotContain("do not all agree");
    }

    [Fact]
    public void Answer_ForAFaultyEstimator_HasTheWitnessesOwnGradient()
    {
        var question = new Question(Question.Family.Quantile, [Level]);

        LinearizedEstimate slope = Sabotaged(Fault.FlippedSign, problem => new Witness(problem, question, problem.Plain)
            .Answer(question, question.Compute(problem.Main, problem.Recipes.Bind(new Candidate.Conditional([1])))))[0].Entries[1];

        slope.Value.Should().BeApproximately(Slope(Quantile, Theta), 5 * slope.StandardError);
        slope.StandardError.Should().BeLessThan(0.02);
    }

    /// <summary>A scale changes no sample's rank, so the differences' only error is that of the quantile itself.</summary>
    [Fact]
    public void Check_OfAnExactDerivativeInAScale_RaisesNoAlarm()
    {
        IStochasticModel scaled = Model(m => m.Parameter("scale", 1) * Real.Sum(Enumerable.Range(0, 4).Select(i => m.Exponential($"x{i}", 1))));
        var question = new Question(Question.Family.Quantile, [Level]);
        double exact = Known.RareTails.GammaQuantile(4, Level);
        foreach (int seed in Enumerable.Range(0, 8))
        {
            using var problem = new Problem(scaled, new() { Seed = seed }, new(1, null, null, default), firstReplicate: 0, rows: 1);

            Verdict verdict = new Witness(problem, question, problem.Plain).Check(question, [new([exact, exact])], disputed: true);

            verdict.Distance.Should().BeLessThan(4);
        }
    }

    private static double Mixed(double theta, double y, Func<double, double> f) => (theta / 4 * f(y - theta - 2)) + ((1 - (theta / 4)) * f(y - theta));

    private static double Quantile(double theta) => Brent.FindRoot(y => Mixed(theta, y, Phi) - Level, 0, 6, 1e-14);

    private static double Shortfall(double theta) => Quantile(theta) + (Mixed(theta, Quantile(theta), z => Pdf(z) - (z * Phi(-z))) / (1 - Level));

    private static T Sabotaged<T>(Fault fault, Func<Problem, T> run)
    {
        Findings findings = null;
        T Run(Problem problem)
        {
            (findings, problem.Recipes.Intercept) = (problem.Findings, recipe => new Faulty(recipe, fault));
            return run(problem);
        }

        return ToleranceRounds.Run(Mixture, new EstimatorOptions(), 1, Run, _ => findings, CancellationToken.None);
    }

    private sealed class Faulty(Recipe sound, Fault fault) : Recipe(sound.Derivation)
    {
        public override string Name => sound.Name;

        public override bool SolvesQuantile => sound.SolvesQuantile;

        public override bool PacksDimensions => sound.PacksDimensions;

        public override SamplingMeasure Remaining(SamplingMeasure measure) => sound.Remaining(measure);

        protected override Formulas Derive(Target target)
        {
            (Formulas formulas, Graph graph) = (sound.For(target), Derivation.Graph);
            Formulas Scaled(double factor) => formulas with
            {
                Derivatives = [formulas.Slope, graph.Constant(factor) * formulas.Derivatives[1]],
                Controls = [formulas.Controls[0], graph.Constant(factor) * formulas.Controls[1]],
            };

            return fault switch
            {
                Fault.DroppedJump => formulas with
                {
                    Derivatives = [formulas.Slope, .. Derivatives.Gradient(formulas.Value, Derivation.Model.Theta)],
                    Controls = Derivation.Zeros(),
                },
                Fault.HalvedWeight => Scaled(0.5),
                Fault.FlippedSign => Scaled(-1),

                // With u held at its median, the further 2 never comes.
                Fault.LostBranch => formulas.Map(nodes => Rewriting.Replace(nodes, new() { [graph.Sources[0]] = graph.Constant(0.5) })),
                _ => formulas,
            };
        }
    }
}
