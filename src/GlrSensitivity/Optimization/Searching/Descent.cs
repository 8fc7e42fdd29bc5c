using GlrSensitivity.Estimation;

namespace GlrSensitivity.Optimization;

/// <summary>
/// Sequential quadratic programming on a surface: every point is feasible, and the curvature learnt on one surface serves the next.
/// </summary>
internal sealed class Descent
{
    /// <summary>In the decisions' units. Later steps may be a few times as long as the last.</summary>
    private const double FirstStep = 0.1;

    private const double MostLengthening = 8;

    private InverseHessian? curvature;
    private double longest = FirstStep;

    public enum Ending
    {
        Stationary,

        /// <summary>No step lowers the objective, as at a kink or a jump.</summary>
        Stalled,

        /// <summary>The way down leads to where the model is invalid.</summary>
        Blocked,

        OutOfSteps,
    }

    public (Point Point, Ending Ending) Run(Surface surface, Point point, Stationarity goal)
    {
        FeasibleSet set = surface.Feasible;
        int most = surface.Evaluations + 200 + (20 * Math.Min(set.Dimensions, 40));
        bool blocked = false;
        while (surface.Evaluations < most)
        {
            double steepness = Stationarity.Residual(set, point.At, point.Gradient).Max(entry => Math.Abs(entry.Value));
            if (!(steepness > 1e-290))
            {
                return (point, Ending.Stationary);
            }

            curvature ??= new InverseHessian(set.Dimensions, FirstStep / steepness);
            bool isSteepest = curvature.IsGuess;
            QuadraticProgram program = set.Step(point.At, point.Slopes, curvature.Matrix, Math.Max(longest, FirstStep));
            double[] step = program.Step;
            LinearizedEstimate slope = point.SlopeAlong(step);

            // Along a narrow valley each entry of the gradient may be lost in noise while the slope is not.
            bool isLevel = -slope.Value <= Math.Max(
                goal.Errors * Math.Sqrt(step.Length) * slope.StandardError, goal.Precision * goal.Precision * (goal.StartValue - point.Value.Value));
            bool moves = program.IsSolved && slope.Value < 0 && Dense.Largest(step) > FeasibleSet.Resolution(point.At) / 1000;
            if ((isLevel || !moves) && goal.Holds(set, point))
            {
                return (point, Ending.Stationary);
            }

            (Point? next, blocked) = moves ? LineSearch.Run(surface, point, step) : (null, blocked);
            double distance = next?.DistanceTo(point.At) ?? 0;
            if (next is not null)
            {
                Learn(program, point, next, distance / Dense.Largest(step));
                (point, longest) = (next, MostLengthening * distance);
            }

            if (distance < FeasibleSet.Resolution(point.At))
            {
                if (goal.HoldsAtKink(surface, point))
                {
                    return (point, Ending.Stationary);
                }

                // A kink or a jump may have left a curvature that no longer holds, so steepest descent has the last word.
                curvature = null;
                if (isSteepest || blocked)
                {
                    return (point, blocked ? Ending.Blocked : Ending.Stalled);
                }
            }
        }

        return (point, blocked ? Ending.Blocked : Ending.OutOfSteps);
    }

    private void Learn(QuadraticProgram program, Point from, Point to, double share)
    {
        // By the program's own optimality conditions, d·H⁻¹d = λ·Cd − g·d.
        double expected = program.Pressure - Dense.Dot(from.Slopes, program.Step);
        curvature!.Update(Dense.Difference(to.At, from.At), Dense.Difference(to.Slopes, from.Slopes), share * share * expected);
    }
}
