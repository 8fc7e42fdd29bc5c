using GlrSensitivity.Modeling;
using Term = (GlrSensitivity.Modeling.Real Value, string Text);

namespace GlrSensitivity.Tests.Automatic;

/// <summary>
/// The waves, tables, extreme-value laws, counts, truncations and random sums that a random model may draw. The seed fixes
/// the first input and the first operation, so that any <see cref="Inputs"/> seeds in a row meet them all.
/// </summary>
internal sealed class RandomWords(Random random, int seed)
{
    public const int Inputs = 20;

    private const int Operations = 9;
    private const double Inf = double.PositiveInfinity;

    private int inputs;
    private int operations;

    public bool WantsInput => inputs == 0 || random.Next(2) == 0;

    public bool WantsOperation => operations == 0 || random.Next(3) == 0;

    /// <summary>An input with two positive arguments, each under about 2.3.</summary>
    public Term Input(ModelBuilder m, string name, Term first, Term second)
    {
        (Real p, Real q) = (first.Value, second.Value);
        Real Draw(Distribution law) => m.Input(name, law);
        (Real value, string text) = (inputs++ == 0 ? seed % Inputs : random.Next(Inputs)) switch
        {
            0 => (m.Gumbel(name, p, q / 2), "Gumbel(p, q/2)"),
            1 => (m.GeneralizedExtremeValue(name, 0, p, (q - 1.37) / 8), "GEV(0, p, (q-1.37)/8)"),
            2 => (m.GeneralizedPareto(name, 0, p, (q - 0.83) / 8), "GPD(0, p, (q-0.83)/8)"),
            3 => (m.LogNormalWithMoments(name, p, q / 4), "LogNormalWithMoments(p, q/4)"),
            4 => (m.Binomial(name, 5, p / 2.5), "Binomial(5, p/2.5)"),
            5 => (m.NegativeBinomial(name, 2 * q, p), "NegativeBinomial(2q, p)"),
            6 => (m.Categorical(name, [p / 5, 1 - ((p + q) / 5), q / 5]), "Categorical(p/5, 1-(p+q)/5, q/5)"),
            7 => (m.Empirical(name, [-0.3, q, 0.2, 2 + q]), "Empirical(-0.3, q, 0.2, 2+q)"),
            8 => (p * m.Empirical(name, [.. Enumerable.Range(1, 60).Select(k => Math.Sqrt(k) / 4)]), "p*Empirical(60 values)"),
            9 => (Draw(Distribution.Normal(1, q).Truncated(p - 1, 3)), "Normal(1, q).Truncated(p-1, 3)"),
            10 => (Draw(Distribution.Normal(-9, q).Truncated(p, Inf)), "Normal(-9, q).Truncated(p, inf)"),
            11 => (Draw(Distribution.Gamma(q, 1).Truncated(0.1, 2 + p)), "Gamma(q, 1).Truncated(0.1, 2+p)"),
            12 => (Draw(new Logistic(q).Truncated(-p, 2.5)), "Logistic(q).Truncated(-p, 2.5)"),
            13 => (Draw(Distribution.Poisson(p).Truncated(1, 6)), "Poisson(p).Truncated(1, 6)"),
            14 => (m.RandomSum(name, Distribution.Poisson(p), t => t.Exponential("x", q)), "RandomSum(Poisson(p), Exponential(q))"),
            15 => (
                m.RandomSum(name, Distribution.Binomial(4, p / 2.5), t => t.Normal("x", q, 1)),
                "RandomSum(Binomial(4, p/2.5), Normal(q, 1))"),
            16 => (
                m.RandomSum(name, Distribution.NegativeBinomial(9 * q, p), t => t.Uniform("x", 0, q)),
                "RandomSum(NegativeBinomial(9q, p), Uniform(0, q))"),
            17 => (Real.Max(Pair(m, name, p, q)), "Max(Pair(p, q))"),
            18 => (Counted(Pair(m, name, 1, q), 3 * p), "Counted(Pair(1, q), 3p)"),
            _ => (Counted(Pair(m, name, 1, q), 400 * p) / 400, "Counted(Pair(1, q), 400p)/400"),
        };
        return (value, $"{text} with p = {first.Text}, q = {second.Text}");
    }

    /// <summary>A function of two earlier values and a positive number.</summary>
    public Term Operation(Term first, Term second, Term number)
    {
        (Real x, Real y, Real n) = (first.Value, second.Value, number.Value);
        (Real value, string text) = (operations++ == 0 ? seed % Operations : random.Next(Operations)) switch
        {
            0 => (Real.Sin(n * x) + y, "Sin(n*x)+y"),
            1 => (x * Real.Cos(y + n), "x*Cos(y+n)"),
            2 => (Real.Tanh((x - n) / 3), "Tanh((x-n)/3)"),
            3 => (Real.Atan(x * y) + (n * x), "Atan(x*y)+n*x"),
            4 => (Real.Floor((n * x) + 0.123) + y, "Floor(n*x+0.123)+y"),
            5 => (x - (Real.Floor(y + (n / 7)) / 2), "x-Floor(y+n/7)/2"),
            6 => (Real.Interpolate(x, [-0.5, n + 0.01, 2.6], [0, 1, 4]), "Interpolate(x, [-0.5, n+0.01, 2.6], [0, 1, 4])"),
            7 => (Real.Interpolate(y, [0.1, 0.9, 2.1], [n, x, 0]), "Interpolate(y, [0.1, 0.9, 2.1], [n, x, 0])"),
            _ => (Real.Choose(Real.Floor(2.9 * Real.NormalCdf(y - n)), [x, y, x + n]), "Choose(Floor(2.9*Phi(y-n)), [x, y, x+n])"),
        };
        return (value, $"{text} with x = {first.Text}, y = {second.Text}, n = {number.Text}");
    }

    private static Real[] Pair(ModelBuilder m, string name, Real spread, Real closeness) =>
        m.MultivariateNormal(name, new[,] { { spread * spread, spread * closeness / 3 }, { spread * closeness / 3, 1 } });

    /// <summary>A count that shares a normal score with what is added to it.</summary>
    private static Real Counted(Real[] scores, Real mean) =>
        Distribution.NegativeBinomial(20, mean).Quantile(0.999999 * Real.NormalCdf(scores[0])) + (mean * scores[1] / 4);

    private sealed class Logistic(Real scale) : Distribution
    {
        public override Real Quantile(Real probability) => scale * Real.Log(probability / (1 - probability));
    }
}
