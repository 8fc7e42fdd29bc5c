namespace GlrSensitivity.Kernels;

/// <summary>Scalar functions near their zeros, where <c>double.ExpM1</c> and <c>double.LogP1</c> cancel.</summary>
internal static class Elementary
{
    /// <summary>exp(x) - 1, given exp(x).</summary>
    public static double ExpMinusOne(double x, double exp) =>
        Math.Abs(x) < 0.34 ? ExpOperator.ReducedMinusOne<ScalarLane>(x).Value : exp - 1;

    /// <summary>log(1 + x) - x, given a log(1 + x) that need only be accurate when x is far from zero.</summary>
    public static double LogExcess(double x, double log)
    {
        if (Math.Abs(x) > 0.29)
        {
            return log - x;
        }

        double s = x / (2 + x);
        return s * (s * s * Approximations.LogRemainder<ScalarLane>(s * s).Value - x);
    }

    /// <summary>log(1 + x), given a value of it that need only be accurate when x is far from zero.</summary>
    public static double LogOnePlus(double x, double log) => Math.Abs(x) > 0.29 ? log : x + LogExcess(x, log);

    /// <summary>log(x * scale), even where the product is out of range.</summary>
    public static double LogProduct(double x, double scale) =>
        double.IsNormal(x * scale) ? Math.Log(x * scale) : Math.Log(x) + Math.Log(scale);

    public static double NormalCdf(double z) => NormalCdfOperator.Invoke<ScalarLane>(z).Value;

    public static double NormalQuantile(double p) => NormalQuantileOperator.Invoke<ScalarLane>(p).Value;
}
