using System.Collections.ObjectModel;
using System.Text;
using GlrSensitivity.Estimation;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Optimization;

/// <summary>The values that a search chose, and the model's risk there. Immutable.</summary>
public sealed class Solution
{
    internal Solution(IReadOnlyDictionary<string, double> parameters, bool converged, string status, SensitivityReport report) =>
        (Parameters, Converged, Status, Report) = (parameters, converged, status, report);

    /// <summary>Each decision's value, within its bounds and the constraints. <c>model.At(Parameters)</c> is the model there.</summary>
    public IReadOnlyDictionary<string, double> Parameters { get; }

    /// <summary>
    /// Whether, on fresh points, the first-order conditions hold within their error bars; for a target, whether it is met
    /// within the risk's. An optimum is local. If this is false, <see cref="Status"/> says why.
    /// </summary>
    public bool Converged { get; }

    /// <summary>In plain words, how the search ended, and what to do if it did not converge.</summary>
    public string Status { get; }

    /// <summary>
    /// One row: the risk, or a fit's log-likelihood, and its gradient at <see cref="Parameters"/>. It comes from points that
    /// the search never saw, so it carries no optimism.
    /// </summary>
    public SensitivityReport Report { get; }

    /// <summary>For a fit, the log-likelihood with the simulation's error; otherwise null.</summary>
    public Estimate? LogLikelihood => Report[0].Measure == RiskMeasure.LogLikelihood ? Report[0].Risk : null;

    /// <summary>
    /// For a fit, each parameter's statistical standard error, which only more observations reduce; ∞ if they do not determine
    /// it. Otherwise empty.
    /// </summary>
    public IReadOnlyDictionary<string, double> StandardErrors { get; internal init; } = ReadOnlyDictionary<string, double>.Empty;

    /// <summary>For a fit, the standard error that the simulation adds to each parameter, which more samples reduce. Otherwise empty.</summary>
    public IReadOnlyDictionary<string, double> SimulationErrors { get; internal init; } = ReadOnlyDictionary<string, double>.Empty;

    /// <summary>The decisions, the risk, the status and the report's warnings.</summary>
    public override string ToString()
    {
        string measure = Report[0].Measure.ToString();
        int width = Parameters.Keys.Select(Text.Plain).Append(measure).Max(name => name.Length);
        var text = new StringBuilder();
        foreach ((string name, double value) in Parameters)
        {
            string errors = StandardErrors.TryGetValue(name, out double error)
                ? FormattableString.Invariant($" ± {error:G3} (statistical), {SimulationErrors[name]:G2} (simulation)")
                : "";
            text.AppendLine(FormattableString.Invariant($"{Text.Plain(name).PadRight(width)}   {value:G6}{errors}"));
        }

        string[] notes = [$"{measure.PadRight(width)}   {Report[0].Risk}", "", Status, .. Report.Warnings.Select(warning => $"Warning: {warning}")];
        return text.AppendJoin(Environment.NewLine, notes).ToString();
    }
}
