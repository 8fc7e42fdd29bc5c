using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Estimation;

/// <summary>Which way a model's conditions, maxima and minima usually go, and how far each is from going the other way.</summary>
internal sealed class BranchSurvey
{
    private const int Probes = 512;

    /// <summary>A side that is taken less often than this is rare.</summary>
    private const double Seldom = 0.1;

    private const int MostSets = 16;
    private const int LargestSet = 6;

    private readonly Node output;
    private readonly List<Node> cone;

    /// <summary>For each lopsided branch: whether its second side is the usual one, and its margin.</summary>
    private readonly OrderedDictionary<Node, Branch> lopsided = [];

    public BranchSurvey(ScoreSpace space)
    {
        output = space.Output;
        cone = Cone.Random(output);
        Node[] branches = [.. cone.Where(node => Level(node) is { } level && level.Has(Traits.Varies) && !IsClamp(node))];
        Node[] levels = Array.ConvertAll(branches, branch => Level(branch)!);
        double[][] seen = branches.Length == 0 ? [] : space.Evaluate(space.Compile(levels), space.Draw(Probes));
        foreach ((Node branch, Node level, double[] all) in branches.Zip(levels, seen))
        {
            double[] values = Array.FindAll(all, double.IsFinite);
            double share = (double)values.Count(value => value > 0) / values.Length, mean = values.DefaultIfEmpty().Average();
            double spread = Math.Sqrt(values.Select(value => (value - mean) * (value - mean)).DefaultIfEmpty().Average());
            if (Math.Min(share, 1 - share) < Seldom)
            {
                double unit = (share > 0.5 ? -1 : 1) / (spread > 0 ? spread : 1);
                lopsided[branch] = new Branch(branch, share > 0.5, unit * level, Math.Min(share, 1 - share), -unit * mean);
            }
        }
    }

    public IEnumerable<Branch> Lopsided => lopsided.Values;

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
    /// The smallest sets of lopsided comparisons that must all turn for a condition made of And and Or to turn, if that takes
    /// more than one. The nearest come first.
    /// </summary>
    public IEnumerable<Branch[]> Conjunctions()
    {
        static double Remoteness(Branch[] set) => set.Sum(branch => branch.Distance * branch.Distance);
        var turning = new Dictionary<Node, (bool Usually, Branch[][] Sets)>();
        foreach (Node node in cone)
        {
            (bool Usually, Branch[][] Sets)[] parts = [.. node.Arguments.Where(turning.ContainsKey).Select(argument => turning[argument])];
            (bool Usually, Branch[][] Sets)[] failing = Array.FindAll(parts, part => !part.Usually);
            if (node.Op == Op.Less && lopsided.TryGetValue(node, out Branch? branch))
            {
                turning[node] = (branch.UsuallySecond, [[branch]]);
            }
            else if (node.Op == Op.Not && parts is [var only])
            {
                turning[node] = (!only.Usually, only.Sets);
            }
            else if (node.Op == Op.And && (failing.Length > 0 || parts.Length == 2))
            {
                IEnumerable<Branch[]> sets = failing switch
                {
                    [] => parts.SelectMany(part => part.Sets),
                    [var one] => one.Sets,
                    _ => failing[0].Sets.SelectMany(_ => failing[1].Sets, (first, second) => first.Union(second).ToArray()),
                };
                turning[node] = (failing.Length == 0, [.. sets.Where(set => set.Length <= LargestSet).OrderBy(Remoteness).Take(MostSets)]);
            }
        }

        IEnumerable<Node> used = cone.Where(node => node.Op is not (Op.And or Op.Not)).SelectMany(node => node.Arguments).Append(output);
        return used.Where(turning.ContainsKey).Distinct().SelectMany(condition => turning[condition].Sets).Where(set => set.Length > 1).OrderBy(Remoteness);
    }

    /// <summary>Positive where a comparison holds, or where a maximum or minimum takes its second argument.</summary>
    private static Node? Level(Node node) => node.Op switch
    {
        Op.Less or Op.Seam or Op.Max => node.B - node.A,
        Op.Min => node.A - node.B,
        _ => null,
    };

    /// <summary>Whether a branch only belongs to the way that a coordinate is made from its score.</summary>
    private static bool IsClamp(Node node) => node.A.Op == Op.Data && node.Op == Op.Seam || Methods.Coordinates.IsClamp(node);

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

        return Array.Exists(parts, part => part is null)
            ? null
            : new(graph.Make(node.Op, Array.ConvertAll(parts, part => part!.Value), node.Index, node.Payload), Either(parts));
    }

    /// <param name="Node">The comparison, maximum or minimum.</param>
    /// <param name="UsuallySecond">Whether it usually holds, or takes its second argument.</param>
    /// <param name="Margin">Positive where it goes the unusual way, in units of its own standard deviation.</param>
    /// <param name="Share">How often that was seen.</param>
    /// <param name="Distance">How far below zero the margin is on average.</param>
    public sealed record Branch(Node Node, bool UsuallySecond, Node Margin, double Share, double Distance);

    private sealed record Rest(Node Value, Node? Margin);
}
