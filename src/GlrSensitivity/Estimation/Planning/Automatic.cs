using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;

namespace GlrSensitivity.Estimation;

/// <summary>
/// <see cref="AutomaticMethod"/>: tries the valid candidates on the pilot, then runs the best blend on the main sample.
/// The pilot's points are independent of the main run's, so the choice biases nothing.
/// </summary>
internal sealed class Automatic(Study study, Question first)
{
    private const int MostPilotRows = 5;
    private const int MostRetries = 2;

    private readonly Candidates candidates = new(study.Derivation, first.Levels().Order().ElementAt(first.Rows / 2));
    private readonly long modelCost = Cone.Cost(study.Model.Y);

    /// <summary>The most nodes that one candidate's formulas may add.</summary>
    private readonly long budget = 40_000 + (60L * Cone.Of(study.Model.Y).Count);

    public Outcome[] Answer(Question question)
    {
        double[] levels = question.Levels();
        var attempts = new Attempts(study, question, levels, budget);
        Choice? choice = Unbiased(question, levels, attempts) ?? ByKernel(question, levels, attempts);
        if (choice is null)
        {
            throw attempts.NoneWorked();
        }

        study.Record(question, choice.Recipes);
        study.Findings.PassedOver.AddRange(attempts.Reasons.Select(reason => $"for {question.Purpose}, {reason}"));
        return choice.Outcomes;
    }

    private Choice? Unbiased(Question question, double[] levels, Attempts attempts)
    {
        if (question.NeedsDensity && !study.Model.Y.Has(Traits.Varies))
        {
            attempts.PassOver(
                "every unbiased method", "the output takes very many separate values, so it is treated as continuous");
            return null;
        }

        if (question.TakesFirst)
        {
            return FirstThatRuns(question, candidates.For(question.Target), attempts);
        }

        // A valid candidate may have failed only because the pilot was too small for the level.
        return BestBlend(question, levels, attempts) ?? FirstThatRuns(question, attempts.Derived, attempts);
    }

    private Choice? BestBlend(Question question, double[] levels, Attempts attempts)
    {
        int[] pilotRows = PilotRows(question, levels);
        List<Contender> contenders = new PilotComparison(study, question, pilotRows, candidates, attempts).Run(modelCost);
        for (int round = 0; contenders.Count > 0; round++)
        {
            var blend = new Blend(contenders);
            MainRun[] runs = [.. blend.Members
                .Select(member => new MainRun(member, TryOnMain(question, member.Recipe, attempts)))];
            List<Contender> dropped = [.. runs.Where(run => run.Outcomes is null).Select(run => run.Member)];

            // The main sample may meet rare, large terms that the pilot missed. A sounder contender then takes over.
            List<Contender> heavy = [.. runs.Where(run => run.IsHeavy).Select(run => run.Member)];
            if (round < MostRetries && contenders.Except(heavy).Any(contender => !contender.IsDistrusted))
            {
                heavy.ForEach(member => attempts.PassOver(member.Recipe.Name, "valid, but too few samples carried its sum"));
                dropped.AddRange(heavy);
            }

            if (dropped.Count == 0)
            {
                blend.PassOverOthers(attempts);
                return new Choice([.. blend.Members.Select(member => member.Recipe)], Mix(blend, runs, levels, pilotRows));
            }

            contenders.RemoveAll(dropped.Contains);
        }

        return null;
    }

    private Choice? FirstThatRuns(Question question, IEnumerable<Recipe> recipes, Attempts attempts)
    {
        foreach (Recipe recipe in recipes.Append(candidates.Unsmoothed).Distinct())
        {
            if (TryOnMain(question, recipe, attempts) is { } outcomes)
            {
                return new Choice([recipe], outcomes);
            }
        }

        return null;
    }

    private Choice? ByKernel(Question question, double[] levels, Attempts attempts)
    {
        bool allowed = question.AllowsKernel && question.Target == Target.Cdf;
        if (!allowed || !attempts.IsValid(KernelRecipe.Local(study.Derivation, levels, 1)))
        {
            return null;
        }

        (Recipe kernel, Outcome[] outcomes) = KernelSearch.Run(study, question);
        return new Choice([kernel], outcomes);
    }

    private Outcome[]? TryOnMain(Question question, Recipe recipe, Attempts attempts) =>
        attempts.Run(recipe, () => study.Run(question, recipe));

    /// <summary>A few rows, evenly spread in the order of their levels.</summary>
    private int[] PilotRows(Question question, double[] levels)
    {
        int[] sorted = [.. question.AllRows.OrderBy(row => levels[row])];
        int count = Math.Min(modelCost > ModelCost.Large ? 2 : MostPilotRows, sorted.Length);
        return [.. Enumerable.Range(0, count).Select(k => sorted[(int)((k + 0.5) * sorted.Length / count)])];
    }

    /// <summary>Each row takes the weights of the pilot row nearest in level.</summary>
    private static Outcome[] Mix(Blend blend, MainRun[] runs, double[] levels, int[] pilotRows)
    {
        int Nearest(double level) => pilotRows.Index().MinBy(near => Math.Abs(levels[near.Item] - level)).Index;
        return [.. levels.Select((level, row) => blend.Combine(Nearest(level), [.. runs.Select(run => run.Outcomes![row])]))];
    }

    private sealed record Choice(Recipe[] Recipes, Outcome[] Outcomes);

    /// <summary>A member of the blend with its outcomes on the main sample, or null if it failed there.</summary>
    private sealed record MainRun(Contender Member, Outcome[]? Outcomes)
    {
        public bool IsHeavy => Outcomes is not null && 2 * Outcomes.Count(outcome => outcome.IsHeavy) >= Outcomes.Length;
    }
}
