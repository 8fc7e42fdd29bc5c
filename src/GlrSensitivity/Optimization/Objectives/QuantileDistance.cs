using GlrSensitivity.Estimation;

namespace GlrSensitivity.Optimization;

/// <summary>
/// Half the sum of squared distances between some quantiles of a model and of its observations. Unlike a likelihood, it shows
/// the way from a start at which the observations are impossible.
/// </summary>
internal sealed class QuantileDistance(Observations observations) : Objective
{
    private static readonly double[] Levels = [0.1, 0.3, 0.5, 0.7, 0.9];

    public override int Rows => Levels.Length;

    public override Evaluation Evaluate(Problem problem, DecisionModel model)
    {
        SensitivityReport report = RiskRows.Report(problem, Array.ConvertAll(Levels, RiskMeasure.Quantile), sumOfRatios: false);
        (LinearizedEstimate value, var gradient) = (0, new LinearizedEstimate[model.Decisions.Length]);
        foreach ((double level, SensitivityRow row) in Levels.Zip(report))
        {
            LinearizedEstimate miss = row.Risk.Linearized - observations.Quantile(level);
            value += miss * miss / 2;
            gradient = [.. gradient.Zip(model.Scaled(row.Gradient), (sum, slope) => sum + (miss * slope))];
        }

        return new(report, value, gradient);
    }
}
