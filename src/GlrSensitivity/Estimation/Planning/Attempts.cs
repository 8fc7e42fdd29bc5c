using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Estimation;

/// <summary>Tries recipes on one question, and keeps the reason why each was passed over.</summary>
/// <param name="study">The run.</param>
/// <param name="question">What the recipes are to answer.</param>
/// <param name="levels">The question's levels.</param>
/// <param name="budget">The most nodes that one recipe's formulas may add.</param>
internal sealed class Attempts(Study study, Question question, double[] levels, long budget)
{
    private const int MostReasons = 12;

    private readonly List<string> reasons = [];
    private readonly List<Recipe> derived = [];
    private readonly HashSet<Recipe> sound = [];
    private EstimationException? firstFailure;

    public long Budget => budget;

    /// <summary>The recipes that <see cref="Derive"/> found valid.</summary>
    public IReadOnlyList<Recipe> Derived => derived;

    public IEnumerable<string> Reasons => reasons.Distinct().Take(MostReasons);

    public void PassOver(string method, string reason) => reasons.Add($"{method}: {reason}.");

    /// <summary>Operations a sample, with those of the CDF that a smoothed shortfall solves first.</summary>
    public long Cost(Recipe recipe)
    {
        Formulas formulas = recipe.For(question.Target);
        long cost = formulas.IsRandom ? Cone.Cost(formulas.All) : 0;
        if (question.Target == Target.Excess && recipe.SolvesQuantile && recipe.For(Target.Cdf) is { IsRandom: true } cdf)
        {
            cost += 2 * Cone.Cost(cdf.Value, cdf.Slope);
        }

        return cost;
    }

    public bool IsValid(Recipe recipe) => Run(recipe, () => recipe) is not null;

    /// <summary>Whether a recipe is valid. If so it joins <see cref="Derived"/>.</summary>
    public bool Derive(Recipe recipe)
    {
        bool valid = IsValid(recipe);
        if (valid)
        {
            derived.Add(recipe);
        }

        return valid;
    }

    /// <summary>The result of a computation with a recipe; null, with the reason kept, if it is refused or fails.</summary>
    public T? Run<T>(Recipe recipe, Func<T> compute)
        where T : class
    {
        try
        {
            RequireSound(recipe);
            return compute();
        }
        catch (RefusalException refusal)
        {
            PassOver(recipe.Name, refusal.Message);
            return null;
        }
        catch (EstimationException failure)
        {
            firstFailure ??= failure;
            PassOver(recipe.Name, "it could not be evaluated on these samples");
            return null;
        }
    }

    /// <summary>The error for when every attempt has failed.</summary>
    public Exception NoneWorked()
    {
        if (!question.AllowsKernel)
        {
            return new RefusalException("no unbiased estimator of them was found for this model");
        }

        if (firstFailure is not null)
        {
            return firstFailure;
        }

        return new ModelException(
            $"No unbiased estimator of {question.Purpose} was found for this model. Tried: {string.Join(" ", Reasons)} "
            + "FiniteDifferenceMethod works on any model, with a bias.");
    }

    private void RequireSound(Recipe recipe)
    {
        // Asking for the cost derives the formulas, which is what the budget bounds.
        _ = study.Model.Graph.Within(derived.Count == 0 ? budget : budget / 2, () => Cost(recipe));
        if (question.Target == Target.Cdf
            && !sound.Contains(recipe)
            && Singularities.InDensity(study.Derivation, recipe.For(Target.Cdf).Slope, levels.Min(), levels.Max()))
        {
            throw new RefusalException("its conditional density is unbounded, with infinite variance");
        }

        sound.Add(recipe);
    }
}
