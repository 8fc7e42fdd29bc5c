using GlrSensitivity.Execution;
using GlrSensitivity.Graphs;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Methods;

/// <summary>What a method may know while it derives its formulas.</summary>
internal sealed class Derivation
{
    private const int DefaultSurveySize = 256;

    private readonly Lazy<OutputSurvey> survey;
    private readonly Dictionary<SamplingMeasure, Reweighting> reweightings = [];
    private Node? selector;
    private Node? chooser;

    /// <summary>For a built-in part that a user calls from one of their own.</summary>
    public Derivation(TracedModel model)
        : this(model ?? throw new ArgumentNullException(nameof(model)), model, new Engine(1, null, null, default), 0, null)
    {
    }

    public Derivation(TracedModel model, TracedModel untouched, Engine engine, long sampleCount, Func<OutputSurvey>? survey)
    {
        Model = model;
        Untouched = untouched;
        Probe = new Probe(engine, model.Cutoff);
        SampleCount = sampleCount;
        Cancellation = engine.Cancellation;
        this.survey = new(survey ?? (() => new OutputSurvey(Probe.Evaluate([model.Y], DefaultSurveySize)[0])));
        Variables = [model.Cutoff, .. model.Theta];
    }

    /// <summary>The model after <see cref="Preparation"/>.</summary>
    public TracedModel Model { get; }

    /// <summary>The model as it was traced, in the same graph.</summary>
    public TracedModel Untouched { get; }

    public Probe Probe { get; }

    public long SampleCount { get; }

    public CancellationToken Cancellation { get; }

    public Graph Graph => Model.Graph;

    /// <summary>The threshold, then the parameters: all that is differentiated in.</summary>
    public Node[] Variables { get; }

    /// <summary>{Y ≤ y}.</summary>
    public Node Event => Algebra.AtMost(Model.Y, Model.Cutoff);

    /// <summary>A small sample of the output, drawn when first needed.</summary>
    public OutputSurvey Survey => survey.Value;

    /// <summary>The coordinate that chooses a component of a <see cref="SamplingMeasure"/>.</summary>
    public Node Selector => selector ??= Graph.NewCoordinate();

    /// <summary>The coordinate that chooses one of many crossings.</summary>
    public Node Chooser => chooser ??= Graph.NewCoordinate();

    /// <summary>The same nodes each time, so that columns kept by one pass serve the next.</summary>
    public Reweighting Under(SamplingMeasure measure)
    {
        if (!reweightings.TryGetValue(measure, out Reweighting? reweighting))
        {
            reweighting = new Reweighting(measure, measure.IsPlain ? Graph.One : Selector);
            reweightings[measure] = reweighting;
        }

        return reweighting;
    }

    /// <summary>A threshold at which to probe expressions.</summary>
    public double TypicalThreshold(IEnumerable<Node> nodes) =>
        nodes.Any(node => node.Has(Traits.Variable)) ? Survey.Quantile(0.75) : 0;

    /// <summary>A variable other than y is the displacement of a condition's boundary, which is set to zero in the end.</summary>
    public Node Undisplaced(Node node)
    {
        IEnumerable<Node> displacements = Cone.Of(node, static part => part.Has(Traits.Variable))
            .Where(part => part.Op == Op.Variable && part != Model.Cutoff);
        return node.Replace(displacements.ToDictionary(part => part, _ => Graph.Zero));
    }

    public Node[] Zeros() => Array.ConvertAll(Variables, _ => Graph.Zero);
}
