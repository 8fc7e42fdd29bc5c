using GlrSensitivity.Estimation;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Tests.Automatic;

/// <summary>
/// A <see cref="RandomModel"/> v with a twist, in a further parameter c, that is easily differentiated wrongly: a sign or a
/// step written without If, a product of many factors, or one jump among hundreds of inputs.
/// </summary>
internal sealed class AwkwardModel(int seed) : IStochasticModel
{
    private readonly RandomModel inner = new(seed);
    private string twist = "";

    /// <summary>A quantile, a shortfall or the mean. The levels are not round, so that none is at the edge of an atom.</summary>
    public RiskMeasure Measure => (seed % 5, (1537 + (100 * (seed * 31 % 78))) / 1e4) switch
    {
        (0, _) => RiskMeasure.Mean,
        (1, double level) => RiskMeasure.ExpectedShortfall(level),
        (_, double level) => RiskMeasure.Quantile(level),
    };

    /// <summary>
    /// What plain differences find wrong. A small sample may meet no rare jump at all, and a long step may pass the end of the
    /// output's range, so more samples and then a shorter step confirm a doubt.
    /// </summary>
    public List<string> Disagreements(SensitivityReport report)
    {
        List<string> Doubts(int size, double step) => new DifferenceOracle(this, [Measure], size, step).Disagreements(report);
        return Doubts(1 << 11, 0.01) is [] || Doubts(1 << 15, 0.01) is [] ? [] : Doubts(1 << 17, 0.001);
    }

    public Real Simulate(ModelBuilder m)
    {
        var random = new Random(~seed ^ 0x5bd1e995);
        (Real v, Real c) = (inner.Simulate(m), m.Parameter("c", 0.9137));
        (Real g, string gap) = random.Next(3) switch
        {
            0 => (v - c, "v-c"),
            1 => (m.Normal("w", 0.5, 1) - c, "Normal(0.5,1)-c"),
            _ => (v + m.Uniform("w", -1, 1) - c, "v+Uniform(-1,1)-c"),
        };
        double steep = Math.Pow(10, random.Next(2, 10));
        int factors = random.Next(10, 61), inputs = random.Next(200, 401);
        Real Product(Func<string, Real> factor) => Enumerable.Range(0, factors).Aggregate((Real)1, (product, i) => product * factor($"f{i}"));
        Real Crowd() => Real.Sum(Enumerable.Range(0, inputs).Select(i => m.Uniform($"u{i}", -0.1, 0.1)));

        (Real output, string text) = random.Next(13) switch
        {
            0 => (v + (g / Real.Abs(g)), "v+g/Abs(g)"),
            1 => (v * Real.Abs(g) / g, "v*Abs(g)/g"),
            2 => (v + (Real.Max(g, 0) / g), "v+Max(g,0)/g"),
            3 => (v + (g / Real.Sqrt(g * g)), "v+g/Sqrt(g*g)"),
            4 => (v + (g / Real.Sqrt((g * g) + (1 / (steep * steep)))), $"v+g/Sqrt(g*g+{steep}^-2)"),
            5 => (v + Real.Min(Real.Max(steep * g, 0), 1), $"v+Min(Max({steep}*g,0),1)"),
            6 => (v * (1 + Real.NormalCdf(steep * g)), $"v*(1+Phi({steep}*g))"),
            7 => (v + (1 / (1 + Real.Exp(Real.Min(-steep * g, 500)))), $"v+1/(1+Exp(Min(-{steep}*g,500)))"),
            8 => (v + (steep * (Real.Max(g + (1 / steep), 0) - Real.Max(g, 0))), $"v+{steep}*(Max(g+1/{steep},0)-Max(g,0))"),
            9 => (v * Product(name => m.Uniform(name, 0.8, 0.3 + c)), $"v*Product({factors} Uniform(0.8,0.3+c))"),
            10 => (v + Product(name => 1 - (0.2 * m.Bernoulli(name, c / 10))), $"v+Product({factors} (1-0.2*Bernoulli(c/10)))"),
            11 => (Crowd() + v + Real.If(g > 0, 1, 0), $"Sum({inputs} Uniform(-0.1,0.1))+v+If(g>0,1,0)"),
            _ => (v + Real.If(Crowd() + g > 0, 1, 0), $"v+If(Sum({inputs} Uniform(-0.1,0.1))+g>0,1,0)"),
        };
        twist = $"g = {gap}; {text}";
        return output;
    }

    public override string ToString() => $"{inner}; {twist}";
}
