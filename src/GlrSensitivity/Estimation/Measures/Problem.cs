using GlrSensitivity.Execution;
using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;
using GlrSensitivity.Sampling;

namespace GlrSensitivity.Estimation;

/// <summary>The trace stage: one call's model, traced and prepared, and the points that each later stage draws.</summary>
internal sealed class Problem : IDisposable
{
    /// <summary>For a method that keeps its samples, and applies its estimator to each section.</summary>
    public const int MostKeptSections = 16;

    private const int PilotReplicate = 1 << 30;
    private const int WitnessReplicate = 3 << 29;
    private const long FixedWork = 80_000_000;
    private const int SurveySize = 4096;
    private const int MostSections = 128;

    private readonly IPointGenerator points;
    private readonly Dictionary<double, Trial.Start> starts = [];
    private readonly Dictionary<(TailSurvey, Target, bool IsPilot), Trial> trials = [];

    public Problem(IStochasticModel source, EstimatorOptions options, Engine engine, int firstReplicate, int rows)
    {
        var samples = source as Samples;
        options = samples?.Adapt(options) ?? options;
        (Source, Options, Engine) = (source, options, engine);
        RefuseToDistribute(source, options);

        // Making one set lets the generator refuse the sample size before any work is done.
        points = samples is null ? CheckedPoints.Of(options.Points) : options.Points;
        _ = points.CreateSet(options.Seed, firstReplicate, 1, options.SampleSize);
        Layout = new Layout(options.Seed, firstReplicate, options.Replicates, options.SampleSize, Sections(options));

        TracedModel traced = Trace(source);
        (Model, List<Finding> warnings) = UsesDifferences ? (traced, []) : Preparation.Run(traced, engine, Layout.Total);
        Limits.RequireResults(rows, Model.Theta.Length, Layout.Groups);
        Cost = Cone.Cost(Model.Y);
        Derivation = new Derivation(Model, traced, engine, Layout.Total, () => samples?.Survey() ?? Survey());
        Recipes = new RecipeBook(Derivation);
        Named = options.Method.Bind(Derivation);
        Plain = TailSurvey.Plain(Derivation);
        Findings = new Findings(Model.ParameterNames, options.Confidence, Layout.Total);
        warnings.ForEach(Findings.Warn);
        WarnOfOptions();
    }

    public IStochasticModel Source { get; }

    public EstimatorOptions Options { get; }

    public Engine Engine { get; }

    public Layout Layout { get; }

    public TracedModel Model { get; }

    /// <summary>Of one evaluation of the model, in operations.</summary>
    public long Cost { get; }

    /// <summary>What tracing, the pilot and the witness cost a sample, however cheap the formulas are.</summary>
    public long Overhead => 40 + (FixedWork / Math.Max(Layout.Total, 1 << 15));

    public Derivation Derivation { get; }

    public RecipeBook Recipes { get; }

    public Findings Findings { get; }

    /// <summary>Each question, with the plan that answered it as a function of the model at any parameters.</summary>
    public List<(Question Question, Func<Problem, Outcome[]> Run)> Plans { get; } = [];

    /// <summary>Plans made at other parameter values, which take the place of the search, the pilot and the witness.</summary>
    public SavedPlans? Inherited { get; set; }

    /// <summary>The method's recipe, unless the method is automatic or has none.</summary>
    public Recipe? Named { get; }

    /// <summary>Plain sampling.</summary>
    public TailSurvey Plain { get; }

    /// <summary>The main sample, with no weights.</summary>
    public Trial Main => MainUnder(Plain, Target.Cdf);

    /// <summary>Whether the model is run afresh at shifted parameters.</summary>
    public bool UsesDifferences => Options.Method is FiniteDifferenceMethod || Source is Simulator;

    public bool IsAutomatic => Named is null && !UsesDifferences && Source is not Samples;

    private IPointGenerator OwnPoints => Options.Points.IsIndependent ? new PseudoRandom() : new ScrambledSobol();

    public Trial MainUnder(TailSurvey survey, Target cdf) => TrialOf((survey, cdf, false), () => Under(survey, Engine, points, Layout));

    /// <summary>Points of the same kind as the main run's, but independent of them; fewer for a costly model.</summary>
    public Trial PilotUnder(TailSurvey survey, Target cdf) => TrialOf((survey, cdf, true), () => Under(survey, Engine.Local, OwnPoints, PilotLayout()));

    /// <summary>Points for the witness, independent of all others, and of those of its other stages.</summary>
    public Sample WitnessSample(TailSurvey survey, int stage, int replicates, int size) =>
        Under(survey, Engine.Local, new ScrambledSobol(), new Layout(Layout.Seed, WitnessReplicate + (stage * replicates), replicates, size));

    public void RequireLocal(string method)
    {
        if (Options.Runner is not null)
        {
            throw NotDistributable(
                $"{method} keeps every sample, and workers return only sums", "Use AutomaticMethod, or leave Runner out");
        }
    }

    public void Dispose()
    {
        foreach (Trial trial in trials.Values)
        {
            trial.Dispose();
        }
    }

    private static NotSupportedException NotDistributable(string reason, string remedy) =>
        new($"This estimate cannot be distributed: {reason}. {remedy}.");

    private static void RefuseToDistribute(IStochasticModel source, EstimatorOptions options)
    {
        if (options.Runner is null)
        {
            return;
        }

        if (source is Samples or Simulator)
        {
            throw NotDistributable($"a {source.GetType().Name} object exists only in this process", "Leave Runner out");
        }

        if (!JobFormat.CanSend(options.Points))
        {
            throw NotDistributable(
                $"{options.Points.GetType().Name} is your own code, and workers run none",
                "Use one of the library's generators, or leave Runner out");
        }
    }

    private static TracedModel Trace(IStochasticModel source) => source switch
    {
        Samples samples => samples.Trace(),
        Simulator simulator => simulator.Trace(),
        _ => TracedModel.Trace(source),
    };

    /// <summary>
    /// A single run of independent points is cut into sections, whose spread estimates the variance of the influence
    /// function.
    /// </summary>
    private static int Sections(EstimatorOptions options)
    {
        int most = options.Method is IpaMethod ? MostKeptSections : MostSections;
        return options is { Replicates: 1, Points.IsIndependent: true } ? Math.Min(most, options.SampleSize) : 1;
    }

    /// <summary>Only one main sample holds on to its columns at a time.</summary>
    private Trial TrialOf((TailSurvey Survey, Target Cdf, bool IsPilot) key, Func<Sample> sample)
    {
        foreach (Trial other in trials.Where(pair => !key.IsPilot && pair.Key != key && !pair.Key.IsPilot).Select(pair => pair.Value))
        {
            other.Dispose();
        }

        return trials.TryGetValue(key, out Trial? trial) ? trial : trials[key] = new Trial(Derivation, sample(), key.Survey, starts)
        {
            IsAutomatic = IsAutomatic,
            IsRough = key.IsPilot && Cost > ModelCost.Huge,
            Cdf = key.Cdf,
        };
    }

    /// <summary>The automatic method's scrambles are dithered, and the first dimension chooses the measure's component.</summary>
    private Sample Under(TailSurvey survey, Engine engine, IPointGenerator generator, Layout layout)
    {
        bool dithers = IsAutomatic && !generator.IsIndependent && layout.Groups > 1;
        layout = layout with { Dither = dithers ? Math.Min(1, Dither.Cells * (survey.Measure.IsPlain ? 1 : Dither.InMixture) / layout.Size) : 0 };
        Node? selector = survey.Measure.IsPlain ? null : Derivation.Selector;
        Dictionary<Node, int>? dimensions = selector is null
            ? null
            : Model.Graph.Sources.Take(selector.Index + 1).ToDictionary(u => u, u => u == selector ? 0 : u.Index + 1);
        return new Sample(engine, generator, layout, Model.Cutoff, dimensions);
    }

    private void WarnOfOptions()
    {
        if (Options.Points.Caveat((Source as Simulator)?.Dimensions ?? Model.Graph.Sources.Count) is { } caveat)
        {
            Findings.Warn(Finding.OfPoints(caveat));
        }

        Findings.Warn(Layout.Groups > 1 ? null : Finding.NoErrorBar(Options.Points.IsIndependent));
        Findings.Warn(IsAutomatic && Options.Method is not AutomaticMethod ? Finding.ForeignMethod(Options.Method) : null);
    }

    private Layout PilotLayout()
    {
        (int replicates, int size) = Cost switch
        {
            < ModelCost.Medium => (32, 256),
            < ModelCost.Large => (16, 256),
            _ => (16, 128),
        };
        while (size > 64 && 2L * replicates * size > Layout.Total)
        {
            size /= 2;
        }

        return new Layout(Layout.Seed, PilotReplicate, replicates, size);
    }

    private OutputSurvey Survey()
    {
        Layout layout = PilotLayout();
        layout = layout with { Replicates = Math.Min(layout.Replicates, SurveySize / layout.Size) };
        using var sample = new Sample(Engine.Local, OwnPoints, layout, Model.Cutoff);
        double[] values = sample.Collect([Model.Y])[0];
        return Array.TrueForAll(values, double.IsFinite) ? new OutputSurvey(values) : throw Diagnosis.NotFinite(Model, sample);
    }
}
