using GlrSensitivity.Estimation;
using GlrSensitivity.Modeling;
using GlrSensitivity.Tests.Known;

namespace GlrSensitivity.Coverage;

/// <summary>One call whose value and derivatives are known.</summary>
/// <param name="Name">As the table shows it.</param>
/// <param name="Run">Makes the call.</param>
/// <param name="Truth">The value, then its derivatives.</param>
/// <param name="TruthErrors">How far each of those may itself be off.</param>
internal sealed record Cell(string Name, Func<EstimatorOptions, Cell.Result> Run, double[] Truth, double[] TruthErrors)
{
    public static Cell Of(KnownAnswer known)
    {
        Result Run(EstimatorOptions options)
        {
            SensitivityReport report = known.Estimate(options);
            return Result.Of(report, KnownAnswer.Entries(report[0]));
        }

        return new(known.Name, Run, known.Truth, Array.ConvertAll(known.Truth, truth => known.Accuracy * Math.Abs(truth)));
    }

    public static Cell Of(string name, IStochasticModel model, RiskMeasure measure, double[] truth, double accuracy = 1e-9) =>
        Of(new KnownAnswer($"{name}, {measure}", model, measure, truth, accuracy));

    /// <summary>The density at the first of <paramref name="at"/>, with its slope and its derivatives in the parameters that follow.</summary>
    public static Cell OfDensity(string name, IStochasticModel model, Func<double[], double> density, params double[] at)
    {
        Result Run(EstimatorOptions options)
        {
            DistributionReport report = new DistributionEstimator(options).Estimate(model, [at[0]]);
            return Result.Of(report, [report[0].Density, report[0].DensitySlope, .. report[0].DensityGradient.Values]);
        }

        double[] truth = KnownAnswer.WithGradient(density, at);
        return new($"{name}, density at {at[0]}", Run, truth, Array.ConvertAll(truth, entry => 1e-9 * Math.Abs(entry)));
    }

    /// <param name="Entries">In the order of the truth.</param>
    /// <param name="Alarm">Whether the check refuted an estimator.</param>
    /// <param name="Warned">Whether the report has a warning.</param>
    public sealed record Result(Estimate[] Entries, bool Alarm, bool Warned)
    {
        public static Result Of<TRow>(Report<TRow> report, Estimate[] entries) =>
            new(entries, report.Check.Contains("Dropped") || report.Check.Contains("do not all agree"), report.Warnings.Count > 0);
    }
}
