using GlrSensitivity.Graphs;

namespace GlrSensitivity.Methods;

/// <summary>The terms of a sum whose tails are heavier than an exponential's, sorted into kinds of one law.</summary>
/// <param name="Total">The whole sum.</param>
/// <param name="Rest">Its other terms.</param>
/// <param name="Kinds">The heavy ones.</param>
/// <param name="Inputs">The indices of the coordinates that set their sizes.</param>
internal sealed record HeavyTerms(Node Total, Node Rest, HeavyTerms.Kind[] Kinds, HashSet<int> Inputs)
{
    /// <summary>An exponential's is 0, and a lognormal's with σ = 0.25 about this.</summary>
    private const double LeastTailIndex = 0.02;

    private const int MostOwnInputs = 4;

    public int Count => Kinds.Sum(kind => kind.Members.Count);

    public double TailIndex => Kinds.Max(kind => kind.TailIndex);

    public static Node Size(Node term) => term.Range.High <= 0 ? -term : term.Range.Low >= 0 ? term : Algebra.Abs(term);

    /// <summary>Null unless the output has a sum of at least two such terms.</summary>
    public static HeavyTerms? Find(Node output)
    {
        Graph graph = output.Graph;
        var standIns = new List<Node>();
        var kinds = new OrderedDictionary<Node, Kind?>();
        Kind? KindOf(IndependentSum.Term term)
        {
            (Node on, Node amount) = term.Split();
            Node[] own = amount.Range is { Low: > double.MinValue, High: < double.MaxValue } ? [] : term.CoordinatesUnder(amount);
            if (own.Length is 0 or > MostOwnInputs || own.Intersect(term.CoordinatesUnder(on)).Any())
            {
                return null;
            }

            // Equal expressions are one node, so terms of one law meet once their own inputs are replaced alike.
            standIns.AddRange(own.Skip(standIns.Count).Select(_ => graph.NewCoordinate()));
            Node law = amount.Replace(own.Zip(standIns).ToDictionary());
            return kinds.TryGetValue(law, out Kind? kind) ? kind : kinds[law] = Heaviest(law, standIns[..own.Length]);
        }

        if (IndependentSum.Find(output, fewest: 2, term => KindOf(term) is not null) is not { } sum)
        {
            return null;
        }

        var rest = new List<Node>();
        HashSet<int> inputs = [];
        foreach (IndependentSum.Term term in sum.Terms)
        {
            if (KindOf(term) is { } kind)
            {
                kind.Members.Add(term.Split());
                inputs.UnionWith(term.CoordinatesUnder(kind.Members[^1].Term).Select(coordinate => coordinate.Index));
            }
            else
            {
                rest.Add(term.Value);
            }
        }

        return new(sum.Total, Algebra.Sum(graph, rest), [.. kinds.Values.OfType<Kind>().Where(kind => kind.Members.Count > 0)], inputs);
    }

    /// <summary>The kind, with the input in which its tail is heaviest; null if none is heavy, or if terms could tie.</summary>
    private static Kind? Heaviest(Node law, List<Node> inputs) => inputs
        .Where(u => Monotony.Of(law, new Dependence([u])) is { Direction: not null, Flat: Monotony.Plateau.None })
        .Select(u => new Kind(law, u, IndexIn(law, u), []))
        .Where(kind => kind.TailIndex > LeastTailIndex)
        .MaxBy(kind => kind.TailIndex);

    /// <summary>Pickands' estimate of the extreme-value index, from exact quantiles, with the other inputs above their medians.</summary>
    private static double IndexIn(Node law, Node u)
    {
        const double Ratio = 1000;
        Dictionary<Node, Node> place = Cone.Coordinates(law).ToDictionary(other => other, _ => u.Graph.Constant(0.7));
        double At(double probability)
        {
            place[u] = u.Graph.Constant(probability);
            return law.Replace(place).Value;
        }

        double Toward(Func<double, double> end)
        {
            double[] x = [.. Enumerable.Range(1, 3).Select(k => At(end(Math.Pow(Ratio, -k))))];
            return Math.Log((x[2] - x[1]) / (x[1] - x[0]), Ratio);
        }

        return double.MaxNumber(Toward(tail => 1 - tail), Toward(tail => tail));
    }

    /// <param name="Term">A term of this kind, on inputs that no other uses.</param>
    /// <param name="Coordinate">The one of them to integrate out.</param>
    /// <param name="TailIndex">1 / shape, for a Pareto law.</param>
    /// <param name="Members">The terms, each with the condition that switches it on.</param>
    public sealed record Kind(Node Term, Node Coordinate, double TailIndex, List<(Node On, Node Term)> Members);
}
