namespace GlrSensitivity.Kernels;

/// <summary>A smooth function to be tabulated.</summary>
/// <param name="Value">The function, which is called only strictly inside its range.</param>
/// <param name="Tolerance">The absolute error allowed where the function has a given value.</param>
/// <param name="Knots">The ends of the range and of the first pieces to try, in increasing order.</param>
/// <param name="Below">What the table gives below the range.</param>
/// <param name="Above">What the table gives above the range.</param>
internal sealed record Curve(
    Func<double, double> Value, Func<double, double> Tolerance, double[] Knots, double Below, double Above);
