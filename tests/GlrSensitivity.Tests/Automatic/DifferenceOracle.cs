using GlrSensitivity.Estimation;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Tests.Automatic;

/// <summary>Checks gradients against finite differences, which share no derivation with the methods under test.</summary>
internal sealed class DifferenceOracle(IStochasticModel model, RiskMeasure[] measures, int size = 1 << 13, double step = 0.01)
{
    private readonly SensitivityReport[] sides = [Differences(model, measures, step, size), Differences(model, measures, -step, size)];

    public static List<string> Disagreements(IStochasticModel model, SensitivityReport report) =>
        new DifferenceOracle(model, [.. report.Select(row => row.Measure)]).Disagreements(report);

    /// <summary>The entries that are neither between the forward and the backward difference nor within error of them.</summary>
    public List<string> Disagreements(SensitivityReport report)
    {
        var found = new List<string>();
        foreach ((int k, SensitivityRow row) in report.Index())
        {
            Compare($"{row.Measure}", row.Risk, sides[0][k].Risk, sides[1][k].Risk, 1e-3);
            foreach ((string name, Estimate slope) in row.Gradient)
            {
                Compare($"{row.Measure} in {name}", slope, sides[0][k].Gradient[name], sides[1][k].Gradient[name], 1e-2);
            }
        }

        return found;

        // The slack is for the differences' own bias, and for events too rare for them to meet.
        void Compare(string what, Estimate estimate, Estimate forward, Estimate backward, double slack)
        {
            double differenceError = Math.Max(forward.StandardError, backward.StandardError);
            double noise = double.Hypot(estimate.StandardError, differenceError);
            double reach = (5 * noise) + (slack * (0.1 + Math.Abs(estimate.Value)));
            double lowest = Math.Min(forward.Value, backward.Value);
            double highest = Math.Max(forward.Value, backward.Value);
            if (estimate.Value < lowest - reach || estimate.Value > highest + reach)
            {
                found.Add($"{what}: {estimate}, against {forward} and {backward}");
            }
        }
    }

    private static SensitivityReport Differences(IStochasticModel model, RiskMeasure[] measures, double step, int size) =>
        new RiskSensitivityEstimator(new() { Method = new FiniteDifferenceMethod(step), SampleSize = size, Seed = 7 })
            .Estimate(model, measures);
}
