using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary>Conditional expectations over the chosen coordinates, given the rest.</summary>
internal sealed class Integrator(Derivation derivation, Node[] chosen)
{
    private const int LatticePoints = 8;
    private const int MostFurtherCuts = 300;

    private readonly Graph graph = derivation.Graph;
    private readonly BoxPushback pushback = new(derivation, chosen);

    /// <summary>The inputs that <see cref="Probability"/> went on to, beyond the chosen ones.</summary>
    public List<Node> Further { get; } = [];

    /// <param name="condition">The event.</param>
    /// <param name="exhaustive">Where a branch leaves the chosen inputs out, whether to integrate over others in it.</param>
    public Node Probability(Node condition, bool exhaustive = false)
    {
        var terms = new List<Node>();
        var queue = new Queue<(Node Factor, Region Region)>(pushback.Expand(condition).Select(region => (graph.One, region)));
        int cuts = 0;
        while (queue.TryDequeue(out (Node Factor, Region Region) next))
        {
            Region region = next.Region;
            Node? moving = exhaustive ? region.Guards.Find(Discontinuities.Slides) : null;
            Node others = All(graph, region.Guards.Where(guard => guard != moving));
            Node factor = Times(next.Factor, Gate(others, region.Sign * Volume(region)));
            if (moving is not null && ++cuts > MostFurtherCuts)
            {
                throw new RefusalException("too many branches leave the chosen inputs out");
            }

            if (moving is not null && ExpandFurther(moving, factor) is { } inner)
            {
                inner.ForEach(part => queue.Enqueue((factor, part)));

                // The sum is a balanced tree, whose shape sets its rounding.
                terms.Add(graph.Zero);
            }
            else
            {
                terms.Add(Gate(moving ?? graph.One, factor));
            }
        }

        return Sum(graph, terms);
    }

    /// <summary>
    /// E[1{condition} · weight] for each weight. One that depends on the chosen inputs is averaged over a lattice inside
    /// each box, shifted by the inputs' own coordinates, which is unbiased for any weight that has a mean.
    /// </summary>
    /// <param name="condition">The event.</param>
    /// <param name="weights">The weights.</param>
    /// <param name="alone">
    /// Whether this is the only term. Among several, a weight with a pole may have a mean only together with the others,
    /// as 1 / x has in (1{2x ≤ y} − 1{x ≤ y}) / x. Such weights all take the same lattice, over the inputs' whole range.
    /// </param>
    public Node[] Expect(Node condition, Node[] weights, bool alone)
    {
        var dependence = new Dependence(chosen);
        List<Region> regions = pushback.Expand(condition);
        Node[] dependent = [.. weights.Where(dependence.On).Distinct()];
        bool whole = !alone && dependent.SelectMany(dependence.Under).Any(node => HasPole(node, dependence));
        List<Node[]> parts = whole
            ? LatticeTerms(Array.ConvertAll(dependent, weight => Gate(condition, weight)), [new Region(null)])
            : LatticeTerms(dependent, regions);

        Node probability = Sum(graph, regions.Select(Mass));
        Dictionary<Node, Node> averages = dependent
            .Select((weight, j) => (weight, Sum(graph, parts.Select(part => part[j]))))
            .ToDictionary();
        return Array.ConvertAll(weights, weight => averages.GetValueOrDefault(weight) ?? Times(probability, weight));
    }

    /// <summary>
    /// E[1{condition} · value] in a form that can be differentiated: each box's volume times the value at a point drawn
    /// inside it.
    /// </summary>
    public Node Resample(Node condition, Node value)
    {
        Node Term(Region box) => Times(Mass(box), box.Value!.Replace(Inside(box, u => u)));
        return Sum(graph, pushback.Expand(condition, value).Select(Term));
    }

    private static Node Length(Region region, Node coordinate)
    {
        (Node low, Node high) = region.Interval(coordinate);
        return Max(high - low, 0);
    }

    private static bool HasPole(Node node, Dependence dependence) => node.Op switch
    {
        Op.Divide => dependence.On(node.B) && node.B.Range is { Low: <= 0, High: >= 0 },
        Op.Pow => dependence.On(node.A) && node.B.Range.Low < 0 && node.A.Range.Low <= 0,
        _ => false,
    };

    /// <summary>What each lattice point of each box adds to the integrands' means.</summary>
    private List<Node[]> LatticeTerms(Node[] integrands, List<Region> boxes)
    {
        if (integrands.Length == 0)
        {
            return [];
        }

        var parts = new List<Node[]>();
        foreach (Region box in boxes)
        {
            for (int k = 0; k < LatticePoints; k++)
            {
                Node[] values = Rewriting.Replace(integrands, Inside(box, u => Lattice(u, k)));
                parts.Add(Array.ConvertAll(values, value => Times(Mass(box), 1.0 / LatticePoints * value)));
            }
        }

        return parts;
    }

    /// <summary>
    /// Coordinate u of point k of a rank-one lattice. The first input has one point in each stratum, and the others are
    /// shifted all the way round, so each point is uniform in them. The tent map makes the rule second-order.
    /// </summary>
    private Node Lattice(Node u, int k)
    {
        int index = Array.IndexOf(chosen, u);
        double shift = (double)(k * ((2 * index) + 1) % LatticePoints) / LatticePoints;
        Node distance = index == 0 ? (2.0 / LatticePoints * (u + k)) - 1 : Abs((2 * (u + shift)) - 2) - 1;
        return Min(Max(1 - Abs(distance), 1e-17), 1 - 1e-16);
    }

    private Node Volume(Region region) => Fold(Op.Multiply, region.Limits.Keys.Select(u => Length(region, u))) ?? graph.One;

    private Node Mass(Region region) => Gate(All(graph, region.Guards), region.Sign * Volume(region));

    /// <summary>Moves each coordinate into the box, short of the ends, where an input may be infinite.</summary>
    private Dictionary<Node, Node> Inside(Region region, Func<Node, Node> place)
    {
        Node Within(Node u)
        {
            Node point = region.Interval(u).Low + (place(u) * Length(region, u));
            return Min(Max(point, 1e-300), 1 - 1e-16);
        }

        return chosen.ToDictionary(u => u, u => region.Limits.ContainsKey(u) ? Within(u) : place(u));
    }

    private List<Region>? ExpandFurther(Node guard, Node factor)
    {
        Node test = Discontinuities.Test(guard);
        Node[] cut = new Cuts(test.A - test.B).Last([.. Cone.Coordinates(factor)]);
        try
        {
            List<Region>? regions = cut.Length == 0 ? null : new BoxPushback(derivation, cut).Expand(guard);
            Further.AddRange(cut);
            return regions;
        }
        catch (RefusalException)
        {
            return null;
        }
    }
}
