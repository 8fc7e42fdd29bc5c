namespace GlrSensitivity.Optimization;

/// <summary>The BFGS estimate H of an objective's inverse curvature (Nocedal and Wright, Numerical Optimization, eq. 6.17).</summary>
/// <param name="size">The number of variables.</param>
/// <param name="scale">H starts as this multiple of the identity.</param>
internal sealed class InverseHessian(int size, double scale)
{
    /// <summary>The most that one step's evidence may lengthen the next.</summary>
    private const double MostGrowth = 4;

    public double[][] Matrix { get; } = Dense.Diagonal(size, scale);

    /// <summary>Whether it has yet to see any curvature.</summary>
    public bool IsGuess { get; private set; } = true;

    /// <param name="s">The step.</param>
    /// <param name="y">The change of gradient.</param>
    /// <param name="expected">s·H⁻¹s.</param>
    public void Update(double[] s, double[] y, double expected)
    {
        // BFGS soon corrects steps that are too long, but not those too short, so H is scaled up as a whole (Al-Baali 1998).
        double curvature = Dense.Dot(s, y);
        bool curves = curvature > 1e-6 * expected && curvature > 0;
        double factor = !curves ? MostGrowth : Math.Clamp(expected / curvature, IsGuess ? 1e-12 : 1, IsGuess ? 100 : MostGrowth);
        for (int i = 0; i < size; i++)
        {
            Matrix[i] = Dense.Scaled(factor, Matrix[i]);
        }

        if (!curves)
        {
            return;
        }

        IsGuess = false;
        double[] hy = Dense.Times(Matrix, y);
        double stretch = 1 + (Dense.Dot(y, hy) / curvature);
        for (int i = 0; i < size; i++)
        {
            Dense.AddTo(Matrix[i], ((stretch * s[i]) - hy[i]) / curvature, s);
            Dense.AddTo(Matrix[i], -s[i] / curvature, hy);
        }
    }
}
