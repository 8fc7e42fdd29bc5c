using System.Runtime.InteropServices;

namespace GlrSensitivity.Graphs;

/// <summary>The terms of each node's adjoint, as a reverse sweep gathers them.</summary>
internal sealed class Adjoints
{
    /// <summary>Its keys are the nodes that lead to a target. No other node gathers terms.</summary>
    private readonly Dictionary<Node, List<Node>?> terms;
    private readonly Dictionary<Node, List<(double, Node)>?> products = [];

    public Adjoints(List<Node> cone, IReadOnlySet<Node> targets)
    {
        terms = new(cone.Count);
        foreach (Node node in cone)
        {
            if (targets.Contains(node) || Array.Exists(node.Arguments, terms.ContainsKey))
            {
                terms[node] = null;
            }
        }
    }

    public void Seed(Node node, Node weight)
    {
        if (terms.ContainsKey(node))
        {
            Append(terms, node, weight);
        }
    }

    /// <summary>A node's adjoint. Ask once, when all its users have passed theirs on.</summary>
    public Node Total(Node node)
    {
        Node sum = terms.GetValueOrDefault(node) is { } list ? Algebra.Sum(node.Graph, list) : node.Graph.Zero;
        return products.Remove(node, out List<(double, Node)>? linear) ? sum + Algebra.Linear(node.Graph, linear!) : sum;
    }

    public void PassToArguments(Node node, Node adjoint)
    {
        for (int i = 0; i < node.Arguments.Length; i++)
        {
            Node argument = node.Arguments[i];
            if (!terms.ContainsKey(argument))
            {
                continue;
            }

            if (node.Op == Op.Linear)
            {
                // The transpose of a matrix product stays a matrix product.
                double coefficient = ((double[])node.Payload!)[i];
                Append(products, argument, (coefficient, adjoint));
            }
            else
            {
                Append(terms, argument, node.Rules.Derivative(node, i, adjoint));
            }
        }
    }

    private static void Append<T>(Dictionary<Node, List<T>?> lists, Node node, T item)
    {
        ref List<T>? list = ref CollectionsMarshal.GetValueRefOrAddDefault(lists, node, out _);
        list ??= [];
        list.Add(item);
    }
}
