using GlrSensitivity.Graphs;
using Bound = GlrSensitivity.Methods.Region.Bound;

namespace GlrSensitivity.Methods;

/// <summary>Pushes only until what is limited is smooth in the chosen inputs. Those limits are the papers' constraints g.</summary>
/// <param name="derivation">The model.</param>
/// <param name="chosen">The coordinates.</param>
/// <param name="deep">Whether to go on through every invertible step, so that more constraints merge.</param>
internal sealed class ConstraintPushback(Derivation derivation, Node[] chosen, bool deep) : Pushback(derivation, chosen)
{
    protected override bool TryLimit(Region region, Bound bound, Node threshold)
    {
        Node node = bound.Node;
        bool standard = node.Op == Op.Coordinate || (Law.OfQuantile(node) is not null && node.A.Op == Op.Coordinate);
        if (Dependence[node].Kinks || (deep && !standard && node.Op is not (Op.Linear or Op.Square or Op.Pow) && node.Arguments.Count(Dependence.On) == 1))
        {
            return false;
        }

        // Paths that differ only by other inputs, or by a constant factor, are one constraint.
        (SortedList<int, (double Coefficient, Node Term)> terms, Node offset) = LinearForm(node);
        (double Coefficient, Node Term)[] kept = [.. terms.Values.Where(term => term.Coefficient != 0)];
        if (kept.Length == 0)
        {
            Push(region, bound.On(offset), threshold);
            return true;
        }

        double scale = kept[0].Coefficient;
        Node leaf = Algebra.Sum(node.Graph, kept.Select(term => term.Coefficient / scale * term.Term));
        threshold = (threshold - offset) / node.Graph.Constant(scale);
        bound = scale > 0 ? bound.On(leaf) : bound.Against(leaf);

        // On the log scale a price path's Jacobian is constant, where its own would put 1 / price in the weight.
        if (Dependence[leaf].Other is not null && leaf.Op is Op.Multiply or Op.Exp && Logarithm(leaf) is { } log)
        {
            Push(region, bound.On(log), Algebra.LogClamped(threshold));
        }
        else
        {
            region.Limit(leaf, bound.Upper, threshold);
        }

        return true;
    }

    protected override void Untangle(Region region, Bound bound, Node threshold)
    {
        // A maximum inside a sum is the maximum of the sums.
        Node node = bound.Node;
        (double coefficient, Node? extreme) = LinearForm(node).Terms.Values.FirstOrDefault(term => term.Coefficient != 0 && term.Term.Op is Op.Max or Op.Min);
        if (extreme is not null && Cone.Uses(Dependence.Under(node))[extreme] == 1)
        {
            Op op = coefficient > 0 == (extreme.Op == Op.Max) ? Op.Max : Op.Min;
            Push(region, bound.On(node.Graph.Make(op, node.Replace(extreme, extreme.A), node.Replace(extreme, extreme.B))), threshold);
        }
        else if (!TrySplit(region, bound, threshold, kinks: true))
        {
            throw Unsolvable(node);
        }
    }

    /// <summary>The sum of the logarithms of a product's factors, if they are all positive.</summary>
    private Node? Logarithm(Node product)
    {
        var terms = new List<Node>();
        for (var factors = new Stack<Node>([product]); factors.TryPop(out Node? factor);)
        {
            if (!factor.Range.IsPositive)
            {
                return null;
            }

            if (factor.Op == Op.Multiply && Dependence.On(factor))
            {
                Array.ForEach(factor.Arguments, factors.Push);
            }
            else
            {
                terms.Add(Algebra.Log(factor));
            }
        }

        return Algebra.Sum(product.Graph, terms);
    }

    private (SortedList<int, (double Coefficient, Node Term)> Terms, Node Offset) LinearForm(Node root)
    {
        var terms = new SortedList<int, (double Coefficient, Node Term)>();
        var weights = new Dictionary<Node, double> { [root] = 1 };
        List<Node> cone = Cone.Of(root, node => Parts(node) is not null);
        foreach (Node node in Enumerable.Reverse(cone))
        {
            weights.Remove(node, out double weight);
            foreach ((double factor, Node part) in Parts(node)!)
            {
                weights[part] = weights.GetValueOrDefault(part) + (weight * factor);
            }
        }

        foreach ((Node node, double weight) in weights.Where(pair => Dependence.On(pair.Key)))
        {
            terms[node.Id] = (weight, node);
        }

        return (terms, Algebra.Sum(root.Graph, weights.Where(pair => !Dependence.On(pair.Key)).OrderBy(pair => pair.Key.Id).Select(pair => pair.Value * pair.Key)));
    }

    private IEnumerable<(double Factor, Node Part)>? Parts(Node node) => !Dependence.On(node) ? null : node.Op switch
    {
        Op.Add => [(1, node.A), (1, node.B)],
        Op.Subtract => [(1, node.A), (-1, node.B)],
        Op.Negate => [(-1, node.A)],
        Op.Multiply when node.A.IsConstant => [(node.A.Value, node.B)],
        Op.Multiply when node.B.IsConstant => [(node.B.Value, node.A)],
        Op.Linear => ((double[])node.Payload!).Zip(node.Arguments),
        _ => null,
    };
}
