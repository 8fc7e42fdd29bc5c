using GlrSensitivity.Methods;

namespace GlrSensitivity.Estimation;

/// <summary>Checks the model, and sends a call's questions to the automatic method or to the one that is named.</summary>
internal static class Answers
{
    public static Outcome[][] Of(Problem problem, Question[] questions)
    {
        Preflight.Run(problem);
        if (problem.Inherited is { } plans)
        {
            return plans.Answer(problem, questions);
        }

        Outcome[][] outcomes = problem.IsAutomatic ? new Pipeline(problem).Answer(questions) : Array.ConvertAll(questions, new NamedRun(problem).Answer);

        double Tail(Question question, int row, Outcome outcome) => question.Kind switch
        {
            Question.Family.Quantile or Question.Family.Shortfall => 1 - question.At[row],
            Question.Family.Probability or Question.Family.Cdf => 1 - outcome.Anchor - outcome.Entries[0].Value,
            _ => 1,
        };
        double rarest = questions.Zip(outcomes).Min(pair => pair.Second.Select((outcome, row) => Tail(pair.First, row, outcome)).Min());
        foreach (Finding finding in LoopBounds.Check(problem, rarest))
        {
            problem.Findings.Warn(finding);
        }

        return outcomes;
    }
}
