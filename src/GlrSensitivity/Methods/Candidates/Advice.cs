using GlrSensitivity.Graphs;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Methods;

/// <summary>Finds a choice that works, to offer when a user's is refused. Each is derived before it is offered.</summary>
internal static class Advice
{
    private const int MostSingles = 8;
    private const int MostNames = 200;

    public static ModelException Refuse(string method, RefusalException refusal, string? alternative)
    {
        string subject = char.ToUpperInvariant(method[0]) + method[1..];
        string remedy = alternative is null ? "AutomaticMethod" : $"{alternative}, or AutomaticMethod";
        return new($"{subject} cannot be used on this model: {refusal.Message}. Use {remedy}, the default.");
    }

    /// <summary>Runs a step of a named method, turning its refusal into the error that the user sees.</summary>
    public static T Explained<T>(Recipe recipe, Target target, Func<T> run)
    {
        try
        {
            return run();
        }
        catch (RefusalException refusal)
        {
            Target[] targets = recipe.SolvesQuantile ? [target, Target.Cdf] : [target];
            throw Refuse(recipe.Name, refusal, recipe switch
            {
                NamedConditionalRecipe => ForSmoother(recipe.Derivation, targets),
                GlrRecipe { Choice: { } choice } glr => ForWeights(recipe.Derivation, choice, glr.IsSmoothed, targets),
                _ => null,
            });
        }
    }

    /// <summary>A built-in builder's terms, for a user who calls it from a part of their own.</summary>
    public static IReadOnlyList<GlrTerm> TermsOf(GlrChoice choice, TracedModel model)
    {
        var derivation = new Derivation(model);
        try
        {
            return choice.Build(derivation);
        }
        catch (RefusalException refusal)
        {
            throw Refuse(choice.ToString(), refusal, ForWeights(derivation, choice, withSmoother: false, Target.Cdf));
        }
    }

    public static string? ForSmoother(Derivation derivation, params Target[] targets) =>
        Smoother(derivation, targets, smoother => new NamedConditionalRecipe(derivation, smoother, false));

    private static string? ForWeights(Derivation derivation, GlrChoice refused, bool withSmoother, params Target[] targets)
    {
        Recipe Glr(IWeightBuilder builder, ISmoother? smoother) =>
            new GlrRecipe(derivation, builder, smoother, centered: false, smoothQuantile: false);

        foreach (string[] names in Choices(derivation).Prepend(refused.Inputs.Names))
        {
            IWeightBuilder[] builders = [new GlrWeightBuilder(names), new UniformGlrWeightBuilder(names)];
            if (Array.Find(builders, builder => Works(Glr(builder, null), targets)) is not { } found)
            {
                continue;
            }

            string weights = Code(found.GetType().Name, names);
            if (!withSmoother)
            {
                return weights;
            }

            string? pair = Smoother(derivation, targets, smoother => Glr(found, smoother));
            return pair is null ? $"{weights} with no smoother" : $"{weights}, alone or with {pair}";
        }

        return null;
    }

    private static string? Smoother(Derivation derivation, Target[] targets, Func<ISmoother, Recipe> recipe)
    {
        string[]? found = Choices(derivation).FirstOrDefault(names => Works(recipe(new ConditionalSmoother(names)), targets));
        return found is null ? null : Code(nameof(ConditionalSmoother), found);
    }

    private static IEnumerable<string[]> Choices(Derivation derivation)
    {
        TracedModel model = derivation.Model;
        var cuts = new Cuts(model.Y);
        Node[] all = Cone.Coordinates(model.Y);
        Node[][] sets = [cuts.Last([]), cuts.First(), all, .. all.Take(MostSingles).Select(coordinate => new[] { coordinate })];
        return sets
            .Where(set => set.Length is > 0 and <= MostNames)
            .Select(set => Array.ConvertAll(set, coordinate => model.InputOf(coordinate)!.Name));
    }

    private static bool Works(Recipe recipe, Target[] targets)
    {
        try
        {
            return Array.TrueForAll(targets, target => recipe.For(target) is not null);
        }
        catch (RefusalException)
        {
            return false;
        }
    }

    private static string Code(string type, string[] names)
    {
        IEnumerable<string> quoted = names.Select(name => $"\"{Text.Plain(name)}\"");
        return $"new {type}({string.Join(", ", quoted)})";
    }
}
