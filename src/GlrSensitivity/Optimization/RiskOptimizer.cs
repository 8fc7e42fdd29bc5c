using GlrSensitivity.Estimation;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Optimization;

/// <summary>
/// Chooses a model's parameters: to minimise a risk, to reach a target, or to fit observations. A search starts from the values
/// that the model declares, and finds a local optimum. Thread-safe; the same options give the same bits on any number of threads.
/// </summary>
/// <param name="options">How each step is estimated. A tolerance applies to the final risk, and not to its gradient.</param>
public sealed class RiskOptimizer(EstimatorOptions? options = null)
{
    /// <summary>The decisions of least risk, within their bounds and the constraints.</summary>
    /// <exception cref="ArgumentException">A parameter is unknown, or no values meet the constraints.</exception>
    /// <exception cref="ModelException">The model is invalid as declared, or at all the feasible values tried.</exception>
    /// <exception cref="EstimationException">The risk could not be estimated at any of the feasible values tried.</exception>
    public Solution Minimize(
        IStochasticModel model,
        RiskMeasure measure,
        IReadOnlyList<Decision> decisions,
        IReadOnlyList<LinearConstraint>? constraints = null,
        CancellationToken cancellationToken = default)
    {
        var objective = new RiskObjective(measure);
        var search = new Search(new DecisionModel(model, decisions, constraints ?? [], options, cancellationToken), objective);
        return Finished(search.Run().ToSolution());
    }

    /// <summary>
    /// The value of one decision at which the risk equals the target. If none is found, the solution is the nearest miss, and
    /// is not <see cref="Solution.Converged"/>.
    /// </summary>
    /// <exception cref="ArgumentException">The parameter is unknown, or the target is no value of this measure.</exception>
    /// <exception cref="ModelException">The model is invalid as declared, or at all the values tried.</exception>
    /// <exception cref="EstimationException">The risk could not be estimated at any of the values tried.</exception>
    public Solution Seek(
        IStochasticModel model, RiskMeasure measure, double target, Decision decision, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(decision);
        var objective = new TargetObjective(measure, target);
        return Finished(TargetSearch.Run(new DecisionModel(model, [decision], [], options, cancellationToken), objective));
    }

    /// <summary>
    /// The decisions of greatest likelihood, given independent observations of the model's output. One that falls on an atom,
    /// as a count or a capped loss does, enters by its probability, and any other by its density.
    /// </summary>
    /// <exception cref="ArgumentException">A parameter is unknown, or an observation is outside the support at all the values tried.</exception>
    /// <exception cref="ModelException">The model is invalid as declared, or at all the values tried.</exception>
    /// <exception cref="EstimationException">The density could not be estimated at any of the values tried.</exception>
    public Solution Fit(
        IStochasticModel model, IReadOnlyList<double> observations, IReadOnlyList<Decision> decisions, CancellationToken cancellationToken = default)
    {
        var data = new Observations(observations);
        return Finished(Fitting.Run(new DecisionModel(model, decisions, [], options, cancellationToken), data));
    }

    private Solution Finished(Solution solution)
    {
        options?.Progress?.Report(1);
        return solution;
    }
}
