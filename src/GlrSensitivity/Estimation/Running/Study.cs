using GlrSensitivity.Execution;
using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;
using GlrSensitivity.Sampling;

namespace GlrSensitivity.Estimation;

/// <summary>One model on one sample: traces it, and runs a computation with the method that the options name or imply.</summary>
internal sealed class Study : IDisposable
{
    private const int PilotReplicate = 1 << 30;
    private const int MostSections = 128;

    private readonly Lazy<Trial> pilot;
    private Recipe? named;
    private Automatic? automatic;

    public Study(IStochasticModel source, EstimatorOptions options, Engine engine, int firstReplicate, int rows)
    {
        var samples = source as Samples;
        options = samples?.Adapt(options) ?? options;
        Source = source;
        Options = options;
        RefuseToDistribute(source, options);

        // Making one set lets the generator refuse the sample size before any work is done.
        IPointGenerator points = samples is null ? CheckedPoints.Of(options.Points) : options.Points;
        _ = points.CreateSet(options.Seed, firstReplicate, 1, options.SampleSize);
        var layout = new Layout(options.Seed, firstReplicate, options.Replicates, options.SampleSize, Sections(options));

        Model = Trace(source);
        List<string> warnings = [];
        if (!UsesDifferences)
        {
            (Model, warnings) = Preparation.Run(Model, engine, layout.Total);
        }

        Limits.RequireResults(rows, Model.Theta.Length, layout.Groups);
        Derivation = new Derivation(Model, engine, layout.Total, () => samples?.Survey() ?? Survey());
        Main = new Trial(Derivation, new Sample(engine, points, layout, Model.Cutoff), []);
        pilot = new(() => Main.On(PilotSample(engine, layout), rough: Cone.Cost(Model.Y) > ModelCost.Huge));

        Findings = new Findings(Model.ParameterNames, options.Confidence, layout.Total);
        warnings.ForEach(Findings.Warn);
        WarnOfPoints();
    }

    public IStochasticModel Source { get; }

    public EstimatorOptions Options { get; }

    public TracedModel Model { get; }

    public Derivation Derivation { get; }

    public Trial Main { get; }

    public Trial Pilot => pilot.Value;

    public Findings Findings { get; }

    /// <summary>The method's recipe, unless the method is automatic or has none.</summary>
    public Recipe? Named => named ??= Options.Method.Bind(Derivation);

    /// <summary>Whether the model is run afresh at shifted parameters.</summary>
    public bool UsesDifferences => Options.Method is FiniteDifferenceMethod || Source is Simulator;

    /// <summary>Answers a question by the named method, or by the automatic choice.</summary>
    public Outcome[] Answer(Question question)
    {
        if (Named is null && Source is not Samples)
        {
            return (automatic ??= new Automatic(this, question)).Answer(question);
        }

        Recipe recipe = Named ?? KernelRecipe.Local(Derivation, [], 1);
        (Recipe used, Outcome[] outcomes) = Advice.Explained<(Recipe, Outcome[])>(
            recipe, question.Target, () => Named is null ? KernelSearch.Run(this, question) : (Named, Run(question, Named)));
        Record(question, [used]);
        return outcomes;
    }

    /// <summary>Puts in the report what answered a question.</summary>
    public void Record(Question question, IReadOnlyList<Recipe> recipes)
    {
        string[] names = [.. recipes.Select(recipe => recipe.Describe(question.Target))];
        string method = names.Length == 1 ? names[0] : $"a blend, weighted on a pilot sample, of {string.Join("; and ", names)}";
        Findings.Used(question.Purpose, method);
        foreach (Recipe recipe in recipes)
        {
            Findings.Warn(recipe.Caveat(question.Target));
        }
    }

    /// <summary>A recipe on the main sample, with errors by the chosen method.</summary>
    public Outcome[] Run(Question question, Recipe recipe)
    {
        Outcome[] pooled = question.Compute(Main, recipe, question.AllRows);
        if (Options.Errors == ErrorMethod.Linearization)
        {
            return pooled;
        }

        Layout layout = Main.Sample.Layout;
        Outcome[][] batches = [.. Enumerable.Range(0, layout.Replicates).Select(batch =>
        {
            Layout one = layout with { FirstReplicate = layout.FirstReplicate + batch, Replicates = 1 };
            using Trial alone = Main.On(Main.Sample.With(one));
            return question.Compute(alone, recipe, question.AllRows);
        })];

        LinearizedEstimate FromBatches(LinearizedEstimate entry, int row, int k)
        {
            double[] values = Array.ConvertAll(batches, batch => batch[row].Entries[k].Value);
            return LinearizedEstimate.FromBatches(values, Options.Errors == ErrorMethod.Sectioning ? entry.Value : null, entry.Floor);
        }

        return [.. pooled.Select((outcome, row) => outcome with
        {
            Entries = [.. outcome.Entries.Select((entry, k) => FromBatches(entry, row, k))],
        })];
    }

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
        Main.Dispose();
        if (pilot.IsValueCreated)
        {
            Pilot.Dispose();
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
                "Use ScrambledSobol or PseudoRandom, or leave Runner out");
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
        int most = options.Method is IpaMethod ? KeptSamples.MostSections : MostSections;
        return options is { Replicates: 1, Points.IsIndependent: true } ? Math.Min(most, options.SampleSize) : 1;
    }

    private void WarnOfPoints()
    {
        Findings.Warn(Options.Points.Caveat((Source as Simulator)?.Dimensions ?? Model.Graph.Sources.Count));
        if (!Main.HasErrors)
        {
            Findings.Warn(Options.Points.IsIndependent
                ? "One sample gives no error bar, so standard errors are NaN."
                : "One replicate of dependent points, such as Sobol's, gives no error bar, so standard errors are NaN. "
                    + "Use at least 2 replicates; 16 is usual.");
        }
    }

    /// <summary>Points of the same kind as the main run's, but independent of them; fewer for a costly model.</summary>
    private Sample PilotSample(Engine engine, Layout main)
    {
        (int replicates, int size) = Cone.Cost(Model.Y) switch
        {
            < ModelCost.Medium => (32, 256),
            < ModelCost.Large => (16, 256),
            _ => (16, 128),
        };
        while (size > 64 && 2L * replicates * size > main.Total)
        {
            size /= 2;
        }

        IPointGenerator points = Options.Points.IsIndependent ? new PseudoRandom() : new ScrambledSobol();
        return new Sample(engine.Local, points, new Layout(main.Seed, PilotReplicate, replicates, size), Model.Cutoff);
    }

    private OutputSurvey Survey()
    {
        Layout layout = Pilot.Sample.Layout;
        using Sample sample = Pilot.Sample.With(layout with { Replicates = Math.Min(layout.Replicates, 4096 / layout.Size) });
        double[] values = sample.Collect([Model.Y])[0];
        if (!Array.TrueForAll(values, double.IsFinite))
        {
            throw Diagnosis.NotFinite(Model, sample);
        }

        return new OutputSurvey(values);
    }
}
