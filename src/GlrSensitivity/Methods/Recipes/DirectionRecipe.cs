using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary>
/// Integrates out a unit direction d among the normal inputs z. With a new standard normal s, z + d · (s − d·z) has the
/// same law as z, and s carries most of the output's variance.
/// </summary>
internal sealed class DirectionRecipe : ConditionalRecipe
{
    private readonly IReadOnlyDictionary<int, double> direction;
    private readonly Node score;
    private readonly Dictionary<Node, Node> turned;
    private readonly Dependence dependence;

    /// <param name="derivation">The model.</param>
    /// <param name="direction">d, by the index of each input's coordinate.</param>
    public DirectionRecipe(Derivation derivation, IReadOnlyDictionary<int, double> direction)
        : base(derivation, [derivation.Graph.NewCoordinate()])
    {
        Graph graph = derivation.Graph;
        (double D, Node Z)[] parts = [.. direction.Select(part => (part.Value, NormalQuantile(graph.Sources[part.Key])))];
        Node along = Linear(graph, parts);
        this.direction = direction;
        score = NormalQuantile(Coordinates[0]);
        turned = parts.ToDictionary(part => part.Z, part => part.Z - (part.D * along) + (part.D * score));
        dependence = new Dependence(Coordinates);
    }

    public override string Subject
    {
        get
        {
            string normals = Derivation.Model.NamesOf(direction.Keys.Select(input => Derivation.Graph.Sources[input]), most: 3);
            return $"the direction in which the normal inputs {normals} move the output most";
        }
    }

    public override Node Rewrite(Node node) => Separation.Collect(node.Replace(turned), dependence, score);

    public override SamplingMeasure Remaining(SamplingMeasure measure) => measure.Across(direction);
}
