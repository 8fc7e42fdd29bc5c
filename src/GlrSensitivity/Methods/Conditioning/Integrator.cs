using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary>Conditional expectations over the chosen coordinates, given the rest.</summary>
internal sealed class Integrator(Derivation derivation, Node[] chosen)
{
    private const int LatticePoints = 8;
    private const int MostFactored = 256;

    // Each further cut walks the model, so a large one is allowed fewer.
    private const int MostFurtherCuts = 300;
    private const int MostWalked = 1_000_000;

    private const double HeavyTail = 0.25;
    private const double HeaviestTail = 0.9;

    private readonly Graph graph = derivation.Graph;
    private readonly BoxPushback pushback = new(derivation, chosen);

    /// <summary>The inputs that <see cref="TailProbability"/> went on to, beyond the chosen ones.</summary>
    public List<Node> Further { get; } = [];

    /// <summary>Whether any probability has had one region's chance subtracted from another's.</summary>
    public bool Subtracts { get; private set; }

    /// <summary>
    /// The extreme-value index of what is resampled. If it is set, <see cref="Resample"/> draws in an input's upper tail
    /// from the top down, and in a heavy one more densely far out, so that the weighted value stays bounded.
    /// </summary>
    public double? TailIndex { get; init; }

    public Node Probability(Node condition) => Probability(pushback.Expand(condition), exhaustive: false);

    /// <summary>
    /// A probability that may be tiny, from the event or its opposite, whichever needs no subtraction. Where a branch
    /// leaves the chosen inputs out and <paramref name="exhaustive"/> is set, others in it are integrated out.
    /// </summary>
    public Node TailProbability(Node condition, bool exhaustive = true)
    {
        Node? Factored() => chosen.Length is > 2 and <= MostFactored ? new IndependentEvents(chosen, SmoothSum).Chance(condition) : null;

        List<Region> regions;
        try
        {
            regions = pushback.Expand(condition);
        }
        catch (RefusalException)
        {
            if (Factored() is { } chance)
            {
                return chance;
            }

            throw;
        }

        return !regions.Exists(region => region.Sign < 0) ? Probability(regions, exhaustive)
            : TryExpand(!condition) is [{ Sign: > 0 }] opposite ? Complement.Of(Probability(opposite, exhaustive))
            : Factored() ?? Probability(regions, exhaustive);
    }

    /// <summary>The chance of an event that is one box, and the substitution that draws the chosen inputs inside it.</summary>
    public (Node Chance, Dictionary<Node, Node> Inside) Given(Node condition)
    {
        if (pushback.Expand(condition) is not [{ Sign: > 0 } box])
        {
            throw new RefusalException("a step's condition is not a range of its input");
        }

        Dictionary<Node, Node> inside = Inside(box, u => u);
        foreach (Node u in box.Limits.Keys.Where(u => box.Limits[u].High is null))
        {
            Coordinates.SetFromTop(inside, u, (1 - u) * Length(box, u));
        }

        return (Mass(box), inside);
    }

    /// <summary>The pieces on which a value is continuous in the chosen inputs: the chance of each, and a value drawn in it.</summary>
    public List<(Node Chance, Node Value)> Cases(Node value) =>
        pushback.Expand(graph.One, value, keepZeros: true).ConvertAll(box => (Mass(box), box.Value!.Replace(Inside(box, u => u))));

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
    public Node Resample(Node condition, Node value) => Sum(graph, pushback.Expand(condition, value).Select(Resampled));

    private static Node Length(Region region, Node coordinate)
    {
        (Node low, Node high) = region.Interval(coordinate);
        return Max(high.Is(1) ? Complement.Of(low) : high - low, 0);
    }

    private static bool HasPole(Node node, Dependence dependence) => node.Op switch
    {
        Op.Divide => dependence.On(node.B) && node.B.Range is { Low: <= 0, High: >= 0 },
        Op.Pow => dependence.On(node.A) && node.B.Range.Low < 0 && node.A.Range.Low <= 0,
        _ => false,
    };

    private Node Resampled(Region box)
    {
        Dictionary<Node, Node> inside = Inside(box, u => u);
        Node mass = Mass(box);
        foreach (Node u in box.Limits.Keys.Where(u => TailIndex is not null && box.Limits[u].High is null))
        {
            // Under v^k, with weight k · v^(k − 1), a value that grows as v^(−ξ) is bounded once k ≥ 1 / (1 − ξ).
            bool heavy = TailIndex > HeavyTail && box.Limits.Count == 1;
            double k = heavy ? Math.Ceiling(1 / (1 - Math.Min(TailIndex!.Value, HeaviestTail))) : 1;
            Node density = Pow(1 - u, graph.Constant(k - 1));
            Coordinates.SetFromTop(inside, u, (1 - u) * density * Length(box, u));
            mass = Times(mass, k * density);
        }

        return Times(mass, box.Value!.Replace(inside));
    }

    /// <summary>The chance of an event whose regions neither subtract nor leave the threshold in a condition; else null.</summary>
    private Node? SmoothSum(Node condition) =>
        TryExpand(condition) is { } regions && regions.TrueForAll(region => region.Sign > 0 && !region.Guards.Exists(Discontinuities.Slides))
            ? Probability(regions, exhaustive: false)
            : null;

    private List<Region>? TryExpand(Node condition)
    {
        try
        {
            return pushback.Expand(condition);
        }
        catch (RefusalException refusal) when (!refusal.IsAboutSize)
        {
            return null;
        }
    }

    private Node Probability(List<Region> regions, bool exhaustive)
    {
        var terms = new List<Node>();
        var queue = new Queue<(Node Factor, Region Region)>(regions.Select(region => (graph.One, region)));
        (int cuts, int? most) = (0, null);
        while (queue.TryDequeue(out (Node Factor, Region Region) next))
        {
            Region region = next.Region;
            Subtracts |= region.Sign < 0;
            Node? moving = exhaustive ? region.Guards.Find(Discontinuities.Slides) : null;
            Node others = All(graph, region.Guards.Where(guard => guard != moving));
            Node factor = Times(next.Factor, Gate(others, region.Sign * Volume(region)));
            if (moving is not null && ++cuts > (most ??= Math.Min(MostFurtherCuts, MostWalked / Cone.Of(derivation.Model.Y).Count)))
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
        Node Within(Node u) => Coordinates.Inside(region.Interval(u).Low + (place(u) * Length(region, u)));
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
