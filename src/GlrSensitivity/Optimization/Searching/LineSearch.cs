namespace GlrSensitivity.Optimization;

/// <summary>
/// Shortens a step until it meets the weak Wolfe conditions, with which BFGS also finds kinks (Lewis and Overton 2013). Where
/// the change of value is lost in noise, it is judged by the slopes at both ends (Hager and Zhang 2005).
/// </summary>
internal static class LineSearch
{
    /// <summary>The slope must have flattened to this share, or the step tells nothing of the curvature.</summary>
    private const double Flattened = 0.9;

    /// <summary>The point reached, or null if none is better; and whether the nearest point refused was invalid.</summary>
    public static (Point? Point, bool IsBlocked) Run(Surface surface, FeasibleSet set, Point from, double[] step, int mostTries)
    {
        double Slope(Point point) => Dense.Dot(point.Slopes, step);
        double shortest = FeasibleSet.Resolution(from.At) / Dense.Largest(step);
        (double Length, Point Point) low = (0, from);
        (double Length, Point? Point) high = (1, from);
        double length = 1;
        for (int tries = 0; tries < mostTries; tries++)
        {
            Point? trial = surface.At(set.Nearest(Dense.Plus(from.At, length, step)), from);
            if (trial is not null && (trial.IsBelow(from) || (!from.IsBelow(trial) && Slope(trial) < -Flattened * Slope(from))))
            {
                if (length == 1 || high.Point is null || Slope(trial) >= Flattened * Slope(from))
                {
                    return (trial, high.Point is null);
                }

                low = (length, trial);
            }
            else
            {
                high = (length, trial);
            }

            if (high.Length - low.Length < shortest)
            {
                break;
            }

            // The root of the slope's secant, kept well inside the bracket.
            double share = high.Point is { } past && Slope(past) > 0 ? Slope(low.Point) / (Slope(low.Point) - Slope(past)) : low.Length > 0 ? 0.5 : 0.3;
            length = low.Length + (Math.Clamp(share, low.Length > 0 ? 0.3 : 0.1, 0.7) * (high.Length - low.Length));
        }

        return (low.Length > 0 ? low.Point : null, high.Point is null);
    }
}
