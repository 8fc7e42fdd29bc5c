using System.Text.Json;
using GlrSensitivity.Examples;
using GlrSensitivity.Experiments;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Coverage;

/// <summary>An example model with its true values.</summary>
internal sealed record Example(string Name, IStochasticModel Model, Func<double, Truth> TruthAt)
{
    public static Example Toy { get; } = new("toy", Models.Toy, Truth.Toy);

    public static Example Network { get; } = new("network", Models.Network, Truth.Network);

    public static Example Queue { get; } = new("queue, σ = 1", Models.Queue(), Computed("queue"));

    public static Example SteadyQueue { get; } = new("queue, σ = 0.5", Models.Queue(0.5), Computed("queueSigmaHalf"));

    public static Example BarrierOption { get; } = new("barrier option", Models.BarrierOption, Computed("barrierOption"));

    public static Example NineAssets { get; } = new("nine assets", Models.NineAssets, Truth.NineAssets);

    public static Example EuropeanCall { get; } = new("European call", Models.EuropeanCall, Truth.EuropeanCall);

    public static Example FiftyAssets { get; } = new("fifty assets", Models.Portfolio(), Computed("fiftyAssets"));

    /// <summary>Reads what tools/coverage_truth.py wrote.</summary>
    private static Func<double, Truth> Computed(string name)
    {
        using Stream stream = typeof(Example).Assembly.GetManifestResourceStream("truth.json")!;
        Truth[] rows = JsonSerializer.Deserialize<Dictionary<string, Truth[]>>(stream, JsonSerializerOptions.Web)![name];
        return level => rows.Single(row => row.Level == level);
    }
}
