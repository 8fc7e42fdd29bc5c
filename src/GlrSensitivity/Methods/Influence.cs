using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary>How much each input's normal score moves the output near a level, and the direction in which they move it together.</summary>
internal sealed class Influence
{
    private const int FewestSlopes = 8;

    private readonly Derivation derivation;
    private readonly Node[] coordinates;
    private readonly Dictionary<Node, Node> gaussians;
    private readonly Dictionary<Node, (double Mean, double Size)> slopes;

    public Influence(Derivation derivation, double level)
    {
        this.derivation = derivation;
        Node output = derivation.Model.Y;
        List<Node> cone = Cone.Random(output);
        Dictionary<Node, int> uses = Cone.Uses(cone);
        coordinates = Cone.Coordinates(output);
        gaussians = cone.Where(node => node.Op == Op.NormalQuantile && node.A.Op == Op.Coordinate && uses[node.A] == 1).ToDictionary(node => node.A);
        (slopes, int moved) = Measure(output, level, Math.Clamp(200_000 / (coordinates.Length + 1), 64, 1024));

        // An output that is flat almost everywhere, as an option's often is, is driven by its conditions.
        Node[] conditions = [.. cone.Where(node => node.Op == Op.Less && (node.A.Has(Traits.Varies) || node.B.Has(Traits.Varies))).TakeLast(16)];
        conditions = moved < FewestSlopes ? conditions : [];
        slopes = conditions.Length > 0 ? coordinates.ToDictionary(u => u, _ => (0.0, 0.0)) : slopes;
        foreach (Node condition in conditions)
        {
            Dictionary<Node, (double Mean, double Size)> more = Measure(condition.A - condition.B, null, 64).Slopes;
            double norm = Math.Sqrt(more.Values.Sum(slope => slope.Size * slope.Size)), sign = coordinates.Sum(u => more[u].Mean * slopes[u].Mean) < 0 ? -1 : 1;
            slopes = norm > 0 ? coordinates.ToDictionary(u => u, u => (slopes[u].Mean + (sign * more[u].Mean / norm), slopes[u].Size + (more[u].Size / norm))) : slopes;
        }
    }

    /// <summary>The continuous inputs, the most important first.</summary>
    public IEnumerable<Node> Ranked => coordinates.Where(u => derivation.Model.InputOf(u) is { IsDiscrete: false }).OrderByDescending(Of);

    /// <summary>The Gaussian inputs that take part in the direction.</summary>
    public Node[] Gaussians => [.. gaussians.Keys.Where(u => slopes[u].Mean != 0)];

    public double Of(Node coordinate) => slopes[coordinate].Size;

    /// <summary>
    /// Replaces z by z + d · (s − d·z), for the unit direction d and a new standard normal s. The law is the same, and
    /// s carries most of the output's variance.
    /// </summary>
    public (Func<Node, Node> Rewrite, Node[] Coordinates) Rotate()
    {
        Graph graph = derivation.Graph;
        double largest = Gaussians.Max(u => Math.Abs(slopes[u].Mean)), norm = largest * Math.Sqrt(Gaussians.Sum(u => Math.Pow(slopes[u].Mean / largest, 2)));
        (double D, Node Z)[] direction = Array.ConvertAll(Gaussians, u => (slopes[u].Mean / norm, gaussians[u]));
        Node coordinate = graph.NewCoordinate(), along = Linear(graph, direction), s = NormalQuantile(coordinate);
        Dictionary<Node, Node> turned = direction.ToDictionary(part => part.Z, part => part.Z - (part.D * along) + (part.D * s));
        var dependence = new Dependence([coordinate]);
        return (node => Separation.Collect(node.Replace(turned), dependence, s), [coordinate]);
    }

    /// <summary>The mean slope in each coordinate near a level, and how many samples had any.</summary>
    private (Dictionary<Node, (double Mean, double Size)> Slopes, int Moved) Measure(Node root, double? level, int count)
    {
        Node[] gradient = Derivatives.Gradient(root, Array.ConvertAll(coordinates, u => gaussians.GetValueOrDefault(u, u)));
        double[][] columns = derivation.Probe.Evaluate(
            [.. coordinates.Zip(gradient, (u, slope) => gaussians.ContainsKey(u) ? slope : slope * NormalPdf(NormalQuantile(u))), root], count);
        int[] order = [.. Enumerable.Range(0, count).OrderBy(i => columns[^1][i])];
        int window = level is null ? count : count / 8;
        int[] near = order.AsSpan(Math.Clamp((int)((level ?? 0) * count) - (window / 2), 0, count - window), window).ToArray();
        int moved = near.Count(i => columns.SkipLast(1).Any(column => column[i] != 0));
        return (coordinates.Index().ToDictionary(pair => pair.Item, pair =>
        {
            double[] values = Array.ConvertAll(near, i => columns[pair.Index][i] is var slope && double.IsFinite(slope) ? slope : 0);
            return (values.Average(), values.Average(Math.Abs));
        }), moved);
    }
}
