using GlrSensitivity.Graphs;

namespace GlrSensitivity.Estimation;

/// <summary>
/// The plans of one call, for the same questions at other parameter values. They run with no search, pilot or witness, so
/// their answers may steer a search, but are never reported.
/// </summary>
internal sealed class SavedPlans
{
    private readonly (Question Question, Func<Problem, Outcome[]> Run)[] parts;
    private readonly string[] inputs;

    private SavedPlans(Problem problem)
    {
        parts = [.. problem.Plans];
        inputs = InputsOf(problem);
    }

    /// <summary>Those of a problem that has been answered; null if its method makes none.</summary>
    public static SavedPlans? Of(Problem problem) => problem.Plans.Count > 0 ? new SavedPlans(problem) : null;

    /// <exception cref="RefusalException">They do not apply at these values.</exception>
    public Outcome[][] Answer(Problem problem, Question[] questions)
    {
        // Plans name inputs by their places, which move when a random sum gains a term.
        if (!inputs.SequenceEqual(InputsOf(problem)))
        {
            throw new RefusalException("the model has other inputs at these values");
        }

        if (questions.SelectMany(Rows).Except(parts.SelectMany(part => Rows(part.Question))).Any())
        {
            throw new RefusalException("they were made for other rows");
        }

        var answers = new Dictionary<(Question.Family, double At), Outcome>();
        foreach ((Question question, Func<Problem, Outcome[]> run) in parts)
        {
            foreach (((Question.Family, double) row, Outcome outcome) in Rows(question).Zip(run(problem)))
            {
                answers[row] = outcome;
            }
        }

        return Array.ConvertAll(questions, question => Rows(question).Select(row => answers[row]).ToArray());
    }

    private static IEnumerable<(Question.Family, double)> Rows(Question question) => question.At.Select(at => (question.Kind, at));

    private static string[] InputsOf(Problem problem) => [.. problem.Model.Inputs.Select(input => input.Name)];
}
