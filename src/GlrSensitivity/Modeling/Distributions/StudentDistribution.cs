using GlrSensitivity.Graphs;

namespace GlrSensitivity.Modeling;

/// <summary>location + scale · T.</summary>
internal sealed class StudentDistribution(Real location, Real scale, Real freedom) : Distribution
{
    public override Real Quantile(Real probability) =>
        scale.Known == 0 ? location : location + (scale * Standard(Law.Family.Student, probability, freedom));

    internal override void Check(ArgumentCheck check)
    {
        check.Finite(nameof(location), location);
        check.NotNegative(nameof(scale), scale);
        check.Shape(nameof(freedom), freedom);
        check.NoteIfConstant(scale);
    }
}
