using GlrSensitivity.Estimation;
using GlrSensitivity.Modeling;
using static GlrSensitivity.Tests.Estimation.Runs;

namespace GlrSensitivity.Tests.Modeling;

public class FailureTextTests
{
    public static TheoryData<Func<ModelBuilder, Real>, string[]> Failures => new()
    {
        { m => Real.Exp(m.Normal("x", m.Parameter("mu", 700), 10)), ["Exp(7", "is Infinity", "'x' = 7", "'mu' = 700", "Real.Min"] },
        { m => 1 / m.Poisson("n", 2), ["(1 / 0)", "'n' = 0", "divisor"] },
        { m => Real.Pow(m.Normal("x", 1, 1), 1.5), ["Pow(-", "1.5)", "is NaN", "'x' = -", "whole power"] },
        { m => Real.Sqrt(m.Normal("x", 1, 1)) + m.Normal("y", 0, 1), ["Sqrt(-", "'x' = -", "Real.Max(x, 0)"] },
        { m => 1e200 * m.LogNormal("x", 300, 1), ["1E+200", "*", "'x' =", "overflows"] },
        { m => m.LogNormal("x", 1000, 100), ["Input 'x' cannot be drawn", "Exp(", "units"] },
        { m => m.Normal("x", 0, 1) + Real.Log(-1), ["A constant", "NaN", "missing value"] },
    };

    [Theory]
    [MemberData(nameof(Failures))]
    public void Estimate_SampleNotFinite_NamesTheOperationTheInputsAndARemedy(Func<ModelBuilder, Real> simulate, string[] parts) =>
        Refused<EstimationException>(() => Risks(Model(simulate), Small, RiskMeasure.Mean), parts);
}
