using System.Text.Json.Nodes;
using GlrSensitivity.Estimation;
using GlrSensitivity.Examples;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;
using GlrSensitivity.Sampling;
using static GlrSensitivity.Benchmarks.Rows;
using static GlrSensitivity.Benchmarks.Timing;

namespace GlrSensitivity.Benchmarks;

/// <summary>Ours beside the peers: checks that the answers agree, and prints each ratio as a row of a Markdown table.</summary>
internal static class Comparison
{
    private const int Runs = 32;

    private static readonly OrderedDictionary<string, Action> Parts = new()
    {
        ["bumping"] = Rivals.Bumping,
        ["rare"] = Rivals.RareFailures,
        ["default"] = DefaultCosts.AgainstCglrq,
        ["checking"] = DefaultCosts.Checking,
        ["growth"] = Growth,
        ["network"] = Network,
        ["sobol"] = Sobol,
        ["functions"] = Functions,
        ["portfolio"] = Portfolio,
        ["scaling"] = Scaling,
        ["curve"] = Curve,
        ["memory"] = Memory,
        ["large"] = Large,
    };

    public static int Run(string[] parts)
    {
        if (parts.Except(Parts.Keys).FirstOrDefault() is { } unknown)
        {
            Console.Error.WriteLine(
                $"There is no part '{unknown}'. Name any of {string.Join(", ", Parts.Keys)}, or none for all.");
            return 2;
        }

        Console.WriteLine("| workload | measured | ratio |\n|---|---|---|");
        foreach (string part in parts.Length == 0 ? Parts.Keys : parts.AsEnumerable())
        {
            Parts[part]();
        }

        return 0;
    }

    private static void Network()
    {
        var fused = new FusedNetwork();
        JsonNode peer = Children.Peer("network");
        double[][] ours = [.. Enumerable.Range(0, Runs).Select(Workloads.Cglrq)];
        Agree("the fused loops", ours[0], fused.Run(0), 1e-9);
        double standardError = Math.Sqrt(2 * Workloads.Levels.Length * (double)peer["variance"]! / Runs);
        Agree("NumPy", Means(ours), Numbers(peer["mean"]!), 5 * standardError);

        int seed = 0;
        (double library, double hand) = Seconds(() => Workloads.Cglrq(seed++), () => fused.Run(seed++));
        double numPy = (double)peer["seconds"]!;
        Print("CGLRQ-1, network, against NumPy", Against(library, numPy), numPy / library);
        Print("CGLRQ-1, network, against hand-fused loops", Against(library, hand), library / hand);
    }

    private static void Sobol()
    {
        double[] points = new double[32 * Workloads.PeerSamples];
        double theirs = (double)Children.Peer("sobol")["seconds"]!;
        double ours = Seconds(() => Workloads.Points(new ScrambledSobol(), 1, points));
        double fresh = Seconds(() =>
            Workloads.Points(new ScrambledSobol(), 1, GC.AllocateUninitializedArray<double>(points.Length)));
        Agree("a uniform law", [points.Average()], [0.5], 1e-5);
        string measured = $"{Time(ours)} ({Time(fresh)} into a new array) against {Time(theirs)}";
        Print("Scrambled Sobol, 32 dimensions, set-up included, against SciPy", measured, theirs / ours);
    }

    private static void Functions()
    {
        foreach (string name in SpecialFunction.Names)
        {
            var function = new SpecialFunction(name);
            function.Theirs();
            double[] expected = [.. function.Results];
            function.Ours();
            Agree($"Math.NET's {name}", function.Results, expected, 1e-6);
            (double ours, double theirs) = Seconds(function.Ours, function.Theirs);
            string title = $"{char.ToUpperInvariant(name[0])}{name[1..]}";
            string measured = $"{ours * 1e9 / SpecialFunction.Count:F1} ns against {theirs * 1e9 / SpecialFunction.Count:F0} ns";
            if (name.StartsWith("normal", StringComparison.Ordinal))
            {
                Print($"{title}, against Math.NET", measured, theirs / ours);
            }
            else
            {
                double error = function.SamplingError();
                Agree($"Math.NET's {name} CDF", [error], [0], 1e-10);
                Print($"{title} sampling, against Math.NET", $"{measured}; relative error {error:0e0}", theirs / ours);
            }
        }
    }

    private static void Portfolio()
    {
        // The first five holdings' true gradient, from an independent computation with standard errors near 1e-6.
        double[] truth = [0.12069213, 0.12782182, 0.13491914, 0.14198466, 0.14901443];
        IStochasticModel model = Models.Portfolio();
        JsonNode peer = Children.Peer("portfolio");
        double[] Gradient(int seed)
        {
            var estimator = new QuantileSensitivityEstimator(Workloads.LikePeer with { Seed = seed });
            return [.. estimator.Estimate(model, [0.99])[0].Gradient.Values.Select(slope => slope.Value)];
        }

        double[][] runs = [.. Enumerable.Range(0, Runs).Select(Gradient)];
        double[] means = Means(runs);
        double variance = means.Select((mean, k) => runs.Sum(run => Math.Pow(run[k] - mean, 2)) / (Runs - 1)).Average();
        double seconds = Seconds(() => Gradient(0));
        Agree("the true gradient", means[..5], truth, 5 * Math.Sqrt((variance / Runs) + 1e-12));

        // The peer prints only five means, so its bias is left out, which favours it; ours is not.
        double squaredBias = truth.Zip(means, (a, b) => Math.Pow(a - b, 2)).Average();
        double peerVariance = (double)peer["variance"]!;
        double peerSeconds = (double)peer["seconds"]!;
        double efficiency = peerSeconds * peerVariance / (seconds * (variance + squaredBias));
        string variances = $"{variance:0.0e0} against {peerVariance:0.0e0}";
        Print("50-asset VaR gradient: variance, against the peer's kernel", variances, peerVariance / variance);
        Print("50-asset VaR gradient: seconds × mean squared error", Against(seconds, peerSeconds), efficiency);
    }

    private static void Scaling()
    {
        static Action Call(IStochasticModel model, int size = 1 << 13, int replicates = 16, int threads = 1) => () =>
        {
            var options = new EstimatorOptions { SampleSize = size, Replicates = replicates, MaxDegreeOfParallelism = threads };
            new QuantileSensitivityEstimator(options).Estimate(model, [0.9]);
        };

        static void Row(string name, Action more, Action less)
        {
            (double first, double second) = Seconds(more, less);
            Print(name, Against(first, second), first / second);
        }

        IStochasticModel hundred = Schedule.Generate(100).LogNormal();
        IStochasticModel thousand = Schedule.Generate(1000).LogNormal();
        IStochasticModel oneParameter = Schedule.Generate(1000).LogNormal(parameters: 1);
        Action oneThread = Call(hundred, size: 1 << 17);
        Action twoThreads = Call(hundred, size: 1 << 17, threads: 2);
        Row("One thread against two, 100 activities, 2^21 samples", oneThread, twoThreads);
        Row("1,000 parameters against one, 1,000 activities", Call(thousand), Call(oneParameter));
        Row("Ten times the samples, 100 activities", Call(hundred, replicates: 160), Call(hundred));
        Row("Ten times the activities, 1,000 against 100", Call(thousand), Call(hundred));
    }

    private static void Curve()
    {
        static void Row(string name, IStochasticModel model, IWeightBuilder weights, double from)
        {
            var estimator = new DistributionEstimator(Workloads.OneThread with { Method = new GlrMethod(weights) });
            double[] grid = [.. Enumerable.Range(0, 200).Select(k => from + (0.05 * k))];
            (double many, double one) = Seconds(
                () => estimator.Estimate(model, grid),
                () => estimator.Estimate(model, [grid[100]]));
            Print($"A curve of 200 points against one point, GLR, {name}", Against(many, one), many / one);
        }

        Row("network", Models.Network, new UniformGlrWeightBuilder("y1", "y2"), from: 1);
        Row("toy", Models.Toy, new GlrWeightBuilder("x1"), from: -4);
    }

    private static void Memory()
    {
        foreach (string name in LargeRuns.ManySamples)
        {
            JsonNode run = Children.Self(LargeRuns.Command, name);
            Print($"Peak MB for 2^26 samples, {name}", Time((double)run["seconds"]!), (double)run["megabytes"]!);
        }

        static long Allocated(int size)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            var method = new GlrMethod(new GlrWeightBuilder("x1"), new ConditionalSmoother("x2"));
            var estimator = new DistributionEstimator(Workloads.OneThread with { Method = method, SampleSize = size });
            _ = estimator.Estimate(Models.Toy, [1]);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        // The first call also pays for what is set up once.
        _ = Allocated(1 << 16);
        long small = Allocated(1 << 16);
        long large = Allocated(1 << 20);
        const double FurtherBlocks = ((1 << 24) - (1 << 20)) / 512.0;
        double perBlock = Math.Max(0, large - small) / FurtherBlocks;
        string measured = $"{large:N0} bytes for 2^24 samples, {small:N0} for 2^20";
        Print("Bytes allocated for each further block (the least object takes 24)", measured, perBlock);
    }

    private static void Large()
    {
        foreach (string name in LargeRuns.AtDefaults)
        {
            JsonNode run = Children.Self(LargeRuns.Command, name);
            double seconds = (double)run["seconds"]!;
            Print($"{name}, first call: share of the time spent choosing", $"{Time(seconds)}, {(double)run["megabytes"]!:F0} MB", (double)run["choice"]! / seconds);
        }
    }

    private static void Growth()
    {
        foreach (string[] pair in LargeRuns.Growing.Chunk(2))
        {
            JsonNode[] runs = Array.ConvertAll(pair, name => Children.Self(LargeRuns.Command, name));
            (double less, double more) = ((double)runs[0]["seconds"]!, (double)runs[1]["seconds"]!);
            Print($"{pair[1]} against {pair[0]}, first call", $"{Against(more, less)}; {(double)runs[1]["megabytes"]!:F0} MB", more / less);
        }
    }

    private static double[] Means(double[][] runs) => [.. runs[0].Select((_, k) => runs.Average(run => run[k]))];
}
