using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;
using Bound = GlrSensitivity.Methods.Region.Bound;

namespace GlrSensitivity.Methods;

/// <summary>Pushes all the way to the uniform coordinates, so that each region is a box whose volume is its probability.</summary>
internal sealed class BoxPushback(Derivation derivation, Node[] chosen) : Pushback(derivation, chosen)
{
    private const int MostTurns = 5;
    private const int MostKinks = 40;
    private const int MostPlateaus = 8;

    private readonly HashSet<Node> collected = [];

    protected override bool TryLimit(Region region, Bound bound, Node threshold)
    {
        if (bound.Node.Op == Op.Coordinate)
        {
            region.Limit(bound.Node, bound.Upper, threshold);
        }

        return bound.Node.Op == Op.Coordinate;
    }

    protected override void Untangle(Region region, Bound bound, Node threshold)
    {
        Node node = bound.Node;
        Dependence.Fact fact = Dependence[node];
        if (fact.Other is null && collected.Add(node) && Separation.Collect(node, Dependence) is var simpler && simpler != node)
        {
            collected.Remove(node);
            collected.Add(simpler);
            Push(region, bound.On(simpler), threshold);
            return;
        }

        if (TrySplit(region, bound, threshold, kinks: false))
        {
            return;
        }

        List<Node> cone = Dependence.Under(node);
        if (fact.Other is not null || fact.Jumps || cone.Exists(inner => inner.Op is Op.Root or Op.Turn || HasPole(inner)))
        {
            throw Unsolvable(node);
        }

        // Where the output stands still, its conditional law has an atom, which must not move from sample to sample.
        Monotony shape = Monotony.Of(node, Dependence);
        bool steady = shape.Flat == Monotony.Plateau.None || (shape.Flat == Monotony.Plateau.Discrete && !threshold.Has(Traits.Varies));
        if (steady && (shape.Direction is 1 or -1 || (shape.Direction is null && !fact.Kinks)))
        {
            Solve(region, bound, threshold, fact.Source!, shape.Direction);
        }
        else if (cone.Count(inner => inner.Op is Op.Max or Op.Min or Op.Abs or Op.Seam) > MostKinks || !TrySplit(region, bound, threshold, kinks: true))
        {
            throw Unsolvable(node);
        }
    }

    private bool HasPole(Node node) => node.Op switch
    {
        Op.Divide => Dependence.On(node.B) && (node.B.Range.Sign == 0 || !node.B.Range.AlmostNeverZero),
        Op.Pow => Dependence.On(node.A) && node.B.Range.Low < 0 && !node.A.Range.IsPositive,
        _ => false,
    };

    /// <summary>Limits the coordinate by a numerical root; without a known direction, by one root between each pair of turns.</summary>
    private void Solve(Region region, Bound bound, Node threshold, Node coordinate, int? direction)
    {
        Graph graph = coordinate.Graph;
        (Slice slice, Node[] captures) = Slice.Of(bound.Node, coordinate, Dependence.On);
        Node first = graph.Constant(-Slice.Reach), last = graph.Constant(Slice.Reach);
        if (direction is { } sign)
        {
            region.Limit(coordinate, bound.Upper == sign > 0, NormalCdf(slice.Root(captures, threshold, graph.Constant(sign), first, last)));
            return;
        }

        List<Node> ends = [first];
        while (ends.Count <= MostTurns)
        {
            ends.Add(slice.Turn(captures, ends[^1]));
        }

        Node Falls(int k) => Seam(slice.ValueAt(captures, ends[k + 1]), slice.ValueAt(captures, ends[k]));
        double[][] Look(IEnumerable<Node> nodes, int count) => Derivation.Probe.Evaluate([.. nodes.Select(Undisplaced)], count, Derivation.TypicalThreshold(captures));

        // One piece more than the probe needs. A sample that needs even more gives NaN, and so is never wrong in silence.
        int pieces = 2 + Look(ends[1..], 256).Count(turns => turns.Min() < Slice.Reach);

        // The scan can step over a narrow bump. Random points that land on one have a slope against their piece's.
        Node z = NormalQuantile(coordinate), slope = slice.SlopeAt(captures, z);
        Node Against(int k) => Indicator(Seam(ends[k] + 1e-3, z) & Seam(z, ends[k + 1] - 1e-3) & Seam(Select(Falls(k), -slope, slope), graph.Zero));
        if (pieces > MostTurns || Look([Sum(graph, Enumerable.Range(0, pieces).Select(Against))], (int)Math.Clamp(200_000 / (slice.Cost + 15), 256, 8192))[0].Any(count => count > 0))
        {
            throw Unsolvable(bound.Node);
        }

        // Terms may cancel, as in |x − a| + x, and leave a plateau at a height that differs from sample to sample.
        double[][] heights = Look([slice.ValueAt(captures, z), slice.ValueAt(captures, z + 0.1)], 256);
        IEnumerable<double> flat = heights[0].Where((height, i) => Math.Abs(height - heights[1][i]) <= 1e-14 * Math.Abs(height));
        if (flat.Select(height => (float)height).Distinct().Count() > MostPlateaus)
        {
            throw Unsolvable(bound.Node);
        }

        Node poison = Gate(Seam(ends[pieces], last), graph.Constant(double.NaN));
        for (int k = pieces - 1; k >= 0; k--)
        {
            (Node from, Node to) = (ends[k], k == pieces - 1 ? last + poison : ends[k + 1]);
            Node falls = Falls(k);
            Node root = NormalCdf(slice.Root(captures, threshold, Select(falls, -graph.One, graph.One), from, ends[k + 1]));
            Node limitsAbove = bound.Upper ? !falls : falls;
            Region piece = k == 0 ? region : Fork(region);
            piece.Limit(coordinate, upper: true, Min(NormalCdf(to), Select(limitsAbove, root, graph.One)));
            piece.Limit(coordinate, upper: false, Max(NormalCdf(from), Select(limitsAbove, graph.Zero, root)));
        }
    }
}
