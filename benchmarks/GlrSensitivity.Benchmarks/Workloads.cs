using GlrSensitivity.Estimation;
using GlrSensitivity.Examples;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;
using GlrSensitivity.Sampling;

namespace GlrSensitivity.Benchmarks;

/// <summary>The calls that the suites and the comparison share.</summary>
internal static class Workloads
{
    public const int PeerSamples = 1 << 15;

    public static double[] Levels { get; } = [0.1, 0.3, 0.5, 0.7, 0.9];

    public static EstimatorOptions OneThread { get; } = new() { MaxDegreeOfParallelism = 1 };

    /// <summary>The peer's sample: one run of 2^15 points.</summary>
    public static EstimatorOptions LikePeer { get; } = OneThread with { SampleSize = PeerSamples, Replicates = 1 };

    public static IDerivativeMethod Cglr { get; } =
        new GlrMethod(new UniformGlrWeightBuilder("y1", "y2"), new ConditionalSmoother("y6"));

    public static double[] Cglrq(int seed)
    {
        var estimator = new QuantileSensitivityEstimator(LikePeer with { Method = Cglr, Seed = seed });
        return [.. estimator.Estimate(Models.Network, Levels).Select(row => row.Gradient["lambda1"].Value)];
    }

    /// <summary>Fills one row for each dimension, as the peer does.</summary>
    public static void Points(IPointGenerator generator, int seed, double[] destination)
    {
        IPointSet set = generator.CreateSet(seed, 0, destination.Length / PeerSamples, PeerSamples);
        for (int dimension = 0; dimension < destination.Length / PeerSamples; dimension++)
        {
            set.Fill(dimension, 0, destination.AsSpan(dimension * PeerSamples, PeerSamples));
        }
    }

    /// <summary>A model, a level, and thresholds in its bulk.</summary>
    public static (IStochasticModel Model, double Level, double[] Grid) Example(string name) => name switch
    {
        "toy" => (Models.Toy, 0.9, [-1, 0, 1, 2]),
        "network" => (Models.Network, 0.9, [3, 5, 7, 10]),
        "queue" => (Models.Queue(), 0.9, [1, 5, 10, 20]),
        "barrier" => (Models.BarrierOption, 0.9995, [2, 5, 10, 15]),
        "schedule" => (Schedule.Generate(120).ThreePoint(pert: false), 0.9, [115, 120, 125, 130]),
        _ => (Models.Portfolio(), 0.99, [0, 10, 20, 28]),
    };
}
