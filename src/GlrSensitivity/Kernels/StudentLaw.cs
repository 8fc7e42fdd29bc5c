namespace GlrSensitivity.Kernels;

/// <summary>
/// Student's law through the size of x: freedom / (freedom + x^2) is Beta(freedom / 2, 1/2), whose variable t is
/// -2 log |x|.
/// </summary>
internal readonly struct StudentLaw(double freedom)
{
    private readonly BetaLaw _beta = new(freedom / 2, 0.5);

    /// <summary>The probability below -|x|.</summary>
    public double TailBeyond(double logSize) => 0.5 * _beta.At(-2 * logSize).Lower;

    /// <summary>The log |x| beyond which each side has the given probability, which must be less than a half.</summary>
    public double LogSize(double tail) => -0.5 * LawInverse.AtProbability(_beta, 2 * tail);

    /// <summary>The derivative of log |x| in the freedom at a fixed probability; always negative.</summary>
    public double Shift(double logSize) => Shift(logSize, _beta.At(-2 * logSize));

    /// <summary>The log of the size of the CDF's derivative in the freedom.</summary>
    public double LogCdfByFreedom(double logSize)
    {
        Tail tail = _beta.At(-2 * logSize);
        return tail.LogDensity + Math.Log(-Shift(logSize, tail));
    }

    private double Shift(double logSize, Tail tail)
    {
        // Near the normal limit the two terms agree in as many digits as the freedom has.
        double square = Math.Exp(2 * logSize);
        return freedom > 300 && square < 0.03 * freedom ? NearNormalShift(square) : 0.5 / freedom - 0.25 * tail.Shift;
    }

    /// <summary>
    /// Differentiates Hill's normal score z = w + (w^3 + 3w) / B - (4w^7 + 33w^5 + 240w^3 + 855w) / (10 B^2), in which
    /// A = freedom - 1/2, B = 48 A^2 and w^2 = A log(1 + x^2 / freedom).
    /// </summary>
    private double NearNormalShift(double square)
    {
        double a = freedom - 0.5, b = 48 * a * a;
        double share = Math.Max(square, 1e-30) / (freedom + square), excess = -Elementary.LogExcess(-share, 0);
        double w2 = a * (share + excess);
        double byW = 1 + (3 * w2 + 3) / b - (855 + w2 * (720 + w2 * (165 + 28 * w2))) / (10 * b * b);
        double byA = w2 * (0.4 * (855 + w2 * (240 + w2 * (33 + 4 * w2))) / b - 2 * (w2 + 3)) / (a * b);
        return -(0.5 * excess + 0.25 * share / freedom + byA / byW) / (a * share);
    }
}
