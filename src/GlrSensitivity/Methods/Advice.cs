using GlrSensitivity.Graphs;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Methods;

/// <summary>Finds a choice that works, to offer when a user's is refused. Each is derived before it is offered.</summary>
internal static class Advice
{
    public static ModelException Refuse(string method, RefusalException refusal, string? alternative) => new(
        $"{char.ToUpperInvariant(method[0])}{method[1..]} cannot be used on this model: {refusal.Message}. "
        + (alternative is null ? "Use AutomaticMethod, the default." : $"Use {alternative}, or AutomaticMethod, the default."));

    public static string? Both(string? weights, string? smoother) => weights is null || smoother is null ? weights : $"{weights}, alone or with {smoother}";

    public static string? ForSmoother(Derivation derivation, Target target = Target.Cdf) => Choices(derivation)
        .Where(names => Works(new NamedConditionalRecipe(derivation, new ConditionalSmoother(names), false), target))
        .Select(names => Code(nameof(ConditionalSmoother), names)).FirstOrDefault();

    public static string? ForWeights(Derivation derivation, GlrChoice refused, Target target = Target.Cdf) => Choices(derivation).Prepend(refused.Inputs.Names)
        .SelectMany(names => new IWeightBuilder[] { new GlrWeightBuilder(names), new UniformGlrWeightBuilder(names) }, (names, builder) => (names, builder))
        .Where(choice => Works(new GlrRecipe(derivation, choice.builder, null, false, false), target))
        .Select(choice => Code(choice.builder.GetType().Name, choice.names)).FirstOrDefault();

    private static IEnumerable<string[]> Choices(Derivation derivation)
    {
        TracedModel model = derivation.Model;
        var cuts = new Cuts(model.Y);
        Node[] all = Cone.Coordinates(model.Y);
        return new[] { cuts.Last([]), cuts.First(), all }.Concat(all.Take(8).Select(coordinate => new[] { coordinate }))
            .Where(cut => cut.Length is > 0 and <= 200).Select(cut => Array.ConvertAll(cut, coordinate => model.InputOf(coordinate)!.Name));
    }

    private static bool Works(Recipe recipe, Target target)
    {
        try
        {
            return recipe.For(target) is not null;
        }
        catch (RefusalException)
        {
            return false;
        }
    }

    private static string Code(string type, string[] names) => $"new {type}({string.Join(", ", names.Select(name => $"\"{Text.Plain(name)}\""))})";
}
