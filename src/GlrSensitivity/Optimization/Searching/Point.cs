using GlrSensitivity.Estimation;

namespace GlrSensitivity.Optimization;

/// <summary>An objective at some values of the decisions, in their units.</summary>
/// <param name="At">Those values.</param>
/// <param name="Evaluation">The objective there.</param>
/// <param name="Plans">The plans that estimated it, if the method has any.</param>
/// <param name="Origin">The point that they were made at; null if it is this one.</param>
internal sealed record Point(double[] At, Evaluation Evaluation, SavedPlans? Plans, Point? Origin)
{
    /// <summary>A difference of this many standard errors is taken as real.</summary>
    private const double Significant = 4;

    public LinearizedEstimate Value => Evaluation.Value;

    public LinearizedEstimate[] Gradient => Evaluation.Gradient;

    public double[] Slopes => Array.ConvertAll(Gradient, entry => entry.Value);

    /// <summary>The length of the gradient's error.</summary>
    public double Noise => Dense.Length(Array.ConvertAll(Gradient, entry => entry.StandardError));

    public double DistanceTo(double[] z) => Dense.Largest(Dense.Difference(At, z));

    public LinearizedEstimate SlopeAlong(double[] direction) =>
        Gradient.Zip(direction).Aggregate(default(LinearizedEstimate), (sum, term) => sum + (term.Second * term.First));

    /// <summary>Whether its value is lower than another's on the same points, beyond doubt.</summary>
    public bool IsBelow(Point other) =>
        other.Value - Value is var fall && fall.Value > (Significant * fall.StandardError) + (1e-14 * Math.Abs(Value.Value));
}
