using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary>Integrates δ(level) out, as the derivative of P(level &lt; τ) at τ = 0.</summary>
internal static class LevelSurface
{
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
                    yield return new Patch(atZero[0], Place(u, atZero[1]));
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

    /// <summary>Sets a coordinate. If that is to F(x), the input is set to x itself, as F(x) rounds to 1 far out.</summary>
    private static Dictionary<Node, Node> Place(Node coordinate, Node probability)
    {
        var place = new Dictionary<Node, Node> { [coordinate] = probability };
        if (Law.OfCdf(probability) is { } law)
        {
            place[law.Quantile(coordinate)] = probability.A;
        }

        return place;
    }

    /// <summary>A part of the surface: its density, and the substitution that moves a sample onto it.</summary>
    public readonly record struct Patch(Node Density, Dictionary<Node, Node> Place);
}
