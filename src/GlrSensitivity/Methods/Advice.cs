using GlrSensitivity.Graphs;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Methods;

/// <summary>Finds a choice that works, to offer when a user's is refused. Each is derived before it is offered.</summary>
internal static class Advice
{
    public static ModelException Refuse(string method, RefusalException refusal, string? alternative) => new(
        $"{char.ToUpperInvariant(method[0])}{method[1..]} cannot be used on this model: {refusal.Message}. "
        + (alternative is null ? "Use AutomaticMethod, the default." : $"Use {alternative}, or AutomaticMethod, the default."));

    public static string? ForSmoother(Derivation derivation, params Target[] targets) =>
        Smoother(derivation, targets, smoother => new NamedConditionalRecipe(derivation, smoother, false));

    public static string? ForWeights(Derivation derivation, GlrChoice refused, bool withSmoother, params Target[] targets)
    {
        foreach (string[] names in Choices(derivation).Prepend(refused.Inputs.Names))
        {
            IWeightBuilder[] builders = [new GlrWeightBuilder(names), new UniformGlrWeightBuilder(names)];
            if (Array.Find(builders, builder => Works(new GlrRecipe(derivation, builder, null, false, false), targets)) is not { } found)
            {
                continue;
            }

            string weights = Code(found.GetType().Name, names);
            string? pair = withSmoother ? Smoother(derivation, targets, smoother => new GlrRecipe(derivation, found, smoother, false, false)) : null;
            return !withSmoother ? weights : pair is null ? $"{weights} with no smoother" : $"{weights}, alone or with {pair}";
        }

        return null;
    }

    private static string? Smoother(Derivation derivation, Target[] targets, Func<ISmoother, Recipe> recipe) => Choices(derivation)
        .Where(names => Works(recipe(new ConditionalSmoother(names)), targets))
        .Select(names => Code(nameof(ConditionalSmoother), names)).FirstOrDefault();

    private static IEnumerable<string[]> Choices(Derivation derivation)
    {
        TracedModel model = derivation.Model;
        var cuts = new Cuts(model.Y);
        Node[] all = Cone.Coordinates(model.Y);
        return new[] { cuts.Last([]), cuts.First(), all }.Concat(all.Take(8).Select(coordinate => new[] { coordinate }))
            .Where(cut => cut.Length is > 0 and <= 200).Select(cut => Array.ConvertAll(cut, coordinate => model.InputOf(coordinate)!.Name));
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

    private static string Code(string type, string[] names) => $"new {type}({string.Join(", ", names.Select(name => $"\"{Text.Plain(name)}\""))})";
}
