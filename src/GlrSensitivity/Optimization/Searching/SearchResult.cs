using GlrSensitivity.Estimation;

namespace GlrSensitivity.Optimization;

/// <summary>Where a search ended, and why.</summary>
/// <param name="Model">The model.</param>
/// <param name="Surface">The fresh points that tested it.</param>
/// <param name="Point">The objective there, on those points.</param>
/// <param name="IsStationary">Whether it passed.</param>
/// <param name="Ending">How the last descent ended.</param>
/// <param name="Obstacle">If that was blocked, by what.</param>
internal sealed record SearchResult(DecisionModel Model, Surface Surface, Point Point, bool IsStationary, Descent.Ending Ending, Exception? Obstacle)
{
    public SensitivityReport Report => Point.Evaluation.Report;

    public bool IsConfirmed => !Report.Findings.IsUnconfirmed;

    public bool Converged => IsStationary && IsConfirmed;

    public string Status => Converged
        ? Dense.Largest(Point.Slopes) == 0 && Point.Noise == 0
            ? "Converged: the gradient is exactly zero here, so other values may do as well."
            : "Converged: the first-order conditions hold within their error bars. The optimum is local."
        : $"Not converged: {Fault}";

    public string Fault => (IsConfirmed, Ending) switch
    {
        (false, _) => "the check on the model as written did not confirm the final estimate. See the report's warnings.",
        (_, Descent.Ending.Blocked) =>
            $"the way on leads to values at which the model is invalid. {Obstacle!.Message} Bound the decisions to where it is valid.",
        (_, Descent.Ending.OutOfSteps) =>
            "the search was still making progress at its limit of steps. Bound the decisions, or start again from these values.",
        (_, Descent.Ending.Stalled) =>
            "no step improves on these values, although the gradient is not zero. The objective may jump here, or have many kinks.",
        _ => "each new sample moved the optimum by more than its error bars allow. Raise SampleSize.",
    };

    public Solution ToSolution() => new(Model.Named(Point.At), Converged, Status, Report);
}
