using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary>
/// The GLR identity (Peng, Fu, Hu, L'Ecuyer and Tuffin 2021, eqs. 4 and 5). For an event that depends on x and θ through
/// constraints g alone, and with r = J⁻¹ ∂θg,
/// ∂θ E[1{event} · h] = E[1{event} · (∂θh + h · ∂θ log f − div(r · h · f) / f)] + Σ [1{event} · rᵢ · h · fᵢ] at the ends of xᵢ.
/// Here x is each chosen input in its standard form, such as the Z of a lognormal.
/// </summary>
internal sealed class GlrTransform(Derivation derivation, Node[] coordinates, bool boundaries)
{
    private const int MostTwoSided = 6;

    private readonly Graph graph = derivation.Graph;
    private readonly StandardInputs inputs = new(derivation.Model, coordinates);

    /// <summary>Terms whose means add up to the derivatives of E[1{condition} · value].</summary>
    public List<WeightedEvent> Apply(Node condition, Node value, bool secondOrder = false)
    {
        if (secondOrder && Discontinuities.Find([value], seams: true).Count > 0)
        {
            throw new RefusalException("the density's weight has jumps");
        }

        List<Region> regions = Constraints(condition, value);
        RequireInvertible(regions, allowSpareInputs: secondOrder || !value.Is(1));
        regions = [.. regions.SelectMany(OneSided)];
        Node[] score = DiscreteScore(regions, condition, value);

        // A lone region with no branch taken is the event itself.
        Node? whole = regions is [{ Sign: 1, Decided.Count: 0 }] ? condition : null;
        return [.. regions.SelectMany(region => Terms(region, whole, score))];
    }

    private static Node Threshold(Region region, Node leaf) => region.Limits[leaf].High ?? region.Limits[leaf].Low!;

    /// <summary>1{low &lt; g ≤ high} = 1{g ≤ high} − 1{g ≤ min(low, high)}, since one input can hold only one limit.</summary>
    private static IEnumerable<Region> OneSided(Region region)
    {
        Node[] twoSided = [.. region.Limits.Keys.Where(leaf => region.Limits[leaf] is (not null, not null))];
        if (twoSided.Length > MostTwoSided)
        {
            throw new RefusalException($"{twoSided.Length} of the constraints are two-sided");
        }

        // Bit k says which of its two terms constraint k takes.
        for (int mask = 0; mask < 1 << twoSided.Length; mask++)
        {
            Region part = region.Copy();
            foreach ((int k, Node leaf) in twoSided.Index())
            {
                (Node? low, Node? high) = region.Limits[leaf];
                if (((mask >> k) & 1) == 0)
                {
                    part.Limits[leaf] = (null, high);
                }
                else
                {
                    part.Limits[leaf] = (null, Min(low!, high!));
                    part.Sign = -part.Sign;
                }
            }

            yield return part;
        }
    }

    /// <summary>The event's regions, pushed further back if that is needed to merge surplus constraints.</summary>
    private List<Region> Constraints(Node condition, Node value)
    {
        List<Region> Expand(bool deep) => new ConstraintPushback(derivation, coordinates, deep).Expand(condition, value);

        List<Region> regions = Expand(deep: false);
        return regions.Exists(region => region.Limits.Count > coordinates.Length) ? Expand(deep: true) : regions;
    }

    private void RequireInvertible(List<Region> regions, bool allowSpareInputs)
    {
        static string Counted(int count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";

        int most = regions.Count == 0 ? 0 : regions.Max(region => region.Limits.Count);
        if (most > coordinates.Length || (most < coordinates.Length && !allowSpareInputs))
        {
            throw new RefusalException(
                $"the event puts {Counted(most, "separate constraint")} on {Counted(coordinates.Length, "input")}, "
                + "so the Jacobian is not square and cannot be inverted");
        }
    }

    /// <summary>∂θ log P of the outcomes of the discrete inputs that the regions depend on.</summary>
    private Node[] DiscreteScore(List<Region> regions, Node condition, Node value)
    {
        var parts = new List<Node>();
        foreach (Region region in regions)
        {
            parts.AddRange(region.Guards);
            parts.AddRange(region.Limits.Keys.Select(leaf => leaf - Threshold(region, leaf)));
            parts.Add(region.Value!);
        }

        List<Node> jumps = Discontinuities.Find(parts, seams: false);
        List<(Node, Node)> seeds = Scores.DiscreteScores(derivation, jumps, [condition, value]);
        return Derivatives.Gradient(seeds, derivation.Variables, inputs.Held);
    }

    /// <summary>The region's interior term, then its boundary terms. Each constraint is g = leaf − threshold.</summary>
    private IEnumerable<WeightedEvent> Terms(Region region, Node? whole, Node[] score)
    {
        Node[] leaves = [.. region.Limits.Keys];
        Node[] thresholds = Array.ConvertAll(leaves, leaf => Threshold(region, leaf));
        Node h = region.Sign * region.Value!;
        Node inside = whole ?? All(graph, region.Guards.Concat(leaves.Select(region.Holds)));
        var jacobian = new Jacobian(derivation, leaves, inputs);

        Node[] interior = InteriorWeights(jacobian, leaves, thresholds, h);
        yield return new WeightedEvent(inside, [.. interior.Zip(score, (weight, s) => weight + (h * s))]);

        foreach (BoundaryTerms.Term term in new BoundaryTerms(derivation, inputs, leaves, thresholds).Terms(jacobian, h))
        {
            if (!boundaries)
            {
                throw new RefusalException(
                    $"the density of {inputs.Names(term.Input)} does not vanish at an end of its range, "
                    + "and the boundary term that this needs would be left out");
            }

            yield return new WeightedEvent(inside.Replace(inputs.X[term.Input], graph.Constant(term.End)), term.Weights);
        }
    }

    /// <summary>∂θh + h · ∂θ log f − div(r · h · f) / f, for the threshold and each parameter.</summary>
    private Node[] InteriorWeights(Jacobian jacobian, Node[] leaves, Node[] thresholds, Node h)
    {
        Node[] x = inputs.X;
        Node LogDensity(int i) => inputs.Laws[i].LogDensity(x[i]);

        // The weight is linear in ∂θg and ∂θJ, so for all parameters it is one reverse sweep.
        List<(Node, Node)> seeds = [(h, graph.One), .. x.Select((_, i) => (LogDensity(i), h))];
        foreach ((int i, int k, Node inverse) in jacobian.Inverse)
        {
            Node flow = inverse * h;
            Node divergence = Derivatives.Forward(flow, x[i], inputs.Held) + (flow * Derivatives.Forward(LogDensity(i), x[i]));
            seeds.AddRange([(leaves[k], -divergence), (thresholds[k], divergence), (jacobian[k, i], -flow)]);
        }

        return Derivatives.Gradient(seeds, derivation.Variables, inputs.Held);
    }
}
