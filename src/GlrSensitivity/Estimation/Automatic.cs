using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Estimation;

/// <summary>
/// <see cref="AutomaticMethod"/>: tries the valid candidates on the pilot, then runs the best blend on the main sample.
/// The pilot's points are independent of the main run's, so the choice biases nothing.
/// </summary>
internal sealed class Automatic(Study study, Question first)
{
    /// <summary>In operations a sample.</summary>
    public const int HugeModel = 30_000;

    private const int MostPilotRows = 5;
    private const int CostliestRatio = 20;
    private const int SlightCost = 100;
    private const int MostReasons = 12;
    private const int MostRetries = 2;

    private readonly Candidates candidates = new(study.Derivation, first.Levels().Order().ElementAt(first.Rows / 2));
    private readonly long modelCost = Cone.Cost(study.Model.Y);

    /// <summary>The most nodes that one candidate's formulas may add.</summary>
    private readonly long budget = 40_000 + (60L * Cone.Of(study.Model.Y).Count);

    public Outcome[] Answer(Question question)
    {
        double[] levels = question.Levels();
        int[] sorted = [.. question.AllRows.OrderBy(row => levels[row])];
        int most = Math.Min(modelCost > 5000 ? 2 : MostPilotRows, sorted.Length);
        int[] rows = [.. Enumerable.Range(0, most).Select(k => sorted[(int)((k + 0.5) * sorted.Length / most)])];
        var reasons = new List<string>();
        List<Recipe> derived = [];
        HashSet<Recipe> sound = [];
        EstimationException? failure = null;
        bool kernelOnly = question.NeedsDensity && !study.Model.Y.Has(Traits.Varies);
        reasons.AddRange(kernelOnly ? ["every unbiased method: the output takes very many separate values, so it is treated as continuous."] : []);

        T? Attempt<T>(Recipe recipe, Func<T> run)
            where T : class
        {
            try
            {
                _ = study.Model.Graph.Within(budget / (derived.Count == 0 ? 1 : 2), () => Cost(recipe, question.Target));
                if (question.Target == Target.Cdf && !sound.Contains(recipe)
                    && Singularities.InDensity(study.Derivation, recipe.For(Target.Cdf).Slope, levels.Min(), levels.Max()))
                {
                    throw new RefusalException("its conditional density is unbounded, with infinite variance");
                }

                sound.Add(recipe);
                return run();
            }
            catch (Exception exception) when (exception is RefusalException or EstimationException)
            {
                failure ??= exception as EstimationException;
                reasons.Add($"{recipe.Name}: {(exception is RefusalException ? exception.Message : "it could not be evaluated on these samples")}.");
                return null;
            }
        }

        List<Contender> contenders = question.TakesFirst || kernelOnly ? [] : Audition(
            question.Target,
            recipe => Attempt(recipe, () => derived = [.. derived, recipe]) is not null,
            (recipe, cost) => Attempt(recipe, () => new Contender(recipe, question.Compute(study.Pilot, recipe, rows), cost, study.Model)),
            reasons);
        for (int round = 0; contenders.Count > 0; round++)
        {
            var blend = new Blend(contenders);
            (Contender Member, Outcome[]? Outcomes)[] runs = [.. blend.Members.Select(member => (member, Attempt(member.Recipe, () => study.Run(question, member.Recipe))))];

            // The main sample may meet rare, large terms that the pilot missed. A sounder contender then takes over.
            Contender[] heavy = [.. runs.Where(run => run.Outcomes?.Count(outcome => outcome.IsHeavy) * 2 >= levels.Length).Select(run => run.Member)];
            heavy = round < MostRetries && contenders.Except(heavy).Any(contender => !contender.IsDistrusted) ? heavy : [];
            reasons.AddRange(heavy.Select(member => $"{member.Recipe.Name}: valid, but too few samples carried its sum."));
            if (contenders.RemoveAll(contender => heavy.Contains(contender) || runs.Contains((contender, null))) == 0)
            {
                Report(question, [.. blend.Members.Select(member => member.Recipe)], [.. reasons, .. blend.Reasons()]);
                return [.. levels.Select((level, row) => blend.Combine(rows.Index().MinBy(near => Math.Abs(levels[near.Item] - level)).Index, [.. runs.Select(run => run.Outcomes![row])]))];
            }
        }

        // A valid candidate may have failed only because the pilot was too small for the level.
        foreach (Recipe recipe in kernelOnly ? [] : (question.TakesFirst ? candidates.For(question.Target) : derived).Append(candidates.Unsmoothed).Distinct())
        {
            if (Attempt(recipe, () => study.Run(question, recipe)) is { } outcomes)
            {
                Report(question, [recipe], reasons);
                return outcomes;
            }
        }

        if (question is { AllowsKernel: true, Target: Target.Cdf } && Attempt(KernelRecipe.Local(study.Derivation, levels, 1), () => "valid") is not null)
        {
            (Recipe kernel, Outcome[] outcomes) = KernelSearch.Run(study, question);
            Report(question, [kernel], reasons);
            return outcomes;
        }

        throw !question.AllowsKernel ? new RefusalException("no unbiased estimator of them was found for this model")
            : failure is not null ? failure
            : new ModelException($"No unbiased estimator of {question.Purpose} was found for this model. Tried: {string.Join(" ", reasons.Distinct().Take(MostReasons))} FiniteDifferenceMethod works on any model, with a bias.");
    }

    /// <summary>Operations a sample, with those of the CDF that a smoothed shortfall solves first.</summary>
    private static long Cost(Recipe recipe, Target target) =>
        (recipe.For(target) is { IsRandom: true } formulas ? Cone.Cost(formulas.All) : 0)
        + (target == Target.Excess && recipe.SolvesQuantile && recipe.For(Target.Cdf) is { IsRandom: true } cdf ? 2 * Cone.Cost(cdf.Value, cdf.Slope) : 0);

    /// <summary>Derives a bounded number of candidates, then pilots them from the cheapest up.</summary>
    private List<Contender> Audition(Target target, Func<Recipe, bool> derive, Func<Recipe, long, Contender?> pilot, List<string> reasons)
    {
        if (modelCost > HugeModel)
        {
            return FirstSound(target, derive, pilot);
        }

        int most = modelCost > 5000 ? 3 : modelCost > 500 ? 5 : 8;
        most = target == Target.Density ? most / 2 : most;
        long start = study.Model.Graph.Count;
        List<Recipe> valid = [];
        foreach (Recipe recipe in candidates.For(target, () => valid.Count > 0).TakeWhile(_ => study.Model.Graph.Count - start < (valid.Count == 0 ? 3 * budget : budget / 2)).Where(derive))
        {
            // Different routes often reach the same formula.
            valid.AddRange(valid.Exists(other => other.For(target).Value == recipe.For(target).Value) ? [] : [recipe]);
            if (valid.Count == most || !recipe.For(target).IsRandom)
            {
                break;
            }
        }

        List<Contender> contenders = [];
        void Try(IEnumerable<Recipe> recipes)
        {
            foreach ((Recipe recipe, long cost) in recipes.Select(recipe => (recipe, Cost: Cost(recipe, target))).OrderBy(pair => pair.Cost).ToArray())
            {
                if (contenders.Exists(other => other.IsExact || (!other.IsDistrusted && cost > CostliestRatio * (other.Cost + SlightCost))))
                {
                    reasons.Add($"{recipe.Name}: valid, but {(contenders.Exists(other => other.IsExact) ? "another leaves no randomness" : "far costlier than another")}.");
                }
                else if (pilot(recipe, cost) is { } contender)
                {
                    contenders.Add(contender);
                }
            }
        }

        Try(valid);

        // GLR weights would spoil Euler's identity, which users rely on to split a risk into contributions.
        if (target == Target.Cdf && contenders.Count > 0 && !contenders.Exists(contender => contender.IsExact || contender.IsHomogeneous))
        {
            Try(candidates.Complements(valid).Where(derive));
        }

        return contenders;
    }

    /// <summary>On a huge model, compiling a candidate costs a good part of the run, so the first with well-spread terms will do.</summary>
    private List<Contender> FirstSound(Target target, Func<Recipe, bool> derive, Func<Recipe, long, Contender?> pilot)
    {
        List<Contender> contenders = [];
        foreach (Contender contender in candidates.For(target, () => contenders.Count > 0).Take(6).Where(derive).Select(recipe => pilot(recipe, Cost(recipe, target))).OfType<Contender>())
        {
            contenders.Add(contender);
            if (contenders.Count == 3 || Enumerable.Range(0, contender.Rows).All(row => contender.Distrust(row) < 2))
            {
                break;
            }
        }

        return contenders;
    }

    private void Report(Question question, Recipe[] recipes, IEnumerable<string> reasons)
    {
        study.Record(question, recipes);
        study.Findings.PassedOver.AddRange(reasons.Distinct().Take(MostReasons).Select(reason => $"for {question.Purpose}, {reason}"));
    }
}
