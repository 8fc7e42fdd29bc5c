using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary>Integrates δ(level) out, as the derivative of P(level &lt; τ) at τ = 0.</summary>
internal static class LevelSurface
{
    private const int MostBranches = 12;

    /// <summary>Patches with E[δ(level) · k] = Σ E[(density · k) with the coordinate moved to its place], for any k.</summary>
    public static List<Patch> Of(Derivation derivation, Node level, Node? owner)
    {
        Graph graph = derivation.Graph;
        Node tau = graph.NewVariable();
        var patches = new List<Patch>();
        var queue = new Queue<(Node Factor, Node Condition)>([(graph.One, Less(level, tau))]);
        Node? stronger = Leverage.Stronger(derivation, level, owner is null ? new Cuts(level).Last([]) : [owner]);
        while (queue.TryDequeue(out (Node Factor, Node Condition) next))
        {
            foreach (Region region in ConditionSolver.Solve(derivation, next.Condition, owner, stronger))
            {
                patches.AddRange(MovingFaces(region, next.Factor, tau));

                // A branch that leaves these inputs out has a boundary of its own.
                foreach (Node guard in region.Guards.Where(guard => MovesWith(guard, tau)))
                {
                    queue.Enqueue((Rest(region, next.Factor, without: guard), guard));
                }
            }

            // These inputs suit the first condition only.
            owner = null;
            stronger = null;
        }

        return patches;
    }

    /// <summary>
    /// The patches of one step of a recursion, each solved for the newest input of its branch, at a cost that does not grow
    /// with the steps before. A branch whose boundary is that of an earlier condition is left to that one.
    /// </summary>
    public static List<Patch> ByNewestInput(Derivation derivation, Node level, BoundarySet earlier)
    {
        Graph graph = derivation.Graph;
        Node tau = graph.NewVariable();
        bool IsEarlier(Node guard) => earlier.Contains(Discontinuities.Test(guard), zero: tau);

        var patches = new List<Patch>();
        var queue = new Queue<(Node Factor, Node Condition)>([(graph.One, Less(level, tau))]);
        for (int branches = 1; queue.TryDequeue(out (Node Factor, Node Condition) next); branches++)
        {
            if (branches > MostBranches)
            {
                throw new RefusalException("a condition has too many branches with boundaries of their own");
            }

            List<Region> regions = next.Condition.IsConstant
                ? []
                : new BoxPushback(derivation, [NewestMoving(Discontinuities.Test(next.Condition))]).Expand(next.Condition);
            foreach (Region region in regions)
            {
                patches.AddRange(MovingFaces(region, next.Factor, tau));
                foreach (Node guard in region.Guards.Where(guard => MovesWith(guard, tau) && !IsEarlier(guard)))
                {
                    queue.Enqueue((Rest(region, next.Factor, without: guard), guard));
                }
            }
        }

        return patches;
    }

    /// <summary>Follows the argument with the newest input, among those that have a derivative in the point.</summary>
    private static Node NewestMoving(Node node)
    {
        while (node.Op != Op.Coordinate)
        {
            node = node.Arguments.Where(argument => argument.Has(Traits.Varies)).MaxBy(argument => argument.NewestSource)
                ?? throw new RefusalException("a condition that moves has no input to solve for");
        }

        return node;
    }

    /// <summary>A patch for each face of the box that moves with τ.</summary>
    private static IEnumerable<Patch> MovingFaces(Region region, Node factor, Node tau)
    {
        Graph graph = tau.Graph;
        foreach (Node u in region.Limits.Keys)
        {
            (Node low, Node high) = region.Interval(u);
            Node open = region.Limits[u] is (null, _) or (_, null) ? graph.One : Less(low, high);
            (Node End, double Side)[] faces = [(low, -1), (high, 1)];
            foreach ((Node end, double side) in faces)
            {
                Node rate = Derivatives.Forward(end, tau);
                if (!rate.Is(0))
                {
                    Node density = Times(Gate(open, side * rate), Rest(region, factor, without: u));
                    Node[] atZero = Rewriting.Replace([density, end], new() { [tau] = graph.Zero });
                    yield return new Patch(atZero[0], u, atZero[1]);
                }
            }
        }
    }

    /// <summary>± factor · 1{region}, leaving out one of its guards or the limits of one coordinate.</summary>
    private static Node Rest(Region region, Node factor, Node without)
    {
        IEnumerable<Node> guards = region.Guards.Where(guard => guard != without);
        IEnumerable<Node> limits = region.Limits.Keys.Where(u => u != without).Select(region.Holds);
        return Gate(All(factor.Graph, guards.Concat(limits)), region.Sign * factor);
    }

    private static bool MovesWith(Node guard, Node tau) =>
        Discontinuities.Slides(guard) && Cone.Of(guard, node => node.Id >= tau.Id).Contains(tau);

    /// <summary>A part of the surface: its density, and the place of the coordinate that moves a sample onto it.</summary>
    public sealed record Patch(Node Density, Node Coordinate, Node Place)
    {
        /// <summary>If the place is F(x), the input is set to x itself, as F(x) rounds to 1 far out.</summary>
        public Dictionary<Node, Node> Substitution()
        {
            var substitution = new Dictionary<Node, Node> { [Coordinate] = Place };
            if (Law.OfCdf(Place) is { } law)
            {
                substitution[law.Quantile(Coordinate)] = Place.A;
            }

            return substitution;
        }
    }
}
