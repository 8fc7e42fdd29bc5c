using GlrSensitivity.Estimation;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;
using GlrSensitivity.Tests.Automatic;
using static GlrSensitivity.Tests.Estimation.Runs;

namespace GlrSensitivity.Tests.Methods;

/// <summary>Every set of weighted inputs with every set of smoothed ones: each is right, refused, or warned of.</summary>
[Trait("Category", "Heavy")]
public class EveryChoiceTests
{
    private static readonly string[][] Sets = [["a"], ["b"], ["c"], ["a", "b"], ["a", "c"], ["b", "c"], ["a", "b", "c"]];

    private static readonly Dictionary<string, Func<ModelBuilder, Real, Real>> Outputs = new()
    {
        ["maximum and a sum"] = (m, t) => Real.Max(m.Exponential("a", t), m.Exponential("b", 1)) + m.Normal("c", 0, 1),
        ["maximum of three"] = (m, t) => Real.Max(m.Normal("a", t, 1), m.Normal("b", 0, 1), m.LogNormal("c", 0, 0.5)),
        ["minimum and a sum"] = (m, t) => Real.Min(m.Exponential("a", t), m.Gamma("b", 3, 2)) + m.Uniform("c", 0, t),
        ["product"] = (m, t) => (m.Uniform("a", 1, 2) * m.Exponential("b", t)) + m.Normal("c", 0, 0.5),
        ["jump"] = (m, t) => m.Normal("b", 0, 1) + m.Normal("c", 0, 1) + Real.If(m.Normal("a", 0, 1) > t, 1, 0),
    };

    public static TheoryData<string> Names => [.. Outputs.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Glr_OnEveryChoice_IsNeverSilentlyWrong(string name)
    {
        IStochasticModel model = Model(m => Outputs[name](m, m.Parameter("t", 1)));
        int smoothedOverSeveral = 0;
        foreach (RiskMeasure measure in new[] { RiskMeasure.Quantile(0.8), RiskMeasure.ExpectedShortfall(0.8), RiskMeasure.Mean })
        {
            var oracle = new DifferenceOracle(model, [measure]);
            foreach ((string[] weighted, string[] smoothed) in Sets.SelectMany(_ => Sets, (first, second) => (first, second)))
            {
                var method = new GlrMethod(new UniformGlrWeightBuilder(weighted), new ConditionalSmoother(smoothed));
                if (Answer(model, method, measure) is { Warnings.Count: 0 } report)
                {
                    oracle.Disagreements(report).Should().BeEmpty(report.Method);
                    smoothedOverSeveral += smoothed.Length > 1 ? 1 : 0;
                }
            }
        }

        smoothedOverSeveral.Should().BePositive();
    }

    private static SensitivityReport Answer(IStochasticModel model, IDerivativeMethod method, RiskMeasure measure)
    {
        try
        {
            return Risks(model, By(method, 256), measure);
        }
        catch (ModelException)
        {
            return null;
        }
    }
}
