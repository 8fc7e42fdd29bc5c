using GlrSensitivity.Execution;
using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary>
/// Smoothed perturbation analysis. A condition 1{d &lt; 0} adds −E[δ(d) · ∂d · (φ where it holds − φ where it fails)],
/// and the δ is integrated out by solving d = 0 for an input. A Poisson count adds ∂mean · (φ(N + 1) − φ(N)).
/// </summary>
internal static class Crossings
{
    /// <summary>The terms of these jumps, for the threshold and each parameter.</summary>
    public static Node[] Of(Derivation derivation, Node value, List<Node> jumps, Dictionary<Node, Node?> owners)
    {
        Graph graph = derivation.Graph;
        Dictionary<Node, Node> moved = Separate(derivation, value, jumps.FindAll(jump => owners[jump] is null && jump.Op != Op.PoissonQuantile));
        value = moved.GetValueOrDefault(value, value);
        HashSet<Node> variables = [.. derivation.Variables];
        var terms = new List<(Node Variable, Node Term)>();
        foreach (Node original in jumps)
        {
            derivation.Cancellation.ThrowIfCancellationRequested();
            Node jump = moved.GetValueOrDefault(original, original);
            if (jump.IsConstant)
            {
                continue;
            }

            bool count = jump.Op == Op.PoissonQuantile;
            Node level = count ? jump.B : jump.A - jump.B;
            Node size = count ? value.Replace(jump, jump + 1) - value : value.Replace(jump, graph.Zero) - value.Replace(jump, graph.One);
            Dictionary<Node, Node> speeds = Derivatives.Sparse([(level, graph.One)], variables, Jumps.Moves);
            if (size.Is(0) || speeds.Count == 0)
            {
                continue;
            }

            foreach ((Node density, Dictionary<Node, Node> place) in count ? [(graph.One, [])] : Surface(derivation, level, owners[original]))
            {
                Node[] there = Rewriting.Replace([density, size, .. speeds.Values], place);
                terms.AddRange(speeds.Keys.Select((variable, k) => (variable, Times(Times(there[0], there[k + 2]), there[1]))));
            }
        }

        ILookup<Node, Node> byVariable = terms.ToLookup(term => term.Variable, term => term.Term);
        return Array.ConvertAll(derivation.Variables, variable => Sum(graph, byVariable[variable]));
    }

    /// <summary>
    /// Two conditions may share a boundary, as x &lt; k and x &gt; k do. Moving each by a different hair's breadth lets
    /// them be crossed one at a time, so that their jumps add up to the whole. It also takes a boundary off the edge
    /// of a plateau, as that of min(x, k) &lt; x is.
    /// </summary>
    private static Dictionary<Node, Node> Separate(Derivation derivation, Node value, List<Node> shared)
    {
        var copies = new Dictionary<Node, Node>();
        if (shared.Count < 2 && !shared.Exists(jump => (jump.A - jump.B).Has(Traits.Piecewise)))
        {
            return copies;
        }

        double[][] sides = derivation.Probe.Evaluate([.. shared.SelectMany(jump => jump.Arguments)], 64, derivation.TypicalThreshold(shared));
        Dictionary<Node, double> hairs = shared.Index().ToDictionary(pair => pair.Item, pair => (1 + ((pair.Index + 1) * Math.Sqrt(2) % 1))
            * ((1e-8 * Probe.TypicalSize(sides[2 * pair.Index].Zip(sides[(2 * pair.Index) + 1], (a, b) => a - b))) + (1e-14 * Probe.TypicalSize(sides[2 * pair.Index]))));
        foreach (Node node in Cone.Random(value))
        {
            Node copy = Rewriting.Rebuild(node, copies);
            copies[node] = hairs.TryGetValue(node, out double hair) && copy.Op == node.Op ? copy.Graph.Make(copy.Op, copy.A + hair, copy.B) : copy;
        }

        return copies;
    }

    /// <summary>Pairs with E[δ(level) · k] = Σ E[(density · k) with the coordinate moved to its place], for any k.</summary>
    private static List<(Node Density, Dictionary<Node, Node> Place)> Surface(Derivation derivation, Node level, Node? owner)
    {
        Graph graph = derivation.Graph;
        Node tau = graph.NewVariable();
        var found = new List<(Node, Dictionary<Node, Node>)>();
        var queue = new Queue<(Node Factor, Node Condition)>([(graph.One, Less(level, tau))]);
        Node? stronger = Leverage.Stronger(derivation, level, owner is null ? new Cuts(level).Last([]) : [owner]);
        for (; queue.TryDequeue(out (Node Factor, Node Condition) next); (owner, stronger) = (null, null))
        {
            foreach (Region region in Solve(derivation, next.Condition, owner, stronger))
            {
                Node Rest(Node without) => Gate(
                    All(graph, region.Guards.Where(guard => guard != without).Concat(region.Limits.Keys.Where(u => u != without).Select(region.Holds))),
                    region.Sign * next.Factor);

                foreach (Node u in region.Limits.Keys)
                {
                    (Node low, Node high) = region.Interval(u);
                    Node open = region.Limits[u] is (null, _) or (_, null) ? graph.One : Less(low, high);
                    foreach ((Node end, double side) in (ReadOnlySpan<(Node, double)>)[(low, -1), (high, 1)])
                    {
                        if (Derivatives.Forward(end, tau) is var rate && !rate.Is(0))
                        {
                            Node[] atZero = Rewriting.Replace([Times(Gate(open, side * rate), Rest(u)), end], new() { [tau] = graph.Zero });
                            found.Add((atZero[0], Place(u, atZero[1])));
                        }
                    }
                }

                // A branch that leaves these inputs out has a boundary of its own.
                foreach (Node guard in region.Guards.Where(guard => Jumps.IsJump(Test(guard), Traits.Slides, seams: false) && Cone.Of(guard, node => node.Id >= tau.Id).Contains(tau)))
                {
                    queue.Enqueue((Rest(guard), guard));
                }
            }
        }

        return found;
    }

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

    private static Node Test(Node condition) => condition.Op == Op.Not ? condition.A : condition;

    /// <summary>The regions for the first set of inputs that will do, preferring one that needs no numerical root.</summary>
    private static List<Region> Solve(Derivation derivation, Node condition, Node? owner, Node? stronger)
    {
        if (condition.IsConstant)
        {
            return [];
        }

        (List<Region>? best, long lowest) = (null, long.MaxValue);
        RefusalException? refusal = null;
        foreach (Node[] cut in Choices(Test(condition).A - Test(condition).B, owner).Prepend(stronger is null ? [] : [stronger]).Where(cut => cut.Length > 0))
        {
            try
            {
                List<Region> regions = new BoxPushback(derivation, cut).Expand(condition);
                long awkward = cut[0] == stronger ? 0 : Awkwardness(regions, Test(condition));
                (best, lowest) = awkward < lowest ? (regions, awkward) : (best, lowest);
                if (awkward == 0)
                {
                    break;
                }
            }
            catch (RefusalException reason) when (!reason.IsAboutSize)
            {
                refusal ??= reason;
            }
        }

        return best ?? throw new RefusalException($"a condition that moves cannot be integrated out: {refusal?.Message ?? "it has no input to solve for"}");
    }

    /// <summary>Counts what makes a solution costly or its density unbounded.</summary>
    private static long Awkwardness(List<Region> regions, Node test)
    {
        IEnumerable<Node> parts = regions.SelectMany(region => region.Guards.Concat(region.Limits.Values.SelectMany(limit => new[] { limit.Low, limit.High }.OfType<Node>())));
        return Cone.Of(parts, node => node.Id > test.Id && node.Has(Traits.Variable))
            .Sum(node => node.Op is Op.Root or Op.Sqrt ? 2 : node.Op == Op.Less && node.Has(Traits.Random) ? 1 : node.Op == Op.Divide && node.B.Range.Sign == 0 ? 1 : 0);
    }

    private static IEnumerable<Node[]> Choices(Node level, Node? owner)
    {
        if (owner is not null)
        {
            yield return [owner];
        }

        var cuts = new Cuts(level);
        yield return cuts.Last([]);
        yield return cuts.First();
        Node[] all = [.. Cone.Of(level, static node => node.Has(Traits.Varies)).Where(node => node.Op == Op.Coordinate).OrderBy(node => node.Id)];
        foreach (Node coordinate in all.Take(3).Union(all.TakeLast(3)))
        {
            yield return [coordinate];
        }
    }
}
