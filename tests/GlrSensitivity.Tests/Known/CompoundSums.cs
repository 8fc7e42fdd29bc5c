using GlrSensitivity.Estimation;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Tests.Known;

/// <summary>Poisson sums of light and heavy claims at level 0.999, by the FFT in tools/tail_truth.py.</summary>
internal static class CompoundSums
{
    private const double Level = 0.999, GridError = 2e-5;

    public static KnownAnswer[] Short { get; } =
    [
        .. Light(0.01, [1.154546732, 50.57507237, -0.5772739322], [1.657041333, 50.82359069, -0.8285215029]),
        .. Heavy(0.01, [12.98620886, 1481.362514, 16.62720088], [56.46140289, 4350.196569, 135.6633527]),
        .. Light(40, [35.91790259, 0.6732021368, -17.95896912], [37.61682751, 0.6887105948, -18.80841892]),
        .. Heavy(40, [3650.304659, 46.84174777, 14125.58722], [6200.032363, 71.62961198, 26640.17315]),
    ];

    public static KnownAnswer[] Long { get; } =
    [
        .. Light(800, [463.9349849, 0.5386345533, -231.9652822], [469.9354262, 0.5420971474, -234.9655294]),
        .. Heavy(800, [18459.06716, 13.89724516, 70099.78717], [26117.1362, 17.21943296, 112436.6544]),
    ];

    private static KnownAnswer[] Light(double mean, double[] quantile, double[] shortfall) =>
        Both("exponential", mean, t => t.Exponential("size", t.Parameter("rate", 2)), quantile, shortfall);

    private static KnownAnswer[] Heavy(double mean, double[] quantile, double[] shortfall) =>
        Both("lognormal", mean, t => t.LogNormal("size", 0, t.Parameter("sigma", 2)), quantile, shortfall);

    private static KnownAnswer[] Both(string law, double mean, Func<ModelBuilder, Real> claim, double[] quantile, double[] shortfall)
    {
        IStochasticModel model = StochasticModel.Define(m => m.RandomSum("claims", Distribution.Poisson(m.Parameter("mean", mean)), claim));
        string name = FormattableString.Invariant($"{mean} {law} claims");
        return
        [
            new($"{name}, quantile", model, RiskMeasure.Quantile(Level), quantile, GridError),
            new($"{name}, shortfall", model, RiskMeasure.ExpectedShortfall(Level), shortfall, GridError),
        ];
    }
}
