using GlrSensitivity.Modeling;
using MathNet.Numerics.Integration;

namespace GlrSensitivity.Tests.Automatic;

/// <summary>
/// A model beside its CDF, written independently of the library. Every expected value is worked out from that CDF.
/// </summary>
internal sealed record ExactModel(
    string Name, double[] Theta, Func<ModelBuilder, Real[], Real> Build, Func<double, double[], double> Cdf, double Level = 0.9)
{
    private const double Step = 1e-4;

    public IStochasticModel Model =>
        StochasticModel.Define(m => Build(m, [.. Theta.Select((value, k) => m.Parameter($"p{k}", value))]));

    /// <summary>Piecewise Gauss–Legendre, so that a kink costs little.</summary>
    public static double Integral(Func<double, double> f, double from, double to, int pieces = 16)
    {
        double Edge(int k) => double.Lerp(from, to, (double)k / pieces);
        return Enumerable.Range(0, pieces).Sum(k => GaussLegendreRule.Integrate(f, Edge(k), Edge(k + 1), 16));
    }

    public double Quantile(double[] theta)
    {
        (double low, double high) = (-1e3, 1e3);
        for (int i = 0; i < 58; i++)
        {
            double middle = (low + high) / 2;
            (low, high) = Cdf(middle, theta) < Level ? (middle, high) : (low, middle);
        }

        return high;
    }

    public double[] Gradient(Func<double[], double> f, double step = Step) =>
        [.. Theta.Select((_, k) => (f(Moved(k, step)) - f(Moved(k, -step))) / (2 * step))];

    public double Density(double y, double[] theta) => (Cdf(y + Step, theta) - Cdf(y - Step, theta)) / (2 * Step);

    public override string ToString() => Name;

    private double[] Moved(int k, double by) => [.. Theta.Select((value, i) => i == k ? value + by : value)];
}
