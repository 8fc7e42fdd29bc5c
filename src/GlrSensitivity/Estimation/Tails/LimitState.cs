using GlrSensitivity.Execution;
using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Estimation;

/// <summary>
/// One tail of the output as the event {depth &gt; threshold}, in normal scores. Route 0 is that event itself. Each further
/// route is a way into it that a search might pass by: one branch of a maximum or minimum, or one side of a condition.
/// </summary>
internal sealed class LimitState
{
    private const int MostBranches = 96;
    private const int MostFromOneTree = 24;

    /// <summary>In a model of more conditions than this, only the rare ones are followed, as regimes.</summary>
    private const int MostConditions = 8;

    // On one side of a condition both the event and that side must hold. These are the numbers of the two, as sides.
    private const int EventSide = -1;
    private const int ConditionSide = -2;

    private readonly PointEvaluator excess;
    private readonly Lazy<List<Regime>> regimes;
    private readonly List<Fork> forks = [];

    /// <summary>What the gradients are taken of.</summary>
    private readonly Node guide;

    /// <param name="space">The model.</param>
    /// <param name="subject">Its output, or another function of the scores.</param>
    /// <param name="sign">1 for the upper tail, and −1 for the lower.</param>
    /// <param name="plateau">A value at which the output usually rests, with <see cref="BranchSurvey.Escape"/>.</param>
    /// <param name="regimes">Finds the model's rare states.</param>
    public LimitState(ScoreSpace space, Node subject, int sign, (double Value, Node Escape)? plateau, Lazy<List<Regime>> regimes)
    {
        (Space, Sign, this.regimes) = (space, sign, regimes);
        Floor = sign * plateau?.Value ?? double.NegativeInfinity;
        (Node output, Node margin, ConditionRoutes) = ForceConditions(space, subject);
        (Node[] routed, Routes) = ForceBranches([output], first: 1 + ConditionRoutes);

        // On a plateau the depth goes on falling, so that particles can climb toward its edge.
        (Node depth, guide) = (sign * routed[0], sign * routed[0]);
        if (plateau is var (value, escape))
        {
            depth += Gate(Equal(routed[0], space.Graph.Constant(value)), Min(escape, 0));
            guide += escape;
        }

        HasGradient = guide.Has(Traits.Varies);
        Node isHeld = Seam(space.Graph.Zero, space.Route) & !Seam(space.Graph.Constant(ConditionRoutes), space.Route);
        Node decides = Is(space.Side, 0) & Seam(margin, depth - space.Threshold);
        Node onCondition = ConditionRoutes == 0 ? space.Graph.Zero : isHeld & !(!Is(space.Side, ConditionSide) & !decides);
        (excess, guide) = (space.Compile([Select(onCondition, margin, depth - space.Threshold)]), Select(onCondition, margin, guide));
    }

    /// <summary>Other events, in which route k is that margin k − 1 is positive. The branches within them are only taken as sides.</summary>
    public LimitState(ScoreSpace space, Node[] margins)
    {
        (Space, Sign, regimes, Floor, Routes) = (space, 1, new([]), double.NegativeInfinity, 1 + margins.Length);
        guide = Sum(space.Graph, ForceBranches(margins, first: Routes).Forced.Select((margin, k) => Gate(Is(space.Route, k + 1), margin)));
        (excess, HasGradient) = (space.Compile([guide]), guide.Has(Traits.Varies));
    }

    public ScoreSpace Space { get; }

    public int Sign { get; }

    /// <summary>The depth of the plateau. Lesser ones stand for it.</summary>
    public double Floor { get; }

    public int Routes { get; }

    /// <summary>Whether the output has more branches than there are routes.</summary>
    public bool HasUnlistedBranches { get; private set; }

    /// <summary>Routes 1 to this are the sides of conditions.</summary>
    public int ConditionRoutes { get; }

    public bool HasGradient { get; }

    public List<Regime> Regimes => regimes.Value;

    /// <summary>See <see cref="Switches.Effects"/>.</summary>
    public double[] SwitchEffects => field ??= Switches.Effects(this, [.. Switches.Listed(this).Select(one => (one.Position, one.Input.Edge + one.Input.Side))]);

    public double[] DependentEffects => field ??= Space.Dependent.Effects(this);

    /// <summary>See <see cref="Estimation.Gates.Find"/>.</summary>
    public Methods.SamplingMeasure.Gate?[] Gates => field ??= Estimation.Gates.Find(this);

    private PointEvaluator Gradient => field ??= Space.Compile(Derivatives.Gradient(guide, Space.Scores));

    /// <summary>For each fork: positive where the event needs all its branches at once, as a minimum's upper tail does.</summary>
    private PointEvaluator NeedsAll => field ??= Space.Compile([.. forks.Select(fork => (fork.IsMinimum ? 1 : -1) * Derivatives.Gradient(guide, [fork.Value])[0])]);

    /// <summary>depth − threshold: positive inside the event, and NaN where the model is undefined.</summary>
    public double[] Excess(int count, PointEvaluator.Source points, double threshold) => excess.Run(count, points, threshold)[0];

    public double[] Excess(Cloud cloud, double threshold) => Space.Evaluate(excess, cloud, threshold)[0];

    /// <summary>−∞ where the model is undefined.</summary>
    public double[] Depths(Cloud cloud) =>
        Array.ConvertAll(Excess(cloud, 0), depth => double.IsFinite(depth) ? depth : double.NegativeInfinity);

    public Cloud Gradients(Cloud cloud) => new(Space.Evaluate(Gradient, cloud), cloud.Count);

    /// <summary>
    /// At each point, on its route, the conditions that the event needs: the one that decides there, and then each branch of
    /// a maximum or minimum that must pass the threshold with it.
    /// </summary>
    public List<Tangent>[] Tangents(Cloud points, double threshold, int[] routes)
    {
        (int Point, int Side)[] all = [.. Sides(points, threshold, routes)];
        int[] of = Array.ConvertAll(all, one => one.Point);
        Cloud copies = points.Only(of);
        double[][] At(PointEvaluator function) => Space.Evaluate(function, copies, threshold, routes.Pick(of), Array.ConvertAll(all, one => one.Side));
        (double[] excesses, Cloud slopes) = (At(excess)[0], new Cloud(At(Gradient), all.Length));
        return [.. Enumerable.Range(0, all.Length).GroupBy(k => of[k], k => new Tangent(slopes.Point(k), excesses[k])).Select(group => group.ToList())];
    }

    /// <summary>For each point at which the event needs several things at once: the routes by which any of them can be met.</summary>
    public IEnumerable<(int Point, int Route)> Alternatives(Cloud points)
    {
        (int Point, int Side)[] all = [.. Sides(points, threshold: 0, new int[points.Count]).Where(one => one.Side > 0)];
        if (all.Length == 0)
        {
            return [];
        }

        // The outermost choice is held, or a point that loses its footing would make for another of that choice's branches.
        double[][] needs = Space.Evaluate(NeedsAll, points.Only([.. all.Select(one => one.Point)]), 0, null, [.. all.Select(one => one.Side)]);
        Fork top = forks[^1];
        double[][] tops = [.. top.Routes.Select(route => Space.Evaluate(excess, points, 0, [.. Enumerable.Repeat(route, points.Count)])[0])];
        int Held(int point, int j) => needs[^1][j] < 0 ? top.First + Enumerable.Range(0, top.Count).MaxBy(k => tops[k][point]) : 0;
        return all.SelectMany((one, j) => forks.SkipLast(1).Where((fork, k) => fork.Count > 1 && needs[k][j] < 0)
            .SelectMany(fork => fork.Routes, (_, route) => (one.Point, ScoreSpace.Within(Held(one.Point, j), route)))).Distinct();
    }

    private static Node Is(Node column, int number) => Equal(column, column.Graph.Constant(number));

    /// <summary>The output, in which each of the first routes holds a condition true or false; how far that is so; and their number.</summary>
    private static (Node Output, Node Margin, int Routes) ForceConditions(ScoreSpace space, Node output)
    {
        List<Node> cone = Cone.Random(output);
        List<Node> conditions = cone.FindAll(node => node.Op == Op.Less && Methods.Discontinuities.EitherSideHas(node, Traits.Varies));
        if (conditions.Count is 0 or > MostConditions)
        {
            return (output, space.Graph.Zero, 0);
        }

        Node Holds(Node condition, bool truth) => Is(space.Route, (2 * conditions.IndexOf(condition)) + (truth ? 1 : 2));
        Dictionary<Node, Node> copies = Rewriting.Map(cone, (node, copy) => conditions.Contains(node) ? !(!Holds(node, true) & !(copy & !Holds(node, false))) : copy);
        Node margin = Sum(space.Graph, conditions.Select(one => Gate(Holds(one, true), one.B - one.A) + Gate(Holds(one, false), one.A - one.B)));
        return (copies[output], margin, 2 * conditions.Count);
    }

    /// <summary>For each point on its route: side 0, and each of the things that must hold together there.</summary>
    private IEnumerable<(int Point, int Side)> Sides(Cloud points, double threshold, int[] routes)
    {
        double[][] needs = forks.Count == 0 ? [] : Space.Evaluate(NeedsAll, points, threshold, routes);
        IEnumerable<int> Of(int j) => forks.Where((_, k) => needs[k][j] > 0).SelectMany(fork => fork.Routes)
            .Concat(routes[j] > 0 && routes[j] <= ConditionRoutes ? [EventSide, ConditionSide] : []).Prepend(0);
        return Enumerable.Range(0, points.Count).SelectMany(Of, (j, side) => (j, side));
    }

    /// <summary>Expressions in which a route, and a side, each replace one of the outermost maxima or minima by one of its branches.</summary>
    private (Node[] Forced, int Next) ForceBranches(Node[] roots, int first)
    {
        ScoreSpace space = Space;
        List<Node> cone = Cone.Random(roots);
        Dictionary<Node, int> uses = Cone.Uses(cone);
        HashSet<Node> inner = [];
        var forced = new Dictionary<Node, (int First, Node[] Branches)>();
        int next = first;
        foreach (Node tree in Enumerable.Reverse(cone).Where(node => node.Op is Op.Max or Op.Min or Op.Abs))
        {
            bool isFork = !inner.Contains(tree) && !Methods.Coordinates.IsClamp(tree);
            HasUnlistedBranches |= isFork && next - first >= MostBranches;
            if (!isFork || next - first >= MostBranches)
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
            HasUnlistedBranches |= stride > 1;
        }

        var copies = new Dictionary<Node, Node>();
        foreach (Node node in cone)
        {
            Node copy = Rewriting.Rebuild(node, copies);
            if (forced.TryGetValue(node, out (int First, Node[] Branches) tree))
            {
                forks.Add(new Fork(copy, node.Op == Op.Min, tree.First, tree.Branches.Length));
                foreach ((int k, Node branch) in tree.Branches.Index())
                {
                    int number = tree.First + k;
                    Node taken = copies.TryGetValue(branch, out Node? made) ? made : Rewriting.Rebuild(branch, copies);
                    copy = Select(!(!Is(space.Route, number) & !Is(space.Outer, number) & !Is(space.Side, number)), taken, copy);
                }
            }

            copies[node] = copy;
        }

        return (Array.ConvertAll(roots, root => copies.GetValueOrDefault(root, root)), next);
    }

    /// <summary>A condition's gradient at a point, by how much it holds there, and if it is known, how far it could give way.</summary>
    public readonly record struct Tangent(double[] Gradient, double Excess, double Slack = double.PositiveInfinity);

    /// <summary>A maximum or minimum, whose branches are so many routes from the first.</summary>
    private sealed record Fork(Node Value, bool IsMinimum, int First, int Count)
    {
        public IEnumerable<int> Routes => Enumerable.Range(First, Count);
    }
}
