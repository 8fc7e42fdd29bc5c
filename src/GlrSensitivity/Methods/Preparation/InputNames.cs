using GlrSensitivity.Graphs;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Methods;

/// <summary>The inputs that a user chose for a weight builder or a smoother.</summary>
internal sealed class InputNames
{
    private readonly string[] names;

    public InputNames(string[] inputs)
    {
        ArgumentNullException.ThrowIfNull(inputs);
        names = [.. inputs];
        if (names.Length == 0 || Array.Exists(names, string.IsNullOrWhiteSpace) || names.Distinct().Count() < names.Length)
        {
            string given = Text.Names(names.Select(name => name ?? ""));
            throw new ArgumentException(
                $"The inputs named are {given}. Name at least one input, and each one once.", nameof(inputs));
        }
    }

    public string[] Names => names;

    /// <summary>The inputs' coordinates, refusing those that cannot move the output.</summary>
    public Node[] In(TracedModel model)
    {
        RandomInput[] inputs = Array.ConvertAll(names, model.Find);
        HashSet<Node> used = [.. Cone.Coordinates(model.Y)];
        if (Array.Find(inputs, input => !used.Contains(input.Coordinate)) is { } idle)
        {
            throw new RefusalException($"the output does not depend on {Text.Name(idle.Name)}");
        }

        if (Array.Find(inputs, input => input.IsDiscrete) is { } discrete)
        {
            throw new RefusalException($"{Text.Name(discrete.Name)} is discrete, so it has no density");
        }

        return Array.ConvertAll(inputs, input => input.Coordinate);
    }

    public override string ToString() => Text.Names(names);
}
