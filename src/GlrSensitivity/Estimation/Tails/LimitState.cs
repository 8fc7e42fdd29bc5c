using GlrSensitivity.Execution;
using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Estimation;

/// <summary>
/// One tail of the output as the event {depth &gt; threshold}, in normal scores. Route 0 is that event itself. Each further
/// route is a way into it that a search might pass by: one branch of a maximum or minimum, or one rare condition.
/// </summary>
internal sealed class LimitState
{
    private const int MostBranches = 24;
    private const int MostFromOneTree = 12;

    private readonly PointEvaluator excess;
    private readonly Lazy<PointEvaluator> gradient;

    /// <param name="space">The model.</param>
    /// <param name="sign">1 for the upper tail, and −1 for the lower.</param>
    /// <param name="plateau">A value at which the output usually rests, with <see cref="BranchSurvey.Escape"/>.</param>
    /// <param name="conditions">The margins of rare conditions.</param>
    public LimitState(ScoreSpace space, int sign, (double Value, Node Escape)? plateau, Node[] conditions)
    {
        Graph graph = space.Graph;
        Space = space;
        Sign = sign;
        Conditions = conditions.Length;
        Floor = sign * plateau?.Value ?? double.NegativeInfinity;
        (Node routed, Routes) = ForceBranches(space, first: 1 + conditions.Length);

        // On a plateau the depth goes on falling, so that particles can climb toward its edge.
        (Node depth, Node guide) = (sign * routed, sign * routed);
        if (plateau is var (value, escape))
        {
            depth += Gate(Equal(routed, graph.Constant(value)), Min(escape, 0));
            guide += escape;
        }

        Node OnRoute(Node own) => conditions.Index().Aggregate(own, (rest, one) => Select(IsRoute(space, one.Index + 1), one.Item, rest));
        excess = space.Compile([OnRoute(depth - space.Threshold)]);
        HasGradient = guide.Has(Traits.Varies) || conditions.Length > 0;
        gradient = new(() => space.Compile(Derivatives.Gradient(OnRoute(guide), space.Scores)));
    }

    public ScoreSpace Space { get; }

    public int Sign { get; }

    /// <summary>The depth of the plateau. Lesser ones stand for it.</summary>
    public double Floor { get; }

    /// <summary>Routes 1 to this are the conditions.</summary>
    public int Conditions { get; }

    public int Routes { get; }

    public bool HasGradient { get; }

    /// <summary>See <see cref="Switches.Effects"/>.</summary>
    public double[] SwitchEffects => field ??= Switches.Effects(this);

    /// <summary>See <see cref="Estimation.Gates.Find"/>.</summary>
    public Methods.SamplingMeasure.Gate?[] Gates => field ??= Estimation.Gates.Find(this);

    /// <summary>depth − threshold: positive inside the event, and NaN where the model is undefined.</summary>
    public double[] Excess(int count, PointEvaluator.Source points, double threshold) => excess.Run(count, points, threshold)[0];

    public double[] Excess(Cloud cloud, double threshold, double[]? routes = null) => Space.Evaluate(excess, cloud, threshold, routes)[0];

    /// <summary>−∞ where the model is undefined.</summary>
    public double[] Depths(Cloud cloud) =>
        Array.ConvertAll(Excess(cloud, 0), depth => double.IsFinite(depth) ? depth : double.NegativeInfinity);

    public Cloud Gradients(Cloud cloud, double[]? routes = null) => new(Space.Evaluate(gradient.Value, cloud, 0, routes), cloud.Count);

    private static Node IsRoute(ScoreSpace space, int route) => Equal(space.Route, space.Graph.Constant(route));

    /// <summary>The output, in which each route replaces one of the outermost maxima or minima by one of its branches.</summary>
    private static (Node Output, int Routes) ForceBranches(ScoreSpace space, int first)
    {
        List<Node> cone = Cone.Random(space.Output);
        Dictionary<Node, int> uses = Cone.Uses(cone);
        HashSet<Node> inner = [];
        var forced = new Dictionary<Node, (int First, Node[] Branches)>();
        int next = first;
        foreach (Node tree in Enumerable.Reverse(cone).Where(node => node.Op is Op.Max or Op.Min or Op.Abs))
        {
            if (next - first >= MostBranches || inner.Contains(tree) || Methods.Coordinates.IsClamp(tree))
            {
                continue;
            }

            List<Node> joints = Cone.Of(tree, node => node == tree || (node.Op == tree.Op && uses[node] == 1));
            inner.UnionWith(joints);
            Node[] all = tree.Op == Op.Abs
                ? [tree.A, -tree.A]
                : [.. joints.SelectMany(joint => joint.Arguments).Where(node => !inner.Contains(node) && node.Has(Traits.Varies))];
            int stride = ((all.Length - 1) / MostFromOneTree) + 1;
            forced[tree] = (next, [.. all.Where((_, k) => k % stride == 0)]);
            next += forced[tree].Branches.Length;
        }

        // A branch keeps its own inner maxima, as only one route is taken at a time.
        Node Routed(Node node, Node copy) => forced.TryGetValue(node, out (int First, Node[] Branches) tree)
            ? tree.Branches.Index().Aggregate(copy, (rest, one) => Select(IsRoute(space, tree.First + one.Index), one.Item, rest))
            : copy;
        return (Rewriting.Map(cone, Routed).GetValueOrDefault(space.Output, space.Output), next);
    }
}
