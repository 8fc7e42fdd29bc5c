using GlrSensitivity.Methods;

namespace GlrSensitivity.Estimation;

/// <summary>How a question is to be answered, as plain data. It serves the same model at nearby parameter values too.</summary>
/// <param name="Survey">The sampling measure, and the starting quantiles.</param>
/// <param name="Estimators">Those that are blended, the best first.</param>
/// <param name="Blends">Their weights at a few places in the distribution, given as normal scores.</param>
internal sealed record Plan(TailSurvey Survey, Candidate[] Estimators, (double Score, double[] Weights)[] Blends)
{
    public static Plan Of(TailSurvey survey, Candidate only) => new(survey, [only], [(0, [1])]);

    public Outcome[] Run(Problem problem, Question question) =>
        Combine(question, Array.ConvertAll(Estimators, one => Refinement.Run(problem, one, question, problem.MainUnder(Survey, question.Cdf))));

    /// <summary>The run for the same model at other parameters, where plain points come with a survey of their own.</summary>
    public Func<Problem, Outcome[]> Rerun(Question question, bool isPlain) => other => (isPlain ? this with { Survey = other.Plain } : this).Run(other, question);

    /// <summary>The estimators' outcomes, mixed in each row with the weights of the nearest place.</summary>
    public Outcome[] Combine(Question question, Outcome[][] members) => members.Length == 1
        ? members[0]
        : [.. question.Scores(Survey).Select((score, row) =>
            Mix([.. members.Select(member => member[row])], Blends.MinBy(blend => Math.Abs(blend.Score - score)).Weights))];

    public override string ToString() => $"{string.Join(" + ", Estimators.AsEnumerable())}, by {Survey.Measure}";

    /// <summary>All the entries of a row share its weights, so that exact identities between them survive.</summary>
    private static Outcome Mix(Outcome[] outcomes, double[] weights)
    {
        (Outcome Outcome, double Weight)[] parts = [.. outcomes.Zip(weights).Where(part => part.Second > 0)];
        Outcome main = parts.MaxBy(part => part.Weight).Outcome;
        if (parts.Length == 1 || main.IsAtom)
        {
            return main;
        }

        // Mixing differences from the main member keeps a large common offset exact.
        LinearizedEstimate Mixed(LinearizedEstimate entry, int k) => entry.Value
            + parts.Aggregate(default(LinearizedEstimate), (sum, part) => sum + (part.Weight * (part.Outcome.Entries[k] - entry.Value)));

        return main with
        {
            Entries = [.. main.Entries.Select(Mixed)],
            Peak = parts.Where(part => part.Weight >= 0.5 / parts.Length).Max(part => part.Outcome.Peak),
            Doubt = parts.Max(part => part.Outcome.Doubt),
        };
    }
}
