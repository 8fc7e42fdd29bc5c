using GlrSensitivity.Methods;
using Family = GlrSensitivity.Estimation.Question.Family;

namespace GlrSensitivity.Estimation;

/// <summary>Turns risk measures into questions, and their outcomes into a report.</summary>
internal static class RiskRows
{
    public static SensitivityReport Report(Problem problem, RiskMeasure[] measures, bool sumOfRatios)
    {
        // A named method has no survey to tell it which tail a probability is in, so it takes the one that is asked for.
        (int[] Rows, Question Question)[] asked = [.. Enumerable.Range(0, measures.Length)
            .GroupBy(row => (Kind: KindOf(measures[row]), Side: measures[row].Kind == RiskMeasure.Family.Above && !problem.IsAutomatic ? 1 : 0))
            .OrderBy(rows => rows.Key.Kind)
            .Select(rows => (rows.ToArray(), Ask(rows.Key.Kind, rows.Key.Side, measures.Pick([.. rows]))))];
        var outcomes = new Outcome[measures.Length];
        foreach (((int[] rows, Question question), Outcome[] answers) in asked.Zip(Answer(problem, measures, asked, sumOfRatios)))
        {
            outcomes.Put(rows, question.Kind == Family.Mean ? [.. rows.Select(_ => answers[0])] : answers);
        }

        Findings findings = problem.Findings;
        findings.Warn(measures.Zip(outcomes, (measure, outcome) => (measure.ToString(), outcome)));
        return new SensitivityReport([.. measures.Zip(outcomes, (measure, outcome) => Row(findings, measure, outcome))], findings);
    }

    private static Family KindOf(RiskMeasure measure) => measure.Kind switch
    {
        RiskMeasure.Family.Quantile => Family.Quantile,
        RiskMeasure.Family.Shortfall => Family.Shortfall,
        RiskMeasure.Family.Mean => Family.Mean,
        RiskMeasure.Family.Distortion => Family.Distortion,
        _ => Family.Probability,
    };

    /// <summary>A mean is placed at the median, and a distortion in the upper tail.</summary>
    private static Question Ask(Family kind, int side, RiskMeasure[] measures) => kind == Family.Mean
        ? new Question(kind, [0.5])
        : new Question(kind, Array.ConvertAll(measures, measure => measure.Level ?? measure.Threshold ?? 0.9), side, kind == Family.Distortion ? measures : null);

    private static Outcome[][] Answer(Problem problem, RiskMeasure[] measures, (int[] Rows, Question Question)[] asked, bool sumOfRatios)
    {
        if (sumOfRatios || problem.UsesDifferences)
        {
            Outcome[] all = sumOfRatios ? RatioSums.Compute(problem, measures) : new Differences(problem).Risks(measures);
            return [.. asked.Select(one => Caveats.Add(problem, one.Question, problem.Main, all.Pick(one.Rows)))];
        }

        if (problem.Options.Method is IpaMethod && Array.Exists(measures, measure => measure.Kind == RiskMeasure.Family.Quantile))
        {
            OrderStatisticIpa.Admit(problem);
        }

        return Answers.Of(problem, [.. asked.Select(one => one.Question)]);
    }

    private static SensitivityRow Row(Findings findings, RiskMeasure measure, Outcome outcome)
    {
        LinearizedEstimate[] entries = outcome.Entries;
        Estimate risk = measure.Kind switch
        {
            RiskMeasure.Family.Below => findings.Publish(outcome.Anchor + entries[0], isProbability: true),
            RiskMeasure.Family.Above => findings.Publish(1 - outcome.Anchor - entries[0], isProbability: true),
            _ => findings.Publish(entries[0]),
        };
        return new(measure, risk, findings.Publish([.. entries.Skip(1).Select(slope => measure.Kind == RiskMeasure.Family.Above ? -slope : slope)]));
    }
}
