using GlrSensitivity.Estimation;
using GlrSensitivity.Graphs;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Optimization;

/// <summary>An objective on one fixed set of points, so that nearby values of the decisions share their noise.</summary>
/// <param name="model">The model.</param>
/// <param name="objective">What is estimated.</param>
/// <param name="options">The points.</param>
internal sealed class Surface(DecisionModel model, Objective objective, EstimatorOptions options)
{
    /// <summary>A plan is stale once its error has grown by this factor, unless that is still a small share of the gradient.</summary>
    private const double StaleGrowth = 4;

    private const double SmallShare = 0.02;

    public FeasibleSet Feasible => model.Feasible;

    /// <summary>Whether its reports have the gradient in every parameter, and not only in the decisions.</summary>
    public bool AllParameters { get; init; }

    /// <summary>How far from where it was made a plan is trusted.</summary>
    public double Reach { get; set; } = double.PositiveInfinity;

    /// <summary>Why the last point that had no value had none.</summary>
    public Exception? Failure { get; private set; }

    public int Evaluations { get; private set; }

    /// <summary>By the plans of a point nearby, or by new ones if those are stale. Null where the model is invalid.</summary>
    public Point? At(double[] z, Point near)
    {
        Point origin = near.Origin ?? near;
        return origin.Plans is not null && origin.DistanceTo(z) <= Reach && Evaluate(z, origin) is { } point && !IsStale(point, origin)
            ? point
            : Planned(z);
    }

    /// <summary>By the whole method, with its search, pilot and witness. Null where the model is invalid.</summary>
    public Point? Planned(double[] z) => Evaluate(z, null);

    /// <summary>A plan that no longer reaches the samples that matter finds a noisy gradient, or none at all.</summary>
    private static bool IsStale(Point point, Point origin) =>
        point.Noise > Math.Max(StaleGrowth * origin.Noise, SmallShare * Dense.Length(point.Slopes))
        || (Dense.Largest(point.Slopes) == 0 && Dense.Largest(origin.Slopes) > 0);

    private Point? Evaluate(double[] z, Point? origin)
    {
        Point Run(Problem problem)
        {
            problem.Inherited = origin?.Plans;
            Evaluation evaluation = objective.Evaluate(problem, model);
            return evaluation.Gradient.Append(evaluation.Value).All(entry => double.IsFinite(entry.Value + entry.StandardError))
                ? new Point(z, evaluation, origin?.Plans ?? SavedPlans.Of(problem), origin)
                : throw new EstimationException("The objective or its gradient is too large to hold. Rescale the output.");
        }

        Evaluations++;
        try
        {
            return ToleranceRounds.Run(model.At(z, AllParameters), options, objective.Rows, Run, point => point.Evaluation.Report.Findings, model.Cancellation);
        }
        catch (Exception failure) when (failure is ModelException or RefusalException or EstimationException { InnerException: null })
        {
            // A failure with a cause inside is the machine's or the runner's, and no other point would mend it.
            Failure = origin is null ? failure : Failure;
            return null;
        }
    }
}
