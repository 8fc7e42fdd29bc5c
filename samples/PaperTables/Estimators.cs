using GlrSensitivity.Estimation;
using GlrSensitivity.Methods;
using GlrSensitivity.Sampling;

namespace GlrSensitivity.Samples.PaperTables;

/// <summary>The papers' estimators, each a single run composed from the library's parts.</summary>
internal static class Estimators
{
    public static EstimatorOptions Independent(IDerivativeMethod method) =>
        new() { Method = method, Points = new PseudoRandom(), Replicates = 1 };

    public static EstimatorOptions Sobol(IDerivativeMethod method) =>
        new() { Method = method, Points = new ScrambledSobol(), Replicates = 1 };

    public static (string Name, EstimatorOptions Options)[] Glr(IWeightBuilder weights, ISmoother smoother, string suffix = "") =>
    [
        ($"GLR{suffix}", Independent(new GlrMethod(weights))),
        ($"CGLR{suffix}", Independent(new GlrMethod(weights, smoother))),
        ($"CGLRQ{suffix}", Sobol(new GlrMethod(weights, smoother))),
    ];

    public static (string Name, EstimatorOptions Options)[] Spa(ISmoother smoother) =>
        [("SPA", Independent(new ConditionalMethod(smoother))), ("SPAQ", Sobol(new ConditionalMethod(smoother)))];

    public static (string Name, EstimatorOptions Options)[] Differences() =>
    [
        ("FDC(0.01)", Independent(new FiniteDifferenceMethod(0.01))),
        ("FDC(0.1)", Independent(new FiniteDifferenceMethod(0.1))),
    ];
}
