namespace GlrSensitivity.Optimization;

/// <summary>
/// Sequential quadratic programming on a surface: every point is feasible, and the curvature learnt on one surface serves the next.
/// </summary>
internal sealed class Descent
{
    /// <summary>In the decisions' units. Later steps may be a few times as long as the last.</summary>
    private const double FirstStep = 0.1;

    private const double MostLengthening = 8;

    // A sample's gradient moves in jumps, and may never come as near to zero as is asked. Once it is within this many standard
    // errors, the goal loosens by that factor with each evaluation.
    private const double RoughErrors = 2.5;
    private const double Impatience = 1.3;

    // For one line search: in general, and once that close.
    private const int MostTries = 30;
    private const int FewTries = 2;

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
        (bool blocked, int? closeSince) = (false, null);
        Ending Level() => set == surface.Feasible || goal.Holds(surface.Feasible, point) ? Ending.Stationary : Ending.Blocked;
        while (surface.Evaluations < most)
        {
            double steepness = Stationarity.Residual(set, point.At, point.Gradient).Max(entry => Math.Abs(entry.Value));
            if (!(steepness > 1e-290))
            {
                return (point, Level());
            }

            curvature ??= new InverseHessian(set.Dimensions, FirstStep / steepness);
            bool isSteepest = curvature.IsGuess;
            QuadraticProgram program = set.Step(point.At, point.Slopes, curvature.Matrix, Math.Max(longest, FirstStep));
            double[] step = program.Step;
            bool moves = program.IsSolved && Dense.Dot(point.Slopes, step) < 0 && Dense.Largest(step) > FeasibleSet.Resolution(point.At) / 1000;
            bool Meets(double errors) => goal with { Errors = errors } is var test && (!moves || test.IsLevel(point, step)) && test.Holds(set, point);
            bool isClose = Meets(RoughErrors);
            closeSince ??= isClose ? surface.Evaluations : null;
            if (isClose && Meets(goal.Errors * Math.Pow(Impatience, surface.Evaluations - closeSince!.Value)))
            {
                return (point, Level());
            }

            (Point? next, blocked) = moves ? LineSearch.Run(surface, set, point, step, isClose ? FewTries : MostTries) : (null, blocked);
            if (isClose && next is null)
            {
                return (point, Level());
            }

            double distance = next?.DistanceTo(point.At) ?? 0;
            if (next is not null)
            {
                Learn(program, point, next, distance / Dense.Largest(step));
                (point, longest) = (next, MostLengthening * distance);
            }

            if (distance < FeasibleSet.Resolution(point.At))
            {
                if (goal.HoldsAtKink(surface, set, point))
                {
                    return (point, Level());
                }

                // A kink or a jump may have left a curvature that no longer holds, so steepest descent has the last word.
                curvature = null;
                if (blocked && Walls(surface, point, step, [.. Enumerable.Range(0, step.Length).Where(i => step[i] != 0)]) is [_, ..] walls)
                {
                    (set, blocked) = (set.Fenced(point.At, step, walls), false);
                }
                else if (isSteepest || blocked)
                {
                    return (point, blocked ? Ending.Blocked : Ending.Stalled);
                }
            }
        }

        return (point, blocked ? Ending.Blocked : Ending.OutOfSteps);
    }

    /// <summary>Those of some decisions that alone cannot go a hair further along a step. The others can still be improved.</summary>
    private static int[] Walls(Surface surface, Point point, double[] step, int[] some)
    {
        double hair = 10 * FeasibleSet.Resolution(point.At);
        double[] moved = [.. point.At.Select((z, i) => some.Contains(i) ? z + Math.CopySign(hair, step[i]) : z)];
        return some.Length == 0 || surface.At(moved, point) is not null ? []
            : some.Length == 1 ? some
            : [.. some.Chunk((some.Length + 1) / 2).SelectMany(half => Walls(surface, point, step, half))];
    }

    private void Learn(QuadraticProgram program, Point from, Point to, double share)
    {
        // By the program's own optimality conditions, d·H⁻¹d = λ·Cd − g·d.
        double expected = program.Pressure - Dense.Dot(from.Slopes, program.Step);
        curvature!.Update(Dense.Difference(to.At, from.At), Dense.Difference(to.Slopes, from.Slopes), share * share * expected);
    }
}
