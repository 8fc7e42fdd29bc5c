namespace GlrSensitivity.Modeling;

/// <summary>
/// How a Brownian path is built from independent normals. Both give the first ones most of the variance, which suits
/// Sobol points.
/// </summary>
public enum PathOrder
{
    /// <summary>The end point, then midpoints.</summary>
    Bridge,

    /// <summary>Eigenvectors of the covariance, largest first. Its cost grows with the square of the steps.</summary>
    PrincipalComponents,
}
