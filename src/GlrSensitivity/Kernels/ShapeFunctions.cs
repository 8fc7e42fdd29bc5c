using static GlrSensitivity.Kernels.ShapeFunction;

namespace GlrSensitivity.Kernels;

/// <summary>The laws with shape arguments, one value at a time. <see cref="ShapeTable"/> is the fast form.</summary>
internal static class ShapeFunctions
{
    /// <summary>
    /// The function at a point x, or at a probability x for the quantiles. Outside the support, or outside (0, 1), it
    /// takes its value at the nearer end, and derivatives are 0. A shape that is not positive and finite gives NaN.
    /// </summary>
    public static double Evaluate(ShapeFunction f, double x, double a, double b)
    {
        if (double.IsNaN(x) || !AreValid(f, a, b))
        {
            return double.NaN;
        }

        return f switch
        {
            GammaCdf or GammaUpperCdf or GammaCdfByShape => GammaAtPoint(f, x, a),
            GammaQuantile or GammaQuantileByShape => GammaAtProbability(f != GammaQuantile, x, 1 - x, a),
            GammaUpperQuantile or GammaUpperQuantileByShape => GammaAtProbability(f != GammaUpperQuantile, 1 - x, x, a),
            BetaCdf or BetaCdfByA or BetaCdfByB => BetaAtPoint(f, x, a, b),
            BetaQuantile or BetaQuantileByA or BetaQuantileByB => BetaAtProbability(f, x, a, b),
            StudentCdf or StudentCdfByFreedom => StudentAtPoint(f, x, a),
            StudentQuantile or StudentQuantileByFreedom => StudentAtProbability(f, x, a),
            _ => throw new ArgumentOutOfRangeException(nameof(f)),
        };
    }

    public static bool AreValid(ShapeFunction f, double a, double b) =>
        IsShape(a) && (IsShape(b) || f is < BetaCdf or > BetaQuantileByB);

    private static bool IsShape(double value) => value is > 0 and < double.PositiveInfinity;

    private static double GammaAtPoint(ShapeFunction f, double x, double a)
    {
        if (x is <= 0 or double.PositiveInfinity)
        {
            return f == (x > 0 ? GammaCdf : GammaUpperCdf) ? 1 : 0;
        }

        var law = new GammaLaw(a);
        Tail tail = law.At(law.FromPoint(x));
        return f == GammaCdf ? tail.Lower : f == GammaUpperCdf ? tail.Upper : tail.CdfByShape;
    }

    private static double GammaAtProbability(bool derivative, double below, double above, double a)
    {
        if (below <= 0 || above <= 0)
        {
            return !derivative && below > 0 ? double.PositiveInfinity : 0;
        }

        var law = new GammaLaw(a);
        double t = LawInverse.Solve(law, Math.Min(below, above), upper: below > 0.5);
        return derivative ? law.ToPoint(t) * law.At(t).Shift : law.ToPoint(t);
    }

    private static double BetaAtPoint(ShapeFunction f, double x, double a, double b)
    {
        if (x is <= 0 or >= 1)
        {
            return f == BetaCdf && x > 0 ? 1 : 0;
        }

        var law = new BetaLaw(a, b, f == BetaCdfByB);
        Tail tail = law.At(law.FromPoint(x));
        return f == BetaCdf ? tail.Lower : tail.CdfByShape;
    }

    private static double BetaAtProbability(ShapeFunction f, double u, double a, double b)
    {
        if (u is <= 0 or >= 1)
        {
            return f == BetaQuantile && u > 0 ? 1 : 0;
        }

        var law = new BetaLaw(a, b, f == BetaQuantileByB);
        double t = LawInverse.AtProbability(law, u);
        return f == BetaQuantile ? law.ToPoint(t) : Math.Exp(law.LogJacobian(t)) * law.At(t).Shift;
    }

    private static double StudentAtPoint(ShapeFunction f, double x, double freedom)
    {
        if (x == 0 || double.IsInfinity(x))
        {
            return f == StudentCdf ? 0.5 + 0.5 * Math.Sign(x) : 0;
        }

        var law = new StudentLaw(freedom);
        double logSize = Math.Log(Math.Abs(x));
        if (f == StudentCdfByFreedom)
        {
            return Math.CopySign(Math.Exp(law.LogCdfByFreedom(logSize)), x);
        }

        double tail = law.TailBeyond(logSize);
        return x < 0 ? tail : 1 - tail;
    }

    private static double StudentAtProbability(ShapeFunction f, double u, double freedom)
    {
        if (u is <= 0 or 0.5 or >= 1)
        {
            return f == StudentQuantile && u != 0.5 ? (u - 0.5) * double.PositiveInfinity : 0;
        }

        var law = new StudentLaw(freedom);
        double logSize = law.LogSize(Math.Min(u, 1 - u));
        double x = Math.CopySign(Math.Exp(logSize), u - 0.5);
        return f == StudentQuantile ? x : x * law.Shift(logSize);
    }
}
