using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;

namespace GlrSensitivity.Estimation;

/// <summary>Derives candidates for one question within a budget of work, and keeps the reason why each was passed over.</summary>
internal sealed class Shortlist(Problem problem, Question question, TailSurvey survey)
{
    private const int MostReasons = 12;

    /// <summary>The tail is one big term's if less than this share of it needs several to be unusual together.</summary>
    private const double MostlyOneTerm = 0.25;

    private readonly List<string> reasons = [];
    private readonly Dictionary<Candidate, long?> costs = [];
    private readonly HashSet<(Node, Node)> seen = [];
    private double? width;

    /// <summary>The most nodes that a smoothing's formulas may add.</summary>
    private readonly long budget = 15_000 + (40L * Cone.Of(problem.Model.Y).Count);

    public IEnumerable<string> Reasons => reasons.Distinct().Take(MostReasons);

    /// <summary>The first failure on any sample, which is the error if nothing works.</summary>
    public EstimationException? Failure { get; private set; }

    /// <summary>The narrowest bandwidth of the rows.</summary>
    public double Width => width ??= Refinement.Width(question, survey);

    public void PassOver(string method, string reason) => reasons.Add($"{method}: {reason}.");

    public Recipe Bind(Candidate candidate) => problem.Recipes.Bind(candidate, candidate.IsBiased ? Width : 1);

    /// <summary>Whether no candidate before it had the same formulas, as different routes often do.</summary>
    public bool IsNew(Candidate candidate) => Bind(candidate).For(question.Target) is var formulas && seen.Add((formulas.Value, formulas.Derivatives[^1]));

    /// <summary>Operations a sample, with those of the CDF that a smoothed quantile is solved from; null if it is refused.</summary>
    public long? Cost(Candidate candidate)
    {
        if (!costs.TryGetValue(candidate, out long? cost))
        {
            // Only a smoothing can grow much faster than the model. The others are limited by the graph's capacity alone.
            bool smooths = candidate is Candidate.Conditional or Candidate.Direction or Candidate.Scored
                || (candidate is Candidate.Pathwise && question.Target == question.Cdf && problem.Model.Y.Has(Traits.Varies));
            long allowed = smooths ? budget : int.MaxValue;
            costs[candidate] = cost = Try(candidate, recipe => (long?)problem.Model.Graph.Within(allowed, () => Price(candidate, recipe)));
        }

        return cost;
    }

    /// <summary>The result of a computation with a candidate; null, with the reason kept, if it is refused or fails.</summary>
    public T? Try<T>(Candidate candidate, Func<Recipe, T> compute)
    {
        Recipe? recipe = null;
        try
        {
            return compute(recipe = Bind(candidate));
        }
        catch (RefusalException refusal)
        {
            PassOver(recipe?.Name ?? "a method", refusal.Message);
        }
        catch (EstimationException failure)
        {
            Failure ??= failure;
            PassOver(recipe!.Name, "it could not be evaluated on these samples");
        }

        return default;
    }

    private long Price(Candidate candidate, Recipe recipe)
    {
        if (recipe is LargestTermRecipe largest && Others(largest.Terms.Inputs).RemoteShare > MostlyOneTerm)
        {
            throw new RefusalException("this tail is reached by many large terms together, not by one");
        }

        if (!recipe.Suits(question.Target, survey.Measure))
        {
            throw new RefusalException("an input that decides this tail is integrated out in some branches and sampled in others");
        }

        // An average draws the inputs that a CDF integrates out, and draws them unshifted.
        if (question.Target is Target.Excess or Target.Mean && survey.ServesIdleParameters && recipe.Remaining(survey.Measure) != survey.Measure)
        {
            throw new RefusalException("it would not sample where a seldom reached limit takes effect");
        }

        Formulas plain = recipe.For(question.Target), formulas = recipe.For(question.Target, survey.Measure);
        if (question.Target == question.Cdf && candidate is { IsBiased: false } and not Candidate.Bridged && Singularities.InDensity(problem.Derivation, plain.Slope, Ends))
        {
            throw new RefusalException("its conditional density is unbounded, with infinite variance");
        }

        long cost = formulas.IsRandom ? Cone.Cost(formulas.All) : 0;
        if (recipe.SolvesQuantile && question.Kind is Question.Family.Quantile or Question.Family.Shortfall
            && recipe.For(question.Cdf, survey.Measure) is { IsRandom: true } cdf)
        {
            cost += Cone.Cost(cdf.Value, cdf.Slope);
        }

        return cost;
    }

    private double[] Ends() => question.Thresholds(survey) is var all ? [all.Min(), all.Max()] : [];

    /// <summary>The measure of these inputs, less the furthest of them in each component.</summary>
    private SamplingMeasure Others(HashSet<int> inputs) => survey.Measure.Map(
        shifts => shifts.Where(shift => inputs.Contains(shift.Input)).OrderBy(shift => Math.Abs(shift.Mean)).SkipLast(1).DefaultIfEmpty(new(0, 0, 1)));
}
