using GlrSensitivity.Kernels;

namespace GlrSensitivity.Estimation;

/// <summary>Turns standard errors into intervals. Estimates that share one come from the same run.</summary>
internal sealed class IntervalRule(double confidence)
{
    private (int Groups, double Factor) last;

    public double Confidence => confidence;

    /// <summary>Student's t with one degree of freedom fewer than there are groups.</summary>
    public static double Student(double probability, int groups) =>
        ShapeFunctions.Evaluate(ShapeFunction.StudentQuantile, probability, groups > 1 ? groups - 1 : 1e6, 1);

    public double Factor(LinearizedEstimate estimate)
    {
        int groups = estimate.Deviations?.Length ?? 0;
        bool known = last.Groups == groups && last.Factor > 0;
        if (!known)
        {
            last = (groups, Student((1 + confidence) / 2, groups));
        }

        return last.Factor;
    }
}
