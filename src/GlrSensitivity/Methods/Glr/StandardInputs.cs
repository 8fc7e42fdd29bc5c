using GlrSensitivity.Graphs;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Methods;

/// <summary>The inputs x that GLR differentiates in, each in its standard form, such as the Z of a lognormal.</summary>
internal sealed class StandardInputs
{
    private readonly TracedModel model;
    private readonly Node[] coordinates;

    public StandardInputs(TracedModel model, Node[] coordinates)
    {
        this.model = model;
        this.coordinates = coordinates;
        ILookup<Node, Node> users = Cone.Random(model.Y)
            .SelectMany(node => node.Arguments.Where(argument => argument.Op == Op.Coordinate), (user, u) => (user, u))
            .ToLookup(pair => pair.u, pair => pair.user);
        X = Array.ConvertAll(coordinates, u => StandardForm(u, [.. users[u]]));
        Laws = Array.ConvertAll(X, node => Law.OfQuantile(node) ?? Law.Uniform(model.Graph));
        Held = [.. X];

        var dependence = new Dependence(coordinates);
        int entangled = Array.FindIndex(Laws, law => dependence.On(law.A) || dependence.On(law.B));
        if (entangled >= 0)
        {
            throw new RefusalException($"the shape of {Names(entangled)} depends on another of the chosen inputs");
        }
    }

    public Node[] X { get; }

    public Law[] Laws { get; }

    /// <summary>The same nodes as a set: what stays still while θ moves.</summary>
    public HashSet<Node> Held { get; }

    /// <summary>The names of the inputs at these positions, as messages show them.</summary>
    public string Names(params IEnumerable<int> inputs) => model.NamesOf(inputs.Select(i => coordinates[i]));

    /// <summary>F⁻¹(u), where nothing else uses the coordinate u; otherwise u itself.</summary>
    private static Node StandardForm(Node u, Node[] users) =>
        users is [Node only] && Law.OfQuantile(only) is not null && only.A == u ? only : u;
}
