using GlrSensitivity.Graphs;
using Bound = GlrSensitivity.Methods.Region.Bound;

namespace GlrSensitivity.Methods;

/// <summary>Pushes only until what is limited is smooth in the chosen inputs: the papers' constraints g.</summary>
/// <param name="derivation">The model.</param>
/// <param name="chosen">The coordinates.</param>
/// <param name="deep">Whether to go on through every invertible step, so that more constraints merge.</param>
internal sealed class ConstraintPushback(Derivation derivation, Node[] chosen, bool deep) : Pushback(derivation, chosen)
{
    protected override bool TryLimit(Region region, Bound bound, Node threshold)
    {
        Node node = bound.Node;
        if (Dependence[node].Kinks || (deep && CanGoDeeper(node)))
        {
            return false;
        }

        // Paths that differ only by other inputs, or by a constant factor, are one constraint.
        ((double Coefficient, Node Term)[] kept, Node offset) = LinearForm(node);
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
        (double coefficient, Node? extreme) = Array.Find(LinearForm(node).Terms, term => term.Term.Op is Op.Max or Op.Min);
        if (extreme is not null && Cone.Uses(Dependence.Under(node))[extreme] == 1)
        {
            Op op = coefficient > 0 == (extreme.Op == Op.Max) ? Op.Max : Op.Min;
            Node ofSums = node.Graph.Make(op, node.Replace(extreme, extreme.A), node.Replace(extreme, extreme.B));
            Push(region, bound.On(ofSums), threshold);
        }
        else if (!TrySplit(region, bound, threshold, kinks: true))
        {
            throw Unsolvable(node);
        }
    }

    /// <summary>Whether the node is one more step from a single argument, short of an input in its standard form.</summary>
    private bool CanGoDeeper(Node node)
    {
        bool standard = node.Op == Op.Coordinate || (Law.OfQuantile(node) is not null && node.A.Op == Op.Coordinate);
        return !standard && node.Op is not (Op.Linear or Op.Square or Op.Pow) && node.Arguments.Count(Dependence.On) == 1;
    }

    /// <summary>The sum of the logarithms of a product's factors, if they are all positive.</summary>
    private Node? Logarithm(Node product)
    {
        var terms = new List<Node>();
        var factors = new Stack<Node>([product]);
        while (factors.TryPop(out Node? factor))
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

    /// <summary>The root as Σ coefficient · term + offset, where only the terms depend on the chosen inputs.</summary>
    private ((double Coefficient, Node Term)[] Terms, Node Offset) LinearForm(Node root)
    {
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

        (double Coefficient, Node Term)[] all = [.. weights.OrderBy(pair => pair.Key.Id).Select(pair => (pair.Value, pair.Key))];
        (double, Node)[] terms = Array.FindAll(all, part => Dependence.On(part.Term) && part.Coefficient != 0);
        IEnumerable<Node> free = all.Where(part => !Dependence.On(part.Term)).Select(part => part.Coefficient * part.Term);
        return (terms, Algebra.Sum(root.Graph, free));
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
