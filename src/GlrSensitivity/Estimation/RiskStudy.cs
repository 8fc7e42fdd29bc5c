using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;
using Family = GlrSensitivity.Estimation.RiskMeasure.Family;

namespace GlrSensitivity.Estimation;

/// <summary>Sends each risk measure to the computation for its kind, and assembles the report.</summary>
internal sealed class RiskStudy(Study study, RiskMeasure[] measures, bool sumOfRatios)
{
    private readonly Outcome[] outcomes = new Outcome[measures.Length];
    private readonly Unseen unseen = new(study);

    public SensitivityReport Run()
    {
        if (sumOfRatios || study.UsesDifferences)
        {
            (sumOfRatios ? RatioSums.Compute(study, measures) : new Differences(study).Risks(measures)).CopyTo(outcomes, 0);
        }
        else
        {
            if (study.Options.Method is IpaMethod && Rows(Family.Quantile).Length > 0)
            {
                OrderStatisticIpa.Admit(study);
            }

            Preflight.Run(study);
            Fill(Family.Quantile, rows => Gaps.Cover(study.Findings, Levels(rows), Quantiles));
            Fill(Family.Shortfall, rows => Gaps.Cover(study.Findings, Levels(rows), Shortfalls));
            Fill(Family.Mean, rows => [.. Enumerable.Repeat(study.Answer(new Question(Target.Mean, "the mean", 1, _ => 0.5, (trial, recipe, _) => [Estimation.Shortfalls.Mean(trial, recipe)]))[0], rows.Length)]);
            Fill(Family.Distortion, rows => study.Answer(new Question(Target.Excess, "distortion measures", rows.Length, _ => 0.9, (trial, recipe, some) => Distortions.Compute(trial, recipe, Pick(rows, some))) { TakesFirst = true }));
        }

        Findings findings = study.Findings;
        findings.Warn(measures.Zip(outcomes, (measure, outcome) => (measure.ToString(), Annotate(measure, outcome))));
        return new SensitivityReport([.. measures.Zip(outcomes, (measure, outcome) => new SensitivityRow(measure, findings.Publish(outcome.Entries[0]), findings.Publish(outcome.Entries.AsSpan(1))))], findings);
    }

    private static T[] Pick<T>(T[] all, int[] rows) => Array.ConvertAll(rows, row => all[row]);

    private static double[] Levels(RiskMeasure[] rows) => Array.ConvertAll(rows, measure => measure.Level!.Value);

    private int[] Rows(Family kind) => [.. Enumerable.Range(0, measures.Length).Where(row => measures[row].Kind == kind)];

    private void Fill(Family kind, Func<RiskMeasure[], Outcome[]> compute)
    {
        int[] rows = Rows(kind);
        foreach ((int row, Outcome outcome) in rows.Zip(rows.Length == 0 ? [] : compute(Pick(measures, rows))))
        {
            outcomes[row] = outcome;
        }
    }

    private Outcome[] Quantiles(double[] levels)
    {
        var ipa = study.Options.Method as IpaMethod;
        if (ipa is null && study.Named is { } named)
        {
            _ = Study.Explained(named, Target.Cdf, () => named.For(Target.Cdf));
            Estimation.Quantiles.Prepare(study.Main, named);
        }

        double?[] atoms = Atoms.Find(study, levels, ranksAnyway: study.Named?.SolvesQuantile == false || study.Source is Samples, mergeSmall: study.Named is null && study.Model.Theta.Length > 0);
        double[] free = [.. levels.Where((_, row) => atoms[row] is null)];
        var found = new Queue<Outcome>(
            free.Length == 0 ? []
            : ipa is not null ? OrderStatisticIpa.Compute(study, ipa, free)
            : study.Answer(new Question(Target.Cdf, "quantiles", free.Length, row => free[row], (trial, recipe, some) => Estimation.Quantiles.Compute(trial, recipe, Pick(free, some))) { NeedsDensity = true }));
        if (free.Length < levels.Length)
        {
            study.Findings.Used("quantiles inside an atom", "the order statistic and its pathwise derivative");
        }

        string? assumed = study.Source is Samples { HasWeights: true } ? "weights do not show whether an atom moves, so it is taken not to." : null;
        return [.. levels.Select((level, row) => atoms[row] is { } atom ? Atoms.Compute(study.Main, level, atom).Noting(assumed) : found.Dequeue())];
    }

    private Outcome[] Shortfalls(double[] levels)
    {
        double?[] atoms = Atoms.Find(study, levels, ranksAnyway: study.Named?.SolvesQuantile == false || study.Source is Samples);
        Outcome[] found = study.Answer(new Question(Target.Excess, "expected shortfall", levels.Length, row => levels[row],
            (trial, recipe, some) => Estimation.Shortfalls.Compute(trial, recipe, Pick(levels, some), Pick(atoms, some))));
        return [.. found.Zip(atoms, (outcome, atom) => outcome.Noting(atom is { } value ? Atoms.SplitNote(study.Main, value) : null))];
    }

    private Outcome Annotate(RiskMeasure measure, Outcome outcome)
    {
        double tail = measure.Level is not { } level ? 1 : measure.Kind == Family.Shortfall ? 1 - level : Trial.Tail(level);
        bool sampled = outcome.Entries[0].Deviations is not null || (outcome.Notes.Count > 0 && study.Model.Y.Has(Traits.Random));
        return sampled && study.Main.Count * tail < Trial.FewestTailSamples * (1 - 1e-9)
            ? outcome.Noting($"too few samples lie in the tail for the estimate or its error bar to be trusted. It needs at least {Text.Count(Math.Ceiling((Trial.FewestTailSamples / tail) - 1e-6))} samples, and the run has {Text.Count(study.Main.Count)}.")
            : outcome.Noting(outcome.IsHeavy ? Outcome.HeavyTails : null).Noting(measure.Kind == Family.Quantile ? null : unseen.Note(outcome, measure.Kind == Family.Mean));
    }
}
