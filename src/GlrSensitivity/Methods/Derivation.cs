using GlrSensitivity.Execution;
using GlrSensitivity.Graphs;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Methods;

/// <summary>What a method may know while it derives its formulas.</summary>
internal sealed class Derivation
{
    private readonly Lazy<Scout> scout;

    /// <summary>For a built-in part that a user calls from one of their own.</summary>
    public Derivation(TracedModel model)
        : this(model ?? throw new ArgumentNullException(nameof(model)), new Engine(1, null, null, default), 0, null)
    {
    }

    public Derivation(TracedModel model, Engine engine, long sampleCount, Func<Scout>? scout)
    {
        (Model, Probe, SampleCount, Cancellation) = (model, new Probe(engine, model.Cutoff), sampleCount, engine.Cancellation);
        this.scout = new(scout ?? (() => new Scout(Probe.Evaluate([model.Y], 256)[0])));
        Variables = [model.Cutoff, .. model.Theta];
    }

    public TracedModel Model { get; }

    public Probe Probe { get; }

    public long SampleCount { get; }

    public CancellationToken Cancellation { get; }

    public Graph Graph => Model.Graph;

    /// <summary>The threshold, then the parameters: all that is differentiated in.</summary>
    public Node[] Variables { get; }

    /// <summary>{Y ≤ y}.</summary>
    public Node Event => Algebra.AtMost(Model.Y, Model.Cutoff);

    /// <summary>A small sample of the output, drawn when first needed.</summary>
    public Scout Scout => scout.Value;

    /// <summary>A threshold at which to probe expressions.</summary>
    public double TypicalThreshold(IEnumerable<Node> nodes) => nodes.Any(node => node.Has(Traits.Variable)) ? Scout.Quantile(0.75) : 0;

    public Node[] Zeros() => Array.ConvertAll(Variables, _ => Graph.Zero);
}
