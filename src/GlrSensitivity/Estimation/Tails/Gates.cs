using System.Numerics;
using GlrSensitivity.Methods;
using Gate = GlrSensitivity.Methods.SamplingMeasure.Gate;
using Shift = GlrSensitivity.Methods.SamplingMeasure.Shift;

namespace GlrSensitivity.Estimation;

/// <summary>Inputs that matter only when a switch's rarer outcome happens, as the size of a loss does when there is one.</summary>
internal static class Gates
{
    /// <summary>An input must move the output at this many of 64 probes, so that no switch fits it by chance.</summary>
    private const int FewestProbes = 20;

    private const double FewestPoints = 20;

    /// <summary>By position among the scores; null for an input that has none. Each switch is on at half the probes.</summary>
    public static Gate?[] Find(LimitState limit)
    {
        Gate[] gates = Array.ConvertAll(Switches.Listed(limit), one => new Gate(one.Position, one.Input));
        if (gates.Length == 0 || !limit.HasGradient)
        {
            return new Gate?[limit.Space.Dimensions];
        }

        static ulong Bits(double[] values) => values.Aggregate(0UL, (bits, value) => (bits << 1) | (value == 0 ? 0UL : 1));
        Cloud probes = Switches.HalfOn(limit, 64);
        ulong[] on = Array.ConvertAll(gates, gate => Bits(Switches.Happened(gate.Switch, probes.Columns[gate.Input])));
        return [.. limit.Gradients(probes).Columns.Select(Bits).Select((moves, i) => !limit.Space.IsSwitch(i)
            && BitOperations.PopCount(moves) >= FewestProbes && Array.FindIndex(on, bits => (moves & ~bits) == 0) is >= 0 and var k ? gates[k] : null)];
    }

    /// <summary>The shifts of the gated inputs while their gates are open, for weighted points of an event.</summary>
    public static IEnumerable<Shift> Fit(LimitState limit, Cloud points, Cloud? normals, double[] weights, double worth)
    {
        int[] gated = [.. Enumerable.Range(0, limit.Space.Dimensions).Where(i => limit.Gates[i] is not null)];
        (double Open, double Sum, double Squares, double Slope)[] moments = Array.ConvertAll(gated, i =>
        {
            double[] open = Vectors.Product(weights, Switches.Happened(limit.Gates[i]!.Switch, points.Columns[limit.Gates[i]!.Input]));
            return (open.Sum(), Vectors.Dot(open, points.Columns[i]), Vectors.Dot(open, points.Columns[i], points.Columns[i]), normals is null ? 0 : Vectors.Dot(open, normals.Columns[i]));
        });

        // By Stein's identity each mean is one multiple of its mean slope. One seldom open leans on the others'.
        double total = moments.Sum(one => one.Open), typical = moments.Sum(one => one.Slope) / total, prior = FewestPoints / worth;
        double[] pattern = Array.ConvertAll(moments, one => (one.Slope + (prior * typical)) / (one.Open + prior));
        double multiple = moments.Zip(pattern, (one, slope) => one.Sum * slope).Sum() / moments.Zip(pattern, (one, slope) => one.Open * slope * slope).Sum();
        double[] means = Vectors.Scaled(multiple, pattern);
        double variance = moments.Zip(means, (one, mean) => one.Squares - (2 * mean * one.Sum) + (one.Open * mean * mean)).Sum() / total;
        return double.IsFinite(variance) ? gated.Zip(means, (i, mean) => new Shift(i, mean, Math.Sqrt(Math.Clamp(variance, 1, 4)), Gate: limit.Gates[i])) : [];
    }

    /// <summary>A point with nothing left in the switches that are off, nor behind them, and the others just on.</summary>
    public static double[] Tidied(LimitState limit, double[] point)
    {
        return [.. point.Select((z, i) => limit.Space.Switches[i] is { } input ? (input.HappensAt(z) ? input.JustOn : 0)
            : limit.Gates[i] is { } gate && !gate.Switch.HappensAt(point[gate.Input]) ? 0
            : z)];
    }
}
