using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;
using Bound = GlrSensitivity.Methods.Region.Bound;

namespace GlrSensitivity.Methods;

/// <summary>Pushes all the way to the uniform coordinates, so each region is a box whose volume is its probability.</summary>
internal sealed class BoxPushback(Derivation derivation, Node[] chosen) : Pushback(derivation, chosen)
{
    private const int MostKinks = 40;

    private readonly HashSet<Node> collected = [];

    protected override bool TryLimit(Region region, Bound bound, Node threshold)
    {
        if (bound.Node.Op != Op.Coordinate)
        {
            return false;
        }

        region.Limit(bound.Node, bound.Upper, threshold);
        return true;
    }

    protected override void Untangle(Region region, Bound bound, Node threshold)
    {
        Node node = bound.Node;
        Dependence.Fact fact = Dependence[node];
        if (fact.Other is null && TryCollect(region, bound, threshold))
        {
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
        bool steady = shape.Flat == Monotony.Plateau.None
            || (shape.Flat == Monotony.Plateau.Discrete && !threshold.Has(Traits.Varies));
        if (steady && (shape.Direction is 1 or -1 || (shape.Direction is null && !fact.Kinks)))
        {
            Solve(region, bound, threshold, fact.Source!, shape.Direction);
            return;
        }

        int kinks = cone.Count(inner => inner.Op is Op.Max or Op.Min or Op.Abs or Op.Seam);
        if (kinks > MostKinks || !TrySplit(region, bound, threshold, kinks: true))
        {
            throw Unsolvable(node);
        }
    }

    /// <summary>Moves the bound to a simpler form of the node, if collecting its terms gives one.</summary>
    private bool TryCollect(Region region, Bound bound, Node threshold)
    {
        Node node = bound.Node;
        if (!collected.Add(node))
        {
            return false;
        }

        Node simpler = Separation.Collect(node, Dependence);
        if (simpler == node)
        {
            return false;
        }

        collected.Remove(node);
        collected.Add(simpler);
        Push(region, bound.On(simpler), threshold);
        return true;
    }

    private bool HasPole(Node node) => node.Op switch
    {
        Op.Divide => Dependence.On(node.B) && (node.B.Range.Sign == 0 || !node.B.Range.AlmostNeverZero),
        Op.Pow => Dependence.On(node.A) && node.B.Range.Low < 0 && !node.A.Range.IsPositive,
        _ => false,
    };

    /// <summary>Limits the coordinate by a numerical root; without a known direction, by one root in each piece.</summary>
    private void Solve(Region region, Bound bound, Node threshold, Node coordinate, int? direction)
    {
        Graph graph = coordinate.Graph;
        (Slice slice, Node[] captures) = Slice.Of(bound.Node, coordinate, Dependence.On);
        Node first = graph.Constant(-Slice.Reach);
        Node last = graph.Constant(Slice.Reach);
        Node Root(Node slopeSign, Node from, Node to) => NormalCdf(slice.Root(captures, threshold, slopeSign, from, to));

        if (direction is { } sign)
        {
            bool rises = sign > 0;
            region.Limit(coordinate, upper: bound.Upper == rises, Root(graph.Constant(sign), first, last));
            return;
        }

        var pieces = new MonotonePieces(Derivation, slice, captures);
        if (!pieces.AreReliable(coordinate))
        {
            throw Unsolvable(bound.Node);
        }

        // A sample that needs even more pieces gives NaN, and so is never wrong in silence.
        Node poison = Gate(Seam(pieces.Ends[pieces.Count], last), graph.Constant(double.NaN));
        for (int k = pieces.Count - 1; k >= 0; k--)
        {
            Node from = pieces.Ends[k];
            Node to = k == pieces.Count - 1 ? last + poison : pieces.Ends[k + 1];
            Node falls = pieces.Falls(k);
            Node root = Root(Select(falls, -graph.One, graph.One), from, pieces.Ends[k + 1]);
            Node limitsAbove = bound.Upper ? !falls : falls;
            Region piece = k == 0 ? region : Fork(region);
            piece.Limit(coordinate, upper: true, Min(NormalCdf(to), Select(limitsAbove, root, graph.One)));
            piece.Limit(coordinate, upper: false, Max(NormalCdf(from), Select(limitsAbove, graph.Zero, root)));
        }
    }
}
