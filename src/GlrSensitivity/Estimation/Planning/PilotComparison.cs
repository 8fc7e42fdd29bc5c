using GlrSensitivity.Methods;

namespace GlrSensitivity.Estimation;

/// <summary>Derives a bounded number of candidates for one question, then pilots them from the cheapest up.</summary>
internal sealed class PilotComparison(Study study, Question question, int[] pilotRows, Candidates candidates, Attempts attempts)
{
    private const int CostliestRatio = 20;
    private const int SlightCost = 100;
    private const int MostHugeCandidates = 6;
    private const int MostHugeContenders = 3;

    private readonly Target target = question.Target;
    private readonly List<Contender> contenders = [];

    public List<Contender> Run(long modelCost)
    {
        if (modelCost > ModelCost.Huge)
        {
            PilotUntilSound();
            return contenders;
        }

        List<Recipe> valid = DeriveValid(MostCandidates(modelCost));
        PilotCheapestFirst(valid);

        // GLR weights would spoil Euler's identity, which users rely on to split a risk into contributions.
        if (target == Target.Cdf && contenders.Count > 0 && !contenders.Exists(other => other.IsExact || other.IsHomogeneous))
        {
            PilotCheapestFirst(candidates.Complements(valid).Where(attempts.Derive));
        }

        return contenders;
    }

    private int MostCandidates(long modelCost)
    {
        int most = modelCost switch
        {
            > ModelCost.Large => 3,
            > ModelCost.Medium => 5,
            _ => 8,
        };
        return target == Target.Density ? most / 2 : most;
    }

    private List<Recipe> DeriveValid(int most)
    {
        long start = study.Model.Graph.Count;
        List<Recipe> valid = [];
        foreach (Recipe recipe in candidates.For(target, () => valid.Count > 0))
        {
            long mostNodes = valid.Count == 0 ? 3 * attempts.Budget : attempts.Budget / 2;
            if (study.Model.Graph.Count - start >= mostNodes)
            {
                break;
            }

            if (!attempts.Derive(recipe))
            {
                continue;
            }

            // Different routes often reach the same formula.
            if (!valid.Exists(other => other.For(target).Value == recipe.For(target).Value))
            {
                valid.Add(recipe);
            }

            if (valid.Count == most || !recipe.For(target).IsRandom)
            {
                break;
            }
        }

        return valid;
    }

    private void PilotCheapestFirst(IEnumerable<Recipe> recipes)
    {
        (Recipe Recipe, long Cost)[] priced = [.. recipes.Select(recipe => (recipe, attempts.Cost(recipe)))];
        foreach ((Recipe recipe, long cost) in priced.OrderBy(pair => pair.Cost))
        {
            if (contenders.Exists(other => other.IsExact))
            {
                attempts.PassOver(recipe.Name, "valid, but another leaves no randomness");
            }
            else if (contenders.Exists(other => !other.IsDistrusted && cost > CostliestRatio * (other.Cost + SlightCost)))
            {
                attempts.PassOver(recipe.Name, "valid, but far costlier than another");
            }
            else if (Pilot(recipe, cost) is { } contender)
            {
                contenders.Add(contender);
            }
        }
    }

    /// <summary>
    /// On a huge model, compiling a candidate costs a good part of the run, so the first with well-spread terms will do.
    /// </summary>
    private void PilotUntilSound()
    {
        foreach (Recipe recipe in candidates.For(target, () => contenders.Count > 0).Take(MostHugeCandidates))
        {
            if (attempts.Derive(recipe) && Pilot(recipe, attempts.Cost(recipe)) is { } contender)
            {
                contenders.Add(contender);
                if (contenders.Count == MostHugeContenders || contender.IsWellSpread)
                {
                    return;
                }
            }
        }
    }

    private Contender? Pilot(Recipe recipe, long cost) =>
        attempts.Run(recipe, () => new Contender(recipe, question.Compute(study.Pilot, recipe, pilotRows), cost, study.Model));
}
