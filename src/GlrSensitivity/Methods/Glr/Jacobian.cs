using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;
using Row = System.Collections.Generic.SortedDictionary<int, GlrSensitivity.Graphs.Node>;

namespace GlrSensitivity.Methods;

/// <summary>
/// ∂g/∂x and its inverse, by sparse Gauss–Jordan elimination that takes the shortest row first, so that a diagonal or
/// triangular matrix costs no more than it must. With fewer constraints than inputs, the spare inputs stay still.
/// </summary>
internal sealed class Jacobian
{
    /// <summary>A fixed entry below this share of its row's largest is what rounding left of a zero.</summary>
    private const double Rounding = 1e-12;

    // The determinant is probed at normal scores of twice the usual spread, and may not shrink below the least ratio.
    private const int Probes = 4096;
    private const double WidestScore = 6;
    private const double LeastRatio = 1e-5;

    private readonly Row[] entries;

    public Jacobian(Derivation derivation, Node[] constraints, StandardInputs inputs)
    {
        entries = Differentiate(constraints, inputs.X);
        Row[] right = [.. constraints.Select((_, k) => new Row { [k] = derivation.Graph.One })];
        List<Pivot> pivots = Eliminate(right, derivation.Cancellation);
        Inverse =
        [
            .. pivots.SelectMany(pivot => right[pivot.Constraint], (pivot, entry) =>
                (pivot.Input, entry.Key, entry.Value / pivot.Value)),
        ];

        List<Pivot> doubtful = pivots.FindAll(pivot => !IsSigned(pivot.Value));
        if (doubtful.Count > 0 && Vanishes(derivation, Fold(Op.Multiply, doubtful.Select(pivot => pivot.Value))!, inputs))
        {
            string names = inputs.Names(doubtful.Select(pivot => pivot.Input));
            throw new RefusalException($"the output's derivative in {names} reaches zero, where the Jacobian is singular");
        }
    }

    /// <summary>The entries of J⁻¹ that are not zero.</summary>
    public IReadOnlyList<(int Input, int Constraint, Node Value)> Inverse { get; }

    public Node this[int constraint, int input] => entries[constraint].GetValueOrDefault(input) ?? Inverse[0].Value.Graph.Zero;

    private static Row[] Differentiate(Node[] constraints, Node[] x)
    {
        Dictionary<Node, int> columns = x.Index().ToDictionary(pair => pair.Item, pair => pair.Index);
        HashSet<Node> targets = [.. x];
        return Array.ConvertAll(constraints, g =>
        {
            Dictionary<Node, Node> partials = Derivatives.Sparse([(g, g.Graph.One)], targets, Traits.Varies);
            return new Row(partials.ToDictionary(pair => columns[pair.Key], pair => pair.Value));
        });
    }

    private static bool IsSigned(Node node) => node.Range is { NeverZero: true, Sign: not 0 };

    private static void Subtract(Row row, Node multiple, Row other)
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

    /// <summary>Where its sign is not proved, the determinant must keep its sign and size as the inputs range widely.</summary>
    private static bool Vanishes(Derivation derivation, Node determinant, StandardInputs inputs)
    {
        Node Wide(Law law)
        {
            Node score = 2 * NormalQuantile(derivation.Graph.NewCoordinate());
            return law.Quantile(NormalCdf(Min(Max(score, -WidestScore), WidestScore)));
        }

        Node elsewhere = determinant.Replace(inputs.X.Zip(inputs.Laws, (x, law) => (x, Wide(law))).ToDictionary());
        double[] ratios = derivation.Probe.Evaluate([elsewhere / determinant], Probes)[0];
        return !Array.TrueForAll(ratios, ratio => ratio > LeastRatio && double.IsFinite(ratio));
    }

    /// <summary>Clears each pivot's column in a copy of the entries, and does the same to the rows on the right.</summary>
    private List<Pivot> Eliminate(Row[] right, CancellationToken cancellation)
    {
        Row[] left = Array.ConvertAll(entries, row => new Row(row));
        List<int> remaining = [.. Enumerable.Range(0, left.Length)];
        var pivots = new List<Pivot>();
        while (remaining.Count > 0)
        {
            cancellation.ThrowIfCancellationRequested();
            int k = remaining.MinBy(row => left[row].Count);
            remaining.Remove(k);
            Pivot pivot = ChoosePivot(k, left[k]);
            pivots.Add(pivot);
            for (int other = 0; other < left.Length; other++)
            {
                if (other != k && left[other].TryGetValue(pivot.Input, out Node? entry))
                {
                    Node multiple = entry / pivot.Value;
                    Subtract(left[other], multiple, left[k]);
                    Subtract(right[other], multiple, right[k]);
                    left[other].Remove(pivot.Input);
                }
            }
        }

        return pivots;
    }

    /// <summary>The first entry of a row that is not zero, preferring one whose sign is proved.</summary>
    private Pivot ChoosePivot(int constraint, Row row)
    {
        IEnumerable<Node> known = entries[constraint].Values.Where(entry => entry.IsFixed);
        double size = known.Select(entry => Math.Abs(entry.Value)).DefaultIfEmpty(0).Max();
        bool IsZero(Node entry) => Math.Abs(entry.Value) <= Rounding * size;

        Pivot? best = row.Where(entry => !IsZero(entry.Value))
            .Select(entry => new Pivot(constraint, entry.Key, entry.Value))
            .OrderByDescending(pivot => IsSigned(pivot.Value))
            .FirstOrDefault();
        return best ?? throw new RefusalException("the Jacobian of the constraints is singular");
    }

    private sealed record Pivot(int Constraint, int Input, Node Value);
}
