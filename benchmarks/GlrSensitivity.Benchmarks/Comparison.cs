using System.Text.Json.Nodes;
using GlrSensitivity.Estimation;
using GlrSensitivity.Examples;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;
using GlrSensitivity.Sampling;
using static GlrSensitivity.Benchmarks.Timing;

namespace GlrSensitivity.Benchmarks;

/// <summary>Ours beside the peers: checks that the answers agree, and prints each ratio with its bar as a Markdown table.</summary>
internal static class Comparison
{
    private const int Runs = 32;

    private static readonly OrderedDictionary<string, Action> Parts = new()
    {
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
            Console.Error.WriteLine($"There is no part '{unknown}'. Name any of {string.Join(", ", Parts.Keys)}, or none for all.");
            return 2;
        }

        Console.WriteLine("| workload | measured | result | bar | |\n|---|---|---|---|---|");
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
        Agree("NumPy", Means(ours), Numbers(peer["mean"]!), 5 * Math.Sqrt(2 * Workloads.Levels.Length * (double)peer["variance"]! / Runs));
        int seed = 0;
        (double library, double hand) = Seconds(() => Workloads.Cglrq(seed++), () => fused.Run(seed++));
        AtLeast("CGLRQ-1, network, against NumPy", $"{Time(library)} against {Time((double)peer["seconds"]!)}", (double)peer["seconds"]! / library, 5);
        AtMost("CGLRQ-1, network, against hand-fused loops", $"{Time(library)} against {Time(hand)}", library / hand, 1.5);
    }

    private static void Sobol()
    {
        double[] points = new double[32 * Workloads.PeerSamples];
        double theirs = (double)Children.Peer("sobol")["seconds"]!, ours = Seconds(() => Workloads.Points(new ScrambledSobol(), 1, points));
        double fresh = Seconds(() => Workloads.Points(new ScrambledSobol(), 1, GC.AllocateUninitializedArray<double>(points.Length)));
        Agree("a uniform law", [points.Average()], [0.5], 1e-5);
        AtLeast("Scrambled Sobol, 32 dimensions, set-up included, against SciPy", $"{Time(ours)} ({Time(fresh)} into a new array) against {Time(theirs)}", theirs / ours, 10);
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
            bool normal = name.StartsWith("normal", StringComparison.Ordinal);
            string measured = $"{ours * 1e9 / SpecialFunction.Count:F1} ns against {theirs * 1e9 / SpecialFunction.Count:F0} ns";
            Agree($"Math.NET's {name} CDF", [normal ? 0 : function.SamplingError()], [0], 1e-10);
            AtLeast($"{char.ToUpperInvariant(name[0])}{name[1..]}{(normal ? "" : " sampling")}, against Math.NET", normal ? measured : $"{measured}; relative error {function.SamplingError():0e0}", theirs / ours, normal ? 6 : 50);
        }
    }

    private static void Portfolio()
    {
        // The first five holdings' true gradient, from an independent computation with standard errors near 1e-6.
        double[] truth = [0.12069213, 0.12782182, 0.13491914, 0.14198466, 0.14901443];
        IStochasticModel model = Models.Portfolio();
        JsonNode peer = Children.Peer("portfolio");
        double[] Gradient(int seed) => [.. new QuantileSensitivityEstimator(Workloads.LikePeer with { Seed = seed }).Estimate(model, [0.99])[0].Gradient.Values.Select(slope => slope.Value)];
        double[][] runs = [.. Enumerable.Range(0, Runs).Select(Gradient)];
        double[] means = Means(runs);
        double variance = means.Select((mean, k) => runs.Sum(run => Math.Pow(run[k] - mean, 2)) / (Runs - 1)).Average(), seconds = Seconds(() => Gradient(0));
        Agree("the true gradient", means[..5], truth, 5 * Math.Sqrt((variance / Runs) + 1e-12));

        // The peer prints only five means, so its bias is left out, which favours it; ours is not.
        double bias = truth.Zip(means, (a, b) => Math.Pow(a - b, 2)).Average(), theirs = (double)peer["variance"]!;
        AtLeast("50-asset VaR gradient: variance, against the peer's kernel", $"{variance:0.0e0} against {theirs:0.0e0}", theirs / variance, 10_000);
        AtLeast("50-asset VaR gradient: seconds × mean squared error", $"{Time(seconds)} against {Time((double)peer["seconds"]!)}", (double)peer["seconds"]! * theirs / (seconds * (variance + bias)), 10_000);
    }

    private static void Scaling()
    {
        static Action Call(IStochasticModel model, int size = 1 << 13, int replicates = 16, int threads = 1) =>
            () => new QuantileSensitivityEstimator(new() { SampleSize = size, Replicates = replicates, MaxDegreeOfParallelism = threads }).Estimate(model, [0.9]);
        static void Row(string name, Action more, Action less, Action<string, string, double, double> judge, double bar)
        {
            (double first, double second) = Seconds(more, less);
            judge(name, $"{Time(first)} against {Time(second)}", first / second, bar);
        }

        IStochasticModel hundred = Schedule.Generate(100).LogNormal(), thousand = Schedule.Generate(1000).LogNormal();
        Row("One thread against two, 100 activities, 2^21 samples", Call(hundred, 1 << 17), Call(hundred, 1 << 17, threads: 2), AtLeast, 1.8);
        Row("1,000 parameters against one, 1,000 activities", Call(thousand), Call(Schedule.Generate(1000).LogNormal(parameters: 1)), AtMost, 3);
        Row("Ten times the samples, 100 activities", Call(hundred, replicates: 160), Call(hundred), AtMost, 12);
        Row("Ten times the activities, 1,000 against 100", Call(thousand), Call(hundred), AtMost, 12);
    }

    private static void Curve()
    {
        var estimator = new DistributionEstimator(Workloads.OneThread with { Method = new GlrMethod(new UniformGlrWeightBuilder("y1", "y2")) });
        var plain = new DistributionEstimator(Workloads.OneThread with { Method = new GlrMethod(new GlrWeightBuilder("x1")) });
        foreach ((string name, DistributionEstimator method, IStochasticModel model, double from) in new[] { ("network", estimator, Models.Network, 1.0), ("toy", plain, Models.Toy, -4) })
        {
            double[] grid = [.. Enumerable.Range(0, 200).Select(k => from + (0.05 * k))];
            (double many, double one) = Seconds(() => method.Estimate(model, grid), () => method.Estimate(model, [grid[100]]));
            AtMost($"A curve of 200 points against one point, GLR, {name}", $"{Time(many)} against {Time(one)}", many / one, 3);
        }
    }

    private static void Memory()
    {
        foreach (string name in LargeRuns.ManySamples)
        {
            JsonNode run = Children.Self(LargeRuns.Command, name);
            AtMost($"Peak MB for 2^26 samples, {name}", Time((double)run["seconds"]!), (double)run["megabytes"]!, 200);
        }

        static long Allocated(int size)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            _ = new DistributionEstimator(Workloads.OneThread with { Method = new GlrMethod(new GlrWeightBuilder("x1"), new ConditionalSmoother("x2")), SampleSize = size }).Estimate(Models.Toy, [1]);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        (_, long small, long large) = (Allocated(1 << 16), Allocated(1 << 16), Allocated(1 << 20));
        AtMost("Bytes allocated for each further block (the least object takes 24)", $"{large:N0} bytes for 2^24 samples, {small:N0} for 2^20", Math.Max(0, large - small) / (((1 << 24) - (1 << 20)) / 512.0), 1);
    }

    private static void Large()
    {
        foreach (string name in LargeRuns.AtDefaults)
        {
            JsonNode run = Children.Self(LargeRuns.Command, name);
            (double seconds, double megabytes, double share) = ((double)run["seconds"]!, (double)run["megabytes"]!, (double)run["choice"]! / (double)run["seconds"]!);
            Console.WriteLine($"| {name}, default settings, first call | {Time(seconds)}, {megabytes:F0} MB | {share:P0} to choose | 60 s, 1,000 MB, a third | {Verdict(seconds < 60 && megabytes < 1000 && share < 1.0 / 3)} |");
        }
    }

    private static void Agree(string peer, double[] ours, double[] theirs, double tolerance)
    {
        if (ours.Zip(theirs).Where(pair => !(Math.Abs(pair.First - pair.Second) <= tolerance)).ToArray() is [var (a, b), ..])
        {
            throw new InvalidOperationException($"The answers differ: ours is {a}, and that of {peer} is {b}.");
        }
    }

    private static double[] Means(double[][] runs) => [.. runs[0].Select((_, k) => runs.Average(run => run[k]))];

    private static double[] Numbers(JsonNode array) => [.. array.AsArray().Select(number => (double)number!)];

    private static string Time(double seconds) => seconds < 1 ? $"{seconds * 1e3:G3} ms" : $"{seconds:G3} s";

    private static string Verdict(bool met) => met ? "met" : "**missed**";

    private static void AtLeast(string name, string measured, double ratio, double bar) => Print(name, measured, ratio, $"at least {bar:#,0.#}", ratio >= bar);

    private static void AtMost(string name, string measured, double ratio, double bar) => Print(name, measured, ratio, $"at most {bar:#,0.#}", ratio <= bar);

    private static void Print(string name, string measured, double ratio, string bar, bool met) =>
        Console.WriteLine($"| {name} | {measured} | {ratio.ToString(ratio < 10 ? "F2" : "N0", null)} | {bar} | {Verdict(met)} |");
}
