using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary>
/// The GLR identity (Peng, Fu, Hu, L'Ecuyer and Tuffin 2021, eqs. 4 and 5). For an event that depends on x and θ through
/// constraints g alone, and with r = J⁻¹ ∂θg,
/// ∂θ E[1{event} · h] = E[1{event} · (∂θh + h · ∂θ log f − div(r · h · f) / f)] + Σ [1{event} · rᵢ · h · fᵢ] at the ends of xᵢ.
/// Here x is each chosen input in its standard form, such as the Z of a lognormal.
/// </summary>
internal sealed class GlrTransform
{
    private const int MostTwoSided = 6;

    private readonly Derivation derivation;
    private readonly Node[] coordinates;
    private readonly bool boundaries;
    private readonly Graph graph;
    private readonly Node[] x;
    private readonly Law[] laws;
    private readonly HashSet<Node> held;

    public GlrTransform(Derivation derivation, Node[] coordinates, bool boundaries)
    {
        (this.derivation, this.coordinates, this.boundaries, graph) = (derivation, coordinates, boundaries, derivation.Graph);
        ILookup<Node, Node> users = Cone.Random(derivation.Model.Y).SelectMany(node => node.Arguments.Where(argument => argument.Op == Op.Coordinate), (node, u) => (node, u))
            .ToLookup(pair => pair.u, pair => pair.node);
        x = Array.ConvertAll(coordinates, u => users[u].ToArray() is [var only] && Law.OfQuantile(only) is not null && only.A == u ? only : u);
        laws = Array.ConvertAll(x, node => Law.OfQuantile(node) ?? Law.Uniform(graph));
        held = [.. x];
        var dependence = new Dependence(coordinates);
        if (Array.FindIndex(laws, law => dependence.On(law.A) || dependence.On(law.B)) is int i and >= 0)
        {
            throw new RefusalException($"the shape of {Name(i)} depends on another of the chosen inputs");
        }
    }

    /// <summary>Terms whose means add up to the derivatives of E[1{condition} · value].</summary>
    public List<WeightedEvent> Apply(Node condition, Node value, bool secondOrder = false)
    {
        if (secondOrder && Jumps.Find([value], seams: true).Count > 0)
        {
            throw new RefusalException("the density's weight has jumps");
        }

        List<Region> regions = Constraints(condition, value, deep: false);
        regions = regions.Exists(region => region.Limits.Count > x.Length) ? Constraints(condition, value, deep: true) : regions;
        int most = regions.Count == 0 ? 0 : regions.Max(region => region.Limits.Count);
        if (most > x.Length || (most < x.Length && value.Is(1) && !secondOrder))
        {
            throw new RefusalException($"the event puts {most} separate constraint{(most == 1 ? "" : "s")} on {x.Length} input{(x.Length == 1 ? "" : "s")}, so the Jacobian is not square and cannot be inverted");
        }

        regions = [.. regions.SelectMany(OneSided)];
        Node[] parts = [.. regions.SelectMany(region => region.Guards.Concat(region.Limits.Keys.Select(leaf => leaf - Threshold(region, leaf))).Append(region.Value!))];
        Node[] score = Derivatives.Gradient(Jumps.DiscreteScores(derivation, Jumps.Find(parts, seams: false), [condition, value]), derivation.Variables, held);
        return [.. regions.SelectMany(region => Terms(region, regions is [{ Sign: 1 }] && region.Decided.Count == 0 ? condition : null, score))];
    }

    private static Node Threshold(Region region, Node leaf) => region.Limits[leaf].High ?? region.Limits[leaf].Low!;

    /// <summary>1{low &lt; g ≤ high} = 1{g ≤ high} − 1{g ≤ min(low, high)}, since one input can hold only one limit still.</summary>
    private static IEnumerable<Region> OneSided(Region region)
    {
        Node[] both = [.. region.Limits.Where(pair => pair.Value is (not null, not null)).Select(pair => pair.Key)];
        return both.Length > MostTwoSided ? throw new RefusalException($"{both.Length} of the constraints are two-sided") : Enumerable.Range(0, 1 << both.Length).Select(mask =>
        {
            Region part = region.Copy();
            foreach ((int k, Node leaf) in both.Index())
            {
                (Node? low, Node? high) = region.Limits[leaf];
                (part.Limits[leaf], part.Sign) = ((mask >> k) & 1) == 0 ? ((null, high), part.Sign) : (((Node?)null, Min(low!, high!)), -part.Sign);
            }

            return part;
        });
    }

    private string Name(int i) => derivation.Model.NamesOf([coordinates[i]]);

    private List<Region> Constraints(Node condition, Node value, bool deep) => new ConstraintPushback(derivation, coordinates, deep).Expand(condition, value);

    private IEnumerable<WeightedEvent> Terms(Region region, Node? whole, Node[] score)
    {
        Node[] leaves = [.. region.Limits.Keys], thresholds = Array.ConvertAll(leaves, leaf => Threshold(region, leaf));
        Node h = region.Sign * region.Value!, inside = whole ?? All(graph, region.Guards.Concat(leaves.Select(region.Holds)));
        var jacobian = new Jacobian(derivation, leaves, x, laws, coordinates);

        // The weight is linear in ∂θg and ∂θJ, so for all parameters it is one reverse sweep.
        List<(Node, Node)> seeds = [(h, graph.One), .. x.Select((node, i) => (laws[i].LogDensity(node), h))];
        foreach ((int i, int k, Node inverse) in jacobian.Inverse)
        {
            Node flow = inverse * h;
            Node divergence = Derivatives.Forward(flow, x[i], held) + (flow * Derivatives.Forward(laws[i].LogDensity(x[i]), x[i]));
            seeds.AddRange([(leaves[k], -divergence), (thresholds[k], divergence), (jacobian[k, i], -flow)]);
        }

        yield return new WeightedEvent(inside, [.. Derivatives.Gradient(seeds, derivation.Variables, held).Zip(score, (weight, s) => weight + (h * s))]);

        var ends = new Boundary(derivation, leaves, thresholds, held);
        foreach ((int i, double end, Node[] weights) in ends.Terms(jacobian, h, x, laws, Name))
        {
            yield return boundaries
                ? new WeightedEvent(inside.Replace(x[i], graph.Constant(end)), weights)
                : throw new RefusalException($"the density of {Name(i)} does not vanish at an end of its range, and the boundary term that this needs would be left out");
        }
    }
}
