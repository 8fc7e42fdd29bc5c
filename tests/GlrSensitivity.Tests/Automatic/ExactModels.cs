using GlrSensitivity.Modeling;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using static System.Math;
using static GlrSensitivity.Tests.Automatic.ExactModel;
using Laws = MathNet.Numerics.Distributions;

namespace GlrSensitivity.Tests.Automatic;

/// <summary>Every distribution and every kind of jump, each with a known CDF.</summary>
internal static class ExactModels
{
    public static ExactModel[] All => [.. SingleLaws, .. Combinations, .. Dependent, .. Jumps, .. NotMonotone];

    private static ExactModel[] SingleLaws =>
    [
        new("uniform", [1, 3], (m, p) => m.Uniform("x", p[0], p[1]), (y, p) => Clamp((y - p[0]) / (p[1] - p[0]), 0, 1)),
        new("normal", [1, 2], (m, p) => m.Normal("x", p[0], p[1]), (y, p) => Phi((y - p[0]) / p[1])),
        new("lognormal", [0.2, 0.7], (m, p) => m.LogNormal("x", p[0], p[1]), (y, p) => y <= 0 ? 0 : Phi((Log(y) - p[0]) / p[1])),
        new("exponential", [1.5], (m, p) => m.Exponential("x", p[0]), (y, p) => Gamma(1, p[0] * y)),
        new("gamma", [0.4, 2], (m, p) => m.Gamma("x", p[0], p[1]), (y, p) => Gamma(p[0], p[1] * y)),
        new("beta", [2.5, 0.8], (m, p) => m.Beta("x", p[0], p[1]), (y, p) => Beta(p[0], p[1], y), 0.6),
        new("weibull", [1.7, 2], (m, p) => m.Weibull("x", p[0], p[1]), (y, p) => y <= 0 ? 0 : 1 - Exp(-Pow(y / p[1], p[0]))),
        new("pareto", [2, 5], (m, p) => m.Pareto("x", p[0], p[1]), (y, p) => y <= p[0] ? 0 : 1 - Pow(p[0] / y, p[1])),
        new("student", [1, 2, 6], (m, p) => m.StudentT("x", p[0], p[1], p[2]), (y, p) => Laws.StudentT.CDF(p[0], p[1], p[2], y)),
        new("triangular", [1, 2, 5],
            (m, p) => m.Triangular("x", p[0], p[1], p[2]),
            (y, p) => Laws.Triangular.CDF(p[0], p[2], p[1], y)),
        new("pert", [1, 2, 5], (m, p) => m.Pert("x", p[0], p[1], p[2]), Pert),
        new("own law: logistic", [1, 0.5],
            (m, p) => m.Input("x", new Logistic(p[0], p[1])),
            (y, p) => 1 / (1 + Exp(-(y - p[0]) / p[1]))),
    ];

    private static ExactModel[] Combinations =>
    [
        new("sum of gammas", [2, 0.7, 1.5],
            (m, p) => m.Gamma("a", p[0], p[2]) + m.Gamma("b", p[1], p[2]) + m.Exponential("c", p[2]),
            (y, p) => Gamma(p[0] + p[1] + 1, p[2] * y)),
        new("ratio of gammas", [2, 3],
            (m, p) => Ratio(m.Gamma("a", p[0], 1), m.Gamma("b", p[1], 1)),
            (y, p) => Beta(p[0], p[1], y)),
        new("largest of three laws", [1, 4, 2],
            (m, p) => Real.Max(m.Exponential("a", p[0]), m.Pert("b", 1, 2, p[1]), m.Weibull("c", p[2], 2)),
            (y, p) => y <= 0 ? 0 : Gamma(1, p[0] * y) * Pert(y, [1, 2, p[1]]) * (1 - Exp(-Pow(y / 2, p[2])))),
        new("series system", [1, 2],
            (m, p) => Real.Min(m.Exponential("a", p[0]), m.Exponential("b", p[1]), m.Exponential("c", 1)),
            (y, p) => Gamma(1, (p[0] + p[1] + 1) * y)),
        new("median of three", [1],
            (m, p) => Median(m.Exponential("a", p[0]), m.Exponential("b", p[0]), m.Exponential("c", p[0])),
            (y, p) => Beta(2, 2, Gamma(1, p[0] * y))),
        new("support that moves", [2, 0.5],
            (m, p) => m.Uniform("u", 0, p[0]) + m.Uniform("v", p[1], 3),
            (y, p) => (Ramp(y - p[1]) - Ramp(y - 3) - Ramp(y - p[1] - p[0]) + Ramp(y - 3 - p[0])) / p[0] / (3 - p[1]),
            0.87),
        new("random rate", [6, 2],
            (m, p) => m.Exponential("x", m.Gamma("rate", p[0], p[1])),
            (y, p) => y <= 0 ? 0 : 1 - Pow(p[1] / (p[1] + y), p[0])),
        new("random upper end", [2],
            (m, p) => m.Uniform("x", 0, m.Uniform("end", 0, p[0])),
            (y, p) => y <= 0 ? 0 : y >= p[0] ? 1 : y / p[0] * (1 + Log(p[0] / y))),
    ];

    private static ExactModel[] Dependent =>
    [
        new("long and short normals", [2, -1],
            (m, p) =>
            {
                Real[] x = m.MultivariateNormal("x", Correlation(0.6));
                return (p[0] * x[0]) + (p[1] * x[1]);
            },
            (y, p) => Phi(y / Spread(p, 0.6))),
        new("multivariate Student", [2, 1, 5],
            (m, p) =>
            {
                Real[] x = m.MultivariateStudent("x", Correlation(0.3), p[2]);
                return (p[0] * x[0]) + (p[1] * x[1]);
            },
            (y, p) => Laws.StudentT.CDF(0, Spread(p, 0.3), p[2], y)),
        new("long and short lognormals", [3, 1],
            (m, p) =>
            {
                Real[] x = m.MultivariateNormal("x", Correlation(0.8) * 0.09);
                return (p[0] * Real.Exp(x[0])) - (p[1] * Real.Exp(x[1]));
            },
            (y, p) => OverNormal(z =>
            {
                double t = (y + (p[1] * Exp(0.3 * z))) / p[0];
                return t <= 0 ? 0 : Phi(((Log(t) / 0.3) - (0.8 * z)) / 0.6);
            })),
        new("Gaussian copula", [1, 2],
            (m, p) => Real.Max(m.GaussianCopula("x", Correlation(0.6),
                Distribution.Exponential(p[0]), Distribution.Gamma(p[1], 1))),
            (y, p) => y <= 0
                ? 0
                : Integral(z => Density(z) * Phi((Probit(Gamma(p[1], y)) - (0.6 * z)) / 0.8),
                    -9, Min(9, Probit(Gamma(1, p[0] * y))))),
        new("Student copula", [2, 1],
            (m, p) => Real.Sum(m.StudentCopula("x", Correlation(0.3), 4,
                Distribution.StudentT(0, p[0], 4), Distribution.StudentT(0, p[1], 4))),
            (y, p) => Laws.StudentT.CDF(0, Spread(p, 0.3), 4, y)),
        new("Poisson in a copula", [2],
            (m, p) => Real.Sum(m.GaussianCopula("x", Correlation(0.6),
                Distribution.Poisson(p[0]), Distribution.Normal(0, 1))),
            (y, p) => Enumerable.Range(0, 16).Sum(k => Integral(
                z => Density(z) * Phi((y - k - (0.6 * z)) / 0.8),
                k == 0 ? -9 : Probit(Laws.Poisson.CDF(p[0], k - 1)),
                Probit(Laws.Poisson.CDF(p[0], k)),
                2))),
        new("Brownian bridge", [0.3],
            (m, p) => Real.Exp(p[0] * Real.Sum(m.BrownianPath("w", [1, 2, 3, 4, 5]))),
            (y, p) => y <= 0 ? 0 : Phi(Log(y) / p[0] / Sqrt(55))),
        new("Brownian components", [2],
            (m, p) =>
            {
                Real[] w = m.BrownianPath("w", [0.5, 1, 3], PathOrder.PrincipalComponents);
                return (p[0] * w[2]) - w[1];
            },
            (y, p) => Phi(y / Sqrt((3 * p[0] * p[0]) - (2 * p[0]) + 1))),
    ];

    private static ExactModel[] Jumps =>
    [
        new("Bernoulli mixture", [0.3, 2],
            (m, p) => m.Normal("x", 0, 1) + (p[1] * m.Bernoulli("b", p[0])),
            (y, p) => (p[0] * Phi(y - p[1])) + ((1 - p[0]) * Phi(y))),
        new("mixture of two laws", [0.2, 0.5],
            (m, p) => Real.If(m.Uniform("u", 0, 1) < p[0], m.Exponential("a", p[1]), m.Normal("b", 0, 1)),
            (y, p) => (p[0] * Gamma(1, p[1] * y)) + ((1 - p[0]) * Phi(y))),
        new("threshold that moves", [0.5, 2],
            (m, p) => m.Normal("x", 0, 1) + Real.If(m.Normal("z", 0, 1) > p[0], p[1], 0),
            (y, p) => (Phi(-p[0]) * Phi(y - p[1])) + (Phi(p[0]) * Phi(y))),
        new("threshold on the same input", [0.5, 0.3],
            (m, p) =>
            {
                Real x = m.Normal("x", p[1], 1);
                return x + Real.If(x > p[0], 1, 0) + m.Normal("e", 0, 1);
            },
            (y, p) => Integral(x => Density(x - p[1]) * Phi(y - x), -9, p[0])
                + Integral(x => Density(x - p[1]) * Phi(y - x - 1), p[0], 9)),
        new("one boundary written twice", [0.5],
            (m, p) =>
            {
                Real z = m.Normal("z", 0, 1);
                return m.Exponential("x", 1) + Real.If(z > p[0], 2, 0) + Real.If(Real.Exp(z) < Real.Exp(p[0]), 0.5, 0);
            },
            (y, p) => (Phi(-p[0]) * Gamma(1, y - 2)) + (Phi(p[0]) * Gamma(1, y - 0.5))),
        new("penalty on a maximum", [2, 1],
            (m, p) => m.Normal("x", 0, 1) + Real.If(Real.Max(m.Exponential("a", p[1]), m.Exponential("b", 1)) > p[0], 3, 0),
            (y, p) => double.Lerp(Phi(y - 3), Phi(y), Gamma(1, p[1] * p[0]) * Gamma(1, p[0]))),
        new("sign of a product", [0.5, -0.3],
            (m, p) => m.Exponential("x", 1) + Real.If(m.Normal("a", p[0], 1) * m.Normal("b", p[1], 1) > 0, 2, 0),
            (y, p) => double.Lerp(Gamma(1, y), Gamma(1, y - 2), (Phi(p[0]) * Phi(p[1])) + (Phi(-p[0]) * Phi(-p[1])))),
        new("divisor that changes sign", [0.7],
            (m, p) => m.Normal("x", 0, 1) + (1 / m.Normal("b", p[0], 1)),
            (y, p) => Integral(b => Density(b - p[0]) * Phi(y - (1 / b)), -8, 0, 100)
                + Integral(b => Density(b - p[0]) * Phi(y - (1 / b)), 0, 9, 100),
            0.7),
        new("stock-out told from sales", [1.2, 0.3],
            (m, p) =>
            {
                Real d = m.Normal("d", p[1], 1);
                return m.Exponential("x", 1) + Real.If(Real.Min(d, p[0]) < d, 2, 0);
            },
            (y, p) => double.Lerp(Gamma(1, y - 2), Gamma(1, y), Phi(p[0] - p[1]))),
        new("Poisson plus noise", [3, 0.5],
            (m, p) => m.Poisson("n", p[0]) + m.Normal("x", 0, p[1]),
            (y, p) => OverPoisson(p[0], k => Phi((y - k) / p[1]))),
        new("compound Poisson", [2, 1.5],
            (m, p) => p[1] * Real.Sqrt(m.Poisson("n", p[0])) * m.Normal("x", 0, 1),
            (y, p) => OverPoisson(p[0], k => k == 0 ? (y >= 0 ? 1 : 0) : Phi(y / p[1] / Sqrt(k)))),
        new("claims one by one", [1.5, 2],
            (m, p) =>
            {
                Real n = m.Poisson("n", p[0]);
                return Real.Sum(Enumerable.Range(0, 14).Select(k => Real.If(n > k, m.Exponential($"x{k}", p[1]), 0)));
            },
            (y, p) => OverPoisson(p[0], k => k == 0 ? (y >= 0 ? 1 : 0) : Gamma(Min(k, 14), p[1] * y))),
        new("mixed Poisson", [3],
            (m, p) => m.Poisson("n", m.Gamma("g", p[0], 1)) + m.Normal("x", 0, 1),
            (y, p) => Enumerable.Range(0, 60).Sum(k => Laws.NegativeBinomial.PMF(p[0], 0.5, k) * Phi(y - k))),
        new("forty defaults", [0.1, 1],
            (m, p) => Real.Sum(Enumerable.Range(0, 40).Select(k => m.Bernoulli($"d{k}", p[0]) * m.Exponential($"loss{k}", p[1]))),
            (y, p) => Enumerable.Range(0, 41).Sum(k =>
                Laws.Binomial.PMF(p[0], 40, k) * (k == 0 ? (y >= 0 ? 1 : 0) : Gamma(k, p[1] * y)))),
        new("factor credit model", [-1.3, 0.5],
            Credit,
            (y, p) => OverNormal(z =>
            {
                double chance = Phi((p[0] - (p[1] * z)) / Sqrt(1 - (p[1] * p[1])));
                return Enumerable.Range(0, 31).Sum(k => Laws.Binomial.PMF(chance, 30, k) * Phi(y - k));
            }, 6)),
        new("call above its atom", [1, 0.3],
            (m, p) => Real.Max(m.LogNormal("s", 0, p[1]) - p[0], 0),
            (y, p) => y < 0 ? 0 : Phi(Log(y + p[0]) / p[1])),
        new("inside an atom that moves", [1],
            (m, p) => Real.Min(m.Normal("a", 0, 1) + m.Normal("b", 0, 1), p[0]),
            (y, p) => y >= p[0] ? 1 : Phi(y / Sqrt(2))),
        new("count alone", [3, 2],
            (m, p) => p[1] * m.Poisson("n", p[0]),
            (y, p) => y < 0 ? 0 : Laws.Poisson.CDF(p[0], Floor(y / p[1]))),
        new("newsvendor", [11, 10],
            (m, p) =>
            {
                Real d = m.Normal("d", p[1], 2);
                return (3 * Real.Max(d - p[0], 0)) + Real.Max(p[0] - d, 0);
            },
            (y, p) => y < 0 ? 0 : Phi((p[0] + (y / 3) - p[1]) / 2) - Phi((p[0] - y - p[1]) / 2)),
    ];

    private static ExactModel[] NotMonotone =>
    [
        new("square", [0.5],
            (m, p) => Real.Pow(m.Normal("x", p[0], 1), 2),
            (y, p) => y <= 0 ? 0 : Phi(Sqrt(y) - p[0]) - Phi(-Sqrt(y) - p[0])),
        new("sum of squares", [1.5],
            (m, p) => Real.Sum(Enumerable.Range(0, 3).Select(k => m.Normal($"x{k}", 0, p[0])).Select(x => x * x)),
            (y, p) => Gamma(1.5, y / 2 / p[0] / p[0])),
        new("distance", [2],
            (m, p) => Real.Sqrt(Real.Pow(m.Normal("a", 0, p[0]), 2) + Real.Pow(m.Normal("b", 0, p[0]), 2)),
            (y, p) => y <= 0 ? 0 : 1 - Exp(-y * y / 2 / p[0] / p[0])),
        new("product of normals", [0.5],
            (m, p) => m.Normal("a", p[0], 1) * m.Normal("b", 1, 1),
            (y, p) => Integral(b => Density(b - 1) * Phi((y / b) - p[0]), 0, 10)
                + Integral(b => Density(b - 1) * Phi(p[0] - (y / b)), -8, 0)),
        new("absolute values", [2],
            (m, p) => Real.Abs(m.Normal("a", 0, p[0])) + Real.Abs(m.Normal("b", 0, 1)),
            (y, p) => y <= 0 ? 0 : Integral(b => 2 * Density(b) * ((2 * Phi((y - b) / p[0])) - 1), 0, Min(y, 9))),
        new("delta and gamma", [1, 0.4],
            (m, p) =>
            {
                Real x = m.Normal("x", 0, 1);
                return (p[0] * x) + (p[1] * x * x) + m.Normal("e", 0, 0.5);
            },
            (y, p) => OverNormal(x => Phi((y - (p[0] * x) - (p[1] * x * x)) / 0.5), 64)),
        new("valley with no closed inverse", [0.8],
            (m, p) =>
            {
                Real x = m.Normal("x", 0.3, p[0]);
                return Real.Exp(x) + Real.Exp(-x);
            },
            (y, p) => y <= 2 ? 0 : Phi((Acosh(y / 2) - 0.3) / p[0]) - Phi((-Acosh(y / 2) - 0.3) / p[0])),
    ];

    private static double Phi(double z) => Laws.Normal.CDF(0, 1, z);

    private static double Density(double z) => Laws.Normal.PDF(0, 1, z);

    private static double Probit(double p) => Laws.Normal.InvCDF(0, 1, p);

    private static double Gamma(double shape, double x) => x <= 0 ? 0 : SpecialFunctions.GammaLowerRegularized(shape, x);

    private static double Beta(double a, double b, double x) => SpecialFunctions.BetaRegularized(a, b, Clamp(x, 0, 1));

    private static double Pert(double y, double[] p) =>
        Beta(1 + (4 * (p[1] - p[0]) / (p[2] - p[0])), 1 + (4 * (p[2] - p[1]) / (p[2] - p[0])), (y - p[0]) / (p[2] - p[0]));

    private static double OverNormal(Func<double, double> f, int pieces = 16) =>
        Integral(z => Density(z) * f(z), -8, 8, pieces);

    private static double OverPoisson(double mean, Func<int, double> f) =>
        Enumerable.Range(0, 40).Sum(k => Laws.Poisson.PMF(mean, k) * f(k));

    private static double Ramp(double x) => x <= 0 ? 0 : x * x / 2;

    private static double Spread(double[] p, double correlation) =>
        Sqrt((p[0] * p[0]) + (p[1] * p[1]) + (2 * correlation * p[0] * p[1]));

    private static Matrix<double> Correlation(double value) =>
        Matrix<double>.Build.DenseOfArray(new[,] { { 1, value }, { value, 1 } });

    private static Real Ratio(Real a, Real b) => a / (a + b);

    private static Real Median(Real a, Real b, Real c) => Real.Max(Real.Min(a, b), Real.Min(b, c), Real.Min(a, c));

    private static Real Credit(ModelBuilder m, Real[] p)
    {
        Real factor = m.Normal("factor", 0, 1), loss = m.Normal("noise", 0, 1);
        for (int k = 0; k < 30; k++)
        {
            loss += Real.If((p[1] * factor) + (Real.Sqrt(1 - (p[1] * p[1])) * m.Normal($"own{k}", 0, 1)) < p[0], 1, 0);
        }

        return loss;
    }

    private sealed class Logistic(Real location, Real scale) : Distribution
    {
        public override Real Quantile(Real probability) => location + (scale * Real.Log(probability / (1 - probability)));
    }
}
