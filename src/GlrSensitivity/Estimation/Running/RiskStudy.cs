using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;
using Family = GlrSensitivity.Estimation.RiskMeasure.Family;

namespace GlrSensitivity.Estimation;

/// <summary>Sends each risk measure to the computation for its kind, and assembles the report.</summary>
internal sealed class RiskStudy(Study study, RiskMeasure[] measures, bool sumOfRatios)
{
    private readonly UnsampledTailCheck unseen = new(study);

    /// <summary>Whether the order statistics will be needed whatever the search for atoms finds.</summary>
    private bool RanksAnyway => study.Named?.SolvesQuantile == false || study.Source is Samples;

    public SensitivityReport Run()
    {
        Outcome[] outcomes = Compute();
        Findings findings = study.Findings;
        findings.Warn(measures.Zip(outcomes, (measure, outcome) => (measure.ToString(), Annotate(measure, outcome))));

        SensitivityRow Row(RiskMeasure measure, Outcome outcome) =>
            new(measure, findings.Publish(outcome.Entries[0]), findings.Publish(outcome.Entries.AsSpan(1)));
        return new SensitivityReport([.. measures.Zip(outcomes, Row)], findings);
    }

    private static double[] Levels(RiskMeasure[] rows) => Array.ConvertAll(rows, measure => measure.Level!.Value);

    /// <summary>The share of the samples that a measure rests on.</summary>
    private static double Tail(RiskMeasure measure) => measure.Level switch
    {
        null => 1,
        double level when measure.Kind == Family.Shortfall => 1 - level,
        double level => Trial.Tail(level),
    };

    private Outcome[] Compute()
    {
        if (sumOfRatios)
        {
            return RatioSums.Compute(study, measures);
        }

        if (study.UsesDifferences)
        {
            return new Differences(study).Risks(measures);
        }

        if (study.Options.Method is IpaMethod && Array.Exists(measures, measure => measure.Kind == Family.Quantile))
        {
            OrderStatisticIpa.Admit(study);
        }

        Preflight.Run(study);
        var outcomes = new Outcome[measures.Length];
        Fill(outcomes, Family.Quantile, some => Gaps.Cover(study.Findings, Levels(some), quantiles: true, AnswerQuantiles));
        Fill(outcomes, Family.Shortfall, some => Gaps.Cover(study.Findings, Levels(some), quantiles: false, AnswerShortfalls));
        Fill(outcomes, Family.Mean, some => [.. Enumerable.Repeat(AnswerMean(), some.Length)]);
        Fill(outcomes, Family.Distortion, AnswerDistortions);
        return outcomes;
    }

    private void Fill(Outcome[] outcomes, Family kind, Func<RiskMeasure[], Outcome[]> compute)
    {
        int[] rows = [.. Enumerable.Range(0, measures.Length).Where(row => measures[row].Kind == kind)];
        if (rows.Length > 0)
        {
            outcomes.Put(rows, compute(measures.Pick(rows)));
        }
    }

    private Outcome[] AnswerQuantiles(double[] levels)
    {
        if (study.Options.Method is not IpaMethod && study.Named is { } named)
        {
            _ = Advice.Explained(named, Target.Cdf, () => named.For(Target.Cdf));
            Quantiles.Prepare(study.Main, named);
        }

        double?[] atoms = Atoms.Find(study, levels, RanksAnyway, mergeSmall: study.Named is null && study.Model.Theta.Length > 0);
        atoms = RanksAnyway || !study.Main.HasErrors ? atoms : Atoms.Beside(study, levels, atoms);
        double[] free = [.. levels.Where((_, row) => atoms[row] is null)];
        var found = new Queue<Outcome>(free.Length == 0 ? [] : AnswerFreeQuantiles(free));
        if (free.Length < levels.Length)
        {
            study.Findings.Used("quantiles inside an atom", "the order statistic and its pathwise derivative");
        }

        Outcome InAtom(double level, double atom) => Atoms.Compute(study.Main, level, atom).NotingIf(
            study.Source is Samples { HasWeights: true }, "weights do not show whether an atom moves, so it is taken not to.");
        return [.. levels.Select((level, row) => atoms[row] is { } atom ? InAtom(level, atom) : found.Dequeue())];
    }

    /// <summary>Quantiles that lie in no atom.</summary>
    private Outcome[] AnswerFreeQuantiles(double[] levels)
    {
        if (study.Options.Method is IpaMethod ipa)
        {
            return OrderStatisticIpa.Compute(study, ipa, levels);
        }

        Outcome[] Some(Trial trial, Recipe recipe, int[] rows) => Quantiles.Compute(trial, recipe, levels.Pick(rows));
        var question = new Question(Target.Cdf, "quantiles", levels.Length, row => levels[row], Some);
        return study.Answer(question with { NeedsDensity = true });
    }

    private Outcome[] AnswerShortfalls(double[] levels)
    {
        double?[] atoms = Atoms.Find(study, levels, RanksAnyway);
        Outcome[] Some(Trial trial, Recipe recipe, int[] rows) =>
            Shortfalls.Compute(trial, recipe, levels.Pick(rows), atoms.Pick(rows));
        var question = new Question(Target.Excess, "expected shortfall", levels.Length, row => levels[row], Some);
        return [.. study.Answer(question).Zip(atoms, (outcome, atom) =>
            atom is { } value ? outcome.Noting(Atoms.SplitNote(study.Main, value)) : outcome)];
    }

    private Outcome AnswerMean()
    {
        static Outcome[] One(Trial trial, Recipe recipe, int[] rows) => [Expectations.Compute(trial, recipe)];
        return study.Answer(new Question(Target.Mean, "the mean", 1, _ => 0.5, One))[0];
    }

    private Outcome[] AnswerDistortions(RiskMeasure[] distortions)
    {
        Outcome[] Some(Trial trial, Recipe recipe, int[] rows) => Distortions.Compute(trial, recipe, distortions.Pick(rows));
        var question = new Question(Target.Excess, "distortion measures", distortions.Length, _ => 0.9, Some);
        return study.Answer(question with { TakesFirst = true });
    }

    private Outcome Annotate(RiskMeasure measure, Outcome outcome)
    {
        double tail = Tail(measure);
        bool sampled = outcome.Entries[0].Deviations is not null || (outcome.Notes.Count > 0 && study.Model.Y.Has(Traits.Random));
        if (sampled && study.Main.Count * tail < Trial.FewestTailSamples * (1 - 1e-9))
        {
            double needed = Math.Ceiling((Trial.FewestTailSamples / tail) - 1e-6);
            return outcome.Noting(
                "too few samples lie in the tail for the estimate or its error bar to be trusted. "
                + $"It needs at least {Text.Count(needed)} samples, and the run has {Text.Count(study.Main.Count)}.");
        }

        return outcome
            .NotingIf(outcome.IsHeavy, Outcome.HeavyTails)
            .Noting(measure.Kind == Family.Quantile ? null : unseen.Note(outcome, measure.Kind == Family.Mean));
    }
}
