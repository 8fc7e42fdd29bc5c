using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary>
/// ∂g/∂x and its inverse, by sparse Gauss–Jordan elimination that takes the shortest row first, so that a diagonal or
/// triangular matrix costs no more than it must. With fewer constraints than inputs, the spare inputs stay still.
/// </summary>
internal sealed class Jacobian
{
    private readonly SortedDictionary<int, Node>[] entries;

    public Jacobian(Derivation derivation, Node[] constraints, Node[] x, Law[] laws, Node[] coordinates)
    {
        Graph graph = derivation.Graph;
        Dictionary<Node, int> columns = x.Index().ToDictionary(pair => pair.Item, pair => pair.Index);
        HashSet<Node> targets = [.. x];
        entries = Array.ConvertAll(constraints, g =>
            new SortedDictionary<int, Node>(Derivatives.Sparse([(g, graph.One)], targets, Traits.Varies).ToDictionary(pair => columns[pair.Key], pair => pair.Value)));
        SortedDictionary<int, Node>[] left = Array.ConvertAll(entries, row => new SortedDictionary<int, Node>(row));
        SortedDictionary<int, Node>[] right = [.. constraints.Select((_, k) => new SortedDictionary<int, Node> { [k] = graph.One })];
        var pivots = new Dictionary<int, (int Column, Node Value)>();
        while (pivots.Count < constraints.Length)
        {
            derivation.Cancellation.ThrowIfCancellationRequested();
            int k = Enumerable.Range(0, left.Length).Where(row => !pivots.ContainsKey(row)).MinBy(row => left[row].Count);
            double size = entries[k].Values.Where(entry => entry.IsFixed).Select(entry => Math.Abs(entry.Value)).DefaultIfEmpty(0).Max();
            (int i, Node? pivot) = left[k].Where(pair => !(Math.Abs(pair.Value.Value) <= 1e-12 * size)).OrderByDescending(pair => IsSigned(pair.Value)).FirstOrDefault();
            pivots[k] = (i, pivot ?? throw new RefusalException("the Jacobian of the constraints is singular"));
            foreach (int other in Enumerable.Range(0, left.Length).Where(row => row != k && left[row].ContainsKey(i)))
            {
                Node multiple = left[other][i] / pivot;
                Subtract(left[other], multiple, left[k]);
                Subtract(right[other], multiple, right[k]);
                left[other].Remove(i);
            }
        }

        Inverse = [.. pivots.SelectMany(pivot => right[pivot.Key].Select(entry => (pivot.Value.Column, entry.Key, entry.Value / pivot.Value.Value)))];
        (int Column, Node Value)[] doubtful = [.. pivots.Values.Where(pivot => !IsSigned(pivot.Value))];
        if (doubtful.Length > 0 && Vanishes(derivation, Fold(Op.Multiply, doubtful.Select(pivot => pivot.Value))!, x, laws))
        {
            throw new RefusalException($"the output's derivative in {derivation.Model.NamesOf(doubtful.Select(pivot => coordinates[pivot.Column]))} reaches zero, where the Jacobian is singular");
        }
    }

    /// <summary>The entries of J⁻¹ that are not zero.</summary>
    public IReadOnlyList<(int Input, int Constraint, Node Value)> Inverse { get; }

    public Node this[int constraint, int input] => entries[constraint].GetValueOrDefault(input) ?? Inverse[0].Value.Graph.Zero;

    private static bool IsSigned(Node node) => node.Range is { NeverZero: true, Sign: not 0 };

    private static void Subtract(SortedDictionary<int, Node> row, Node multiple, SortedDictionary<int, Node> other)
    {
        foreach ((int column, Node entry) in other)
        {
            row[column] = row.GetValueOrDefault(column, entry.Graph.Zero) - (multiple * entry);
            if (row[column].Is(0))
            {
                row.Remove(column);
            }
        }
    }

    /// <summary>Where its sign is not proved, the determinant must keep its sign and size as the chosen inputs range widely.</summary>
    private static bool Vanishes(Derivation derivation, Node determinant, Node[] x, Law[] laws)
    {
        Node Wide(Law law) => law.Quantile(NormalCdf(Min(Max(2 * NormalQuantile(derivation.Graph.NewCoordinate()), -6), 6)));
        Node elsewhere = determinant.Replace(x.Zip(laws).ToDictionary(pair => pair.First, pair => Wide(pair.Second)));
        double[][] values = derivation.Probe.Evaluate([elsewhere / determinant], 4096);
        return !Array.TrueForAll(values[0], ratio => ratio > 1e-5 && double.IsFinite(ratio));
    }
}
