using GlrSensitivity.Estimation;
using GlrSensitivity.Modeling;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;

namespace GlrSensitivity.Tests.Known;

/// <summary>
/// A seeded system of up to 8 failure modes on up to 100 inputs, which fails with a probability from 1e-4 to 1e-10 when every
/// mode of some group does. Given a shared load the modes are independent, so that probability is a single integral.
/// </summary>
internal sealed class RandomSystem : IStochasticModel
{
    private const double LoadStep = 0.1;

    private readonly Mode[][] groups;
    private readonly double strength;

    private RandomSystem(Random random)
    {
        int modes = random.Next(1, 9), widest = (random.Next(4) == 0 ? 99 : 16) / modes;
        int perGroup = random.Next(4) switch { 0 => modes, 1 => 2, _ => 1 };
        double loading = random.Next(3) == 0 ? 0.3 + (0.5 * random.NextDouble()) : 0;

        // A steep mode lies far under the others until it is about to fail, so moderate levels show nothing of it.
        int steep = random.Next(2 * modes);
        Mode Draw(int k) => new(
            (Shape)random.Next(4),
            [.. Enumerable.Range(0, random.Next(1, widest + 1)).Select(_ => (0.2 + random.NextDouble()) * ((2 * random.Next(2)) - 1))],
            loading,
            Reserve: 0.3 * (random.NextDouble() - 0.5),
            Units: k == steep ? 30 : 0.5 + random.NextDouble());
        groups = [.. Enumerable.Range(0, modes).Select(Draw).Chunk(perGroup)];

        double target = Math.Pow(10, -4 - (6 * random.NextDouble()));

        // A mirrored mode grows safer again as the index falls below zero.
        strength = Bisection.FindRoot(index => Math.Log((Probability([Math.Max(index, -0.5), 1]) + 1e-300) / target), -2, 9, 0.01);
    }

    private enum Shape
    {
        Linear,
        Mirrored,
        LogNormal,
        Exponentials,
    }

    public static KnownAnswer Draw(int seed)
    {
        var system = new RandomSystem(new Random(seed));
        string layout = string.Join(" or ", system.groups.Select(group => string.Join(" & ", group.AsEnumerable())));
        double[] truth = KnownAnswer.WithGradient(system.Probability, system.strength, 1);
        return new($"seed {seed}: {layout}", system, RiskMeasure.ProbabilityAbove(0), truth, 1e-8);
    }

    public Real Simulate(ModelBuilder m)
    {
        (Real index, Real first) = (m.Parameter("strength", strength), m.Parameter("first", 1));
        Real load = groups[0][0].Loading > 0 ? m.Normal("load", 0, 1) : 0;
        return Real.Max(groups.Select((group, g) => Real.Min(group.Select((mode, k) =>
            mode.Excess(m, $"x{g}.{k}.", load, index + mode.Reserve + (g + k == 0 ? first - 1 : 0))))));
    }

    private double Probability(double[] theta)
    {
        double Given(double load) => groups.Select((group, g) => group
            .Select((mode, k) => mode.Probability(load, theta[0] + mode.Reserve + (g + k == 0 ? theta[1] - 1 : 0)))
            .Aggregate((p, q) => p * q)).Aggregate(RareTails.Either);

        return groups[0][0].Loading == 0
            ? Given(0)
            : Enumerable.Range(-120, 241).Select(k => k * LoadStep).Sum(load => LoadStep * Normal.PDF(0, 1, load) * Given(load));
    }

    /// <summary>It fails about as often as a standard normal exceeds its reliability index.</summary>
    private sealed record Mode(Shape Shape, double[] Weights, double Loading, double Reserve, double Units)
    {
        private double Own => Math.Sqrt(1 - (Loading * Loading));

        public Real Excess(ModelBuilder m, string name, Real load, Real index)
        {
            int count = Weights.Length;
            if (Shape == Shape.Exponentials)
            {
                Real mean = Real.Sum(Weights.Select((_, i) => m.Exponential(name + i, count)));
                return Units * (mean - Real.Exp(0.6 * index / Math.Sqrt(count)));
            }

            double norm = Math.Sqrt(Weights.Sum(weight => weight * weight));
            Real stress = (Loading * load) + Real.Sum(Weights.Select((weight, i) => Own * weight / norm * m.Normal(name + i, 0, 1)));
            return Units * Shape switch
            {
                Shape.Linear => stress - index,
                Shape.Mirrored => Real.Abs(stress) - Real.Sqrt((index * index) + 0.5),
                _ => Real.Exp(0.4 * stress) - Real.Exp(0.4 * index),
            };
        }

        public double Probability(double load, double index)
        {
            double Beyond(double limit, int side) => RareTails.Tail((limit - (side * Loading * load)) / Own);
            (int count, double mirror) = (Weights.Length, Math.Sqrt((index * index) + 0.5));
            return Shape switch
            {
                Shape.Exponentials => SpecialFunctions.GammaUpperRegularized(count, count * Math.Exp(0.6 * index / Math.Sqrt(count))),
                Shape.Mirrored => Beyond(mirror, 1) + Beyond(mirror, -1),
                _ => Beyond(index, 1),
            };
        }

        public override string ToString() =>
            $"{(Units > 2 ? "steep " : "")}{(Loading > 0 && Shape != Shape.Exponentials ? "loaded " : "")}{Shape}({Weights.Length})";
    }
}
