using GlrSensitivity.Graphs;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Methods;

/// <summary>The estimators that the automatic method considers, the most promising first. Any may yet be refused.</summary>
internal sealed class Candidates(Derivation derivation, double level)
{
    private const int MostSingles = 4;
    private const int LargeNetwork = 40;
    private const int MostGlrInputs = 12;

    /// <summary>Inputs with less than this share of the strongest one's influence barely move the output.</summary>
    private const double SlightShare = 0.1;

    private readonly TracedModel model = derivation.Model;
    private readonly Dictionary<string, Recipe> made = [];
    private Influence? influence;
    private List<Node[]>? sets;

    /// <summary>For a CDF, it solves for an input at the threshold: what is left when nothing can be integrated out.</summary>
    public Recipe Unsmoothed { get; } = new PathwiseRecipe(derivation, JumpRule.All);

    private Influence Influence => influence ??= new Influence(derivation, level);

    /// <param name="target">What is to be estimated.</param>
    /// <param name="found">Whether one is valid already, so that inputs which barely move the output need not be tried.</param>
    public IEnumerable<Recipe> For(Target target, Func<bool>? found = null)
    {
        // A pathwise derivative needs no smoothing for these, and nothing can smooth an output that takes few values.
        if (target is Target.Excess or Target.Mean || !model.Y.Has(Traits.Varies))
        {
            yield return Unsmoothed;
        }

        if (!model.Y.Has(Traits.Random) || (target == Target.Mean && Discontinuities.Find([model.Y], seams: false).Count == 0))
        {
            yield break;
        }

        foreach (Recipe recipe in Smoothings(found ?? (() => false)))
        {
            yield return recipe;
        }
    }

    /// <summary>For a small network, each smoothing again with GLR weights on its first activities.</summary>
    public IEnumerable<Recipe> Complements(IEnumerable<Recipe> valid)
    {
        bool suitsGlr = model.Theta.Length > 0
            && model.Y.Has(Traits.Piecewise)
            && Cone.Coordinates(model.Y).Length <= MostGlrInputs;
        Node[] first = suitsGlr ? new Cuts(model.Y).First() : [];
        return valid.OfType<ConditionalRecipe>()
            .Where(recipe => first.Length > 1 && !first.Intersect(recipe.Choice.Coordinates).Any())
            .Select(recipe => new ScoredRecipe(derivation, recipe, first));
    }

    private static string Key(Node[] set) => string.Join(",", set.Select(node => node.Index));

    private IEnumerable<Recipe> Smoothings(Func<bool> found)
    {
        // On a large network only its natural cuts give formulas that grow in proportion to it.
        if (IsLargeNetwork())
        {
            var cuts = new Cuts(model.Y);
            Node[][] natural = [cuts.Last([]), cuts.First()];
            foreach (Node[] set in natural.Where(set => set.Length > 0))
            {
                yield return Integrating(set);
            }

            if (found())
            {
                yield break;
            }
        }

        if (Influence.Gaussians.Length > 1)
        {
            string normals = model.NamesOf(Influence.Gaussians, most: 3);
            string name = $"the direction in which the normal inputs {normals} move the output most";
            yield return Once("direction", () => new ConditionalRecipe(derivation, name, Influence.Rotate));
        }

        double slight = SlightShare * Influence.Ranked.Select(Influence.Of).FirstOrDefault();
        sets ??= Sets();
        foreach (Node[] set in sets)
        {
            if (set.Sum(Influence.Of) >= slight || !found())
            {
                yield return Integrating(set);
            }
        }
    }

    private bool IsLargeNetwork() =>
        model.Y.Has(Traits.Piecewise) && Cone.Random(model.Y).Count(node => node.Op is Op.Max or Op.Min) > LargeNetwork;

    private Recipe Integrating(Node[] set) =>
        Once(Key(set), () => new ConditionalRecipe(derivation, model.NamesOf(set), () => (node => node, set)));

    private Recipe Once(string key, Func<Recipe> make)
    {
        if (!made.TryGetValue(key, out Recipe? recipe))
        {
            recipe = make();
            made[key] = recipe;
        }

        return recipe;
    }

    private List<Node[]> Sets()
    {
        var cuts = new Cuts(model.Y);
        Node[] last = cuts.Last([]);
        Node[] second = cuts.Last([.. last]);
        Node[] third = cuts.Last([.. last, .. second]);

        // Where shared terms defeat the search for a cut, the input declared last usually has the least built on it.
        Node[] newest = last.Length > 0 ? last : [.. Influence.Ranked.OrderBy(coordinate => coordinate.Id).TakeLast(1)];
        IEnumerable<Node[]> singles = Influence.Ranked.Take(MostSingles).Select(coordinate => new[] { coordinate });
        Node[][] all = [cuts.Heaviest(Influence.Of), newest, cuts.First(), second, third, .. singles];
        return [.. all.Where(set => set.Length > 0).DistinctBy(Key)];
    }
}
