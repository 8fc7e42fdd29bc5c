using GlrSensitivity.Estimation;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Tests.Known;

/// <summary>A question whose answer was worked out apart from the library. The coverage study shares these with the tests.</summary>
/// <param name="Name">As a table shows it.</param>
/// <param name="Model">What is simulated.</param>
/// <param name="Measure">What is asked.</param>
/// <param name="Truth">The value, then its gradient.</param>
/// <param name="Accuracy">The truth's own relative error, at most.</param>
internal sealed record KnownAnswer(string Name, IStochasticModel Model, RiskMeasure Measure, double[] Truth, double Accuracy = 1e-9)
{
    /// <summary>Differences of a closed form lose this share of its value, however small the slope.</summary>
    private const double Rounding = 1e-11;

    /// <summary>A closed form and its gradient, by differences of fourth order.</summary>
    public static double[] WithGradient(Func<double[], double> form, params double[] theta)
    {
        double Slope(double at, int k)
        {
            double h = 1e-4 * at;
            double Change(double step) => form([.. theta[..k], at + step, .. theta[(k + 1)..]]) - form([.. theta[..k], at - step, .. theta[(k + 1)..]]);
            return ((8 * Change(h)) - Change(2 * h)) / (12 * h);
        }

        return [form(theta), .. theta.Select(Slope)];
    }

    public static Estimate[] Entries(SensitivityRow row) => [row.Risk, .. row.Gradient.Values];

    public SensitivityReport Estimate(EstimatorOptions options) => new RiskSensitivityEstimator(options).Estimate(Model, [Measure]);

    /// <summary>How many standard errors each entry is from the truth.</summary>
    public double[] Distances(SensitivityRow row) => [.. Entries(row).Zip(Truth, (entry, truth) =>
        Math.Abs(entry.Value - truth) / double.Hypot(entry.StandardError, (Accuracy * Math.Abs(truth)) + (Rounding * Math.Abs(Truth[0]))))];

    public override string ToString() => Name;
}
