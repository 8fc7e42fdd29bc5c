using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Estimation;

/// <summary>Which way a model's conditions, maxima and minima usually go, and how far each is from going the other way.</summary>
internal sealed class BranchSurvey
{
    private const int Probes = 512;

    /// <summary>A branch with a side that is taken less often than this is lopsided.</summary>
    private const double Seldom = 0.1;

    /// <summary>The samples of any region meet a side that is taken more often than this.</summary>
    private const double Rare = 0.03;

    private const int MostBranches = 2000;
    private const int MostKinks = 16;

    /// <summary>A count that more comparisons than this read is a loop's, and has no regimes.</summary>
    private const int MostReaders = 8;

    private readonly Node output;
    private readonly List<Node> cone;

    /// <summary>For each lopsided branch: whether its second side is the usual one, and its margin.</summary>
    private readonly OrderedDictionary<Node, Branch> lopsided = [];

    /// <summary>The margins of the counts, staircases and tests of them that all but always take one value.</summary>
    private readonly List<Node> steps = [];

    /// <summary>Those tests, each with the value that it usually takes.</summary>
    private readonly Dictionary<Node, double> tests = [];

    /// <param name="space">The model.</param>
    /// <param name="output">Its output, or another function of the scores.</param>
    /// <param name="all">Whether the branches are wanted however many there are.</param>
    public BranchSurvey(ScoreSpace space, Node output, bool all)
    {
        this.output = output;
        cone = Cone.Random(output);
        Node[] branches = [.. cone.Where(node => Level(node) is { } level && level.Has(Traits.Varies) && !IsClamp(node))];
        branches = all || branches.Length <= MostBranches ? branches : [];
        Dictionary<Node, int> uses = Cone.Uses(cone);
        bool IsTest(Node node) => node.Op == Op.Less && !Level(node)!.Has(Traits.Varies)
            && Array.Exists(node.Arguments, side => side.Has(Traits.Random)) && Array.TrueForAll(node.Arguments, side => side.IsFixed || uses[side] <= MostReaders);
        Node[] stepping = [.. cone.Where(node => node.Rules.Continuity is { Edge: not null } or { Count: not null } || IsTest(node)).Take(MostBranches)];
        Node[] levels = Array.ConvertAll(branches, branch => Level(branch)!);
        double[][] seen = levels.Length + stepping.Length == 0 ? [] : space.Evaluate(space.Compile([.. levels, .. stepping]), space.Draw(Probes));
        foreach ((Node step, double[] values) in stepping.Zip(seen.Skip(levels.Length)))
        {
            double usual = values.Order().ElementAt(Probes / 2);
            if (values.Count(value => value != usual) < Rare * Probes)
            {
                steps.Add(Abs(step - usual) - 0.5);
                tests[step] = usual;
            }
        }

        foreach ((Node branch, Node level, double[] column) in branches.Zip(levels, seen))
        {
            double[] values = Array.FindAll(column, double.IsFinite);
            double share = (double)values.Count(value => value > 0) / values.Length, mean = values.DefaultIfEmpty().Average();
            double spread = Math.Sqrt(values.Select(value => (value - mean) * (value - mean)).DefaultIfEmpty().Average());
            if (Math.Min(share, 1 - share) < Seldom)
            {
                double unit = (share > 0.5 ? -1 : 1) / (spread > 0 ? spread : 1);
                lopsided[branch] = new Branch(branch, share > 0.5, unit * level, Math.Min(share, 1 - share), -unit * mean);
            }
        }
    }

    /// <summary>
    /// For an output that usually rests at one value, a continuous measure of how near it is to leaving: negative there,
    /// and rising toward its edge. Null if the branches show no such plateau.
    /// </summary>
    public Node? Escape()
    {
        // A node is listed if it usually rests at one value. One that always does has no margin.
        var resting = new Dictionary<Node, Rest>();
        Rest? RestOf(Node node) => node.IsFixed ? new Rest(node, null) : resting.GetValueOrDefault(node);
        foreach (Node node in cone.Where(node => node.Arguments.Length > 0))
        {
            if (Rule(node, Array.ConvertAll(node.Arguments, RestOf)) is { } rest)
            {
                resting[node] = rest;
            }
        }

        return RestOf(output)?.Margin;
    }

    /// <summary>
    /// The margin of each way in which a rare branch can turn, or a step be taken: steps and jumps first, and a few kinks.
    /// </summary>
    public IEnumerable<Node> RareMargins()
    {
        ILookup<bool, Branch> jumps = lopsided.Values.Where(branch => branch.Share < Rare)
            .OrderBy(branch => branch.Share).ThenBy(branch => branch.Distance).ToLookup(branch => branch.Node.Op == Op.Less);
        return steps.Concat(jumps[true].SelectMany(Ways)).Concat(jumps[false].Take(MostKinks).Select(branch => branch.Margin));
    }

    /// <summary>A comparison with a maximum or minimum may be turned by any of its branches.</summary>
    private static IEnumerable<Node> Ways(Branch branch)
    {
        (Node low, Node high) = branch.UsuallySecond ? (branch.Node.B, branch.Node.A) : (branch.Node.A, branch.Node.B);
        static IEnumerable<Node> Leaves(Node tree, Op op) => tree.Op == op && !IsClamp(tree)
            ? Cone.Of(tree, node => node.Op == op).SelectMany(joint => joint.Arguments).Where(node => node.Op != op && node.Has(Traits.Varies))
            : tree.Op == Op.Abs && op == Op.Max ? [tree.A, -tree.A] : [tree];
        return Leaves(low, Op.Min).SelectMany(_ => Leaves(high, Op.Max), (below, above) => above - below);
    }

    /// <summary>Positive where a comparison holds, or where a maximum or minimum takes its second argument.</summary>
    private static Node? Level(Node node) => node.Op switch
    {
        Op.Less or Op.Seam or Op.Max => node.B - node.A,
        Op.Min => node.A - node.B,
        _ => null,
    };

    /// <summary>Whether a branch only belongs to the way that a coordinate is made from its score.</summary>
    private static bool IsClamp(Node node) => (node is { Op: Op.Seam, A.Op: Op.Data } && node.B.Is(0)) || Methods.Coordinates.IsClamp(node);

    private static Node? Either(IEnumerable<Rest?> parts) => Fold(Op.Max, parts.Select(part => part?.Margin).OfType<Node>());

    private static Node? Both(IEnumerable<Rest?> parts) => Fold(Op.Min, parts.Select(part => part?.Margin).OfType<Node>());

    private Rest? Rule(Node node, Rest?[] parts)
    {
        Graph graph = node.Graph;
        if (lopsided.TryGetValue(node, out Branch? branch))
        {
            Rest? usual = node.Op is Op.Max or Op.Min
                ? parts[branch.UsuallySecond ? 1 : 0]
                : new(branch.UsuallySecond ? graph.One : graph.Zero, null);
            return usual is null ? null : usual with { Margin = Either([usual, new Rest(usual.Value, branch.Margin)]) };
        }

        if (node.Op == Op.Select)
        {
            (Rest? taken, Rest? other) = parts[0]?.Value.Is(0) == true ? (parts[2], parts[1]) : (parts[1], parts[2]);
            bool alike = taken is not null && taken.Value == other?.Value;
            return parts[0] is null ? (alike ? taken! with { Margin = Either(parts[1..]) } : null)
                : taken is null ? null
                : taken with { Margin = Either([taken, taken with { Margin = alike ? Both([parts[0], other]) : parts[0]!.Margin }]) };
        }

        Rest?[] zeros = Array.FindAll(parts, part => part?.Value.Is(0) == true);
        if (node.Op is Op.And or Op.Multiply or Op.Times && zeros.Length > 0)
        {
            return new(graph.Zero, Both(zeros));
        }

        // A count that wanders still shows how near it is to passing a test.
        return Array.TrueForAll(parts, part => part is not null)
            ? new(graph.Make(node.Op, Array.ConvertAll(parts, part => part!.Value), node.Index, node.Payload), Either(parts))
            : node.Op == Op.Less && tests.TryGetValue(node, out double holds) ? new(graph.Constant(holds), (1 - (2 * holds)) * Level(node)!)
            : null;
    }

    /// <param name="Node">The comparison, maximum or minimum.</param>
    /// <param name="UsuallySecond">Whether it usually holds, or takes its second argument.</param>
    /// <param name="Margin">Positive where it goes the unusual way, in units of its own standard deviation.</param>
    /// <param name="Share">How often that was seen.</param>
    /// <param name="Distance">How far below zero the margin is on average.</param>
    private sealed record Branch(Node Node, bool UsuallySecond, Node Margin, double Share, double Distance);

    private sealed record Rest(Node Value, Node? Margin);
}
