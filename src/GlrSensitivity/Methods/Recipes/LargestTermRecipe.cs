using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary>
/// A heavy-tailed sum passes a threshold by one big term, so whichever term is largest is integrated out (Asmussen and
/// Kroese 2006): P(S &gt; y) = Σᵢ E[F̄ᵢ(max(M₋ᵢ, y − S₋ᵢ))], for the maximum M₋ᵢ and the sum S₋ᵢ of the others. Terms of one
/// law are exchangeable, so the first of them that is switched on stands for all.
/// </summary>
internal sealed class LargestTermRecipe(Derivation derivation, HeavyTerms heavy) : PathwiseRecipe(derivation, JumpRule.All)
{
    private readonly Lazy<NextTerm?[]> next = new(() => NextTerm.Of(derivation.Model, heavy));

    public override string Name => $"conditional Monte Carlo, integrating out the largest of {heavy.Count} terms";

    public override bool SolvesQuantile => true;

    public override bool PacksDimensions => true;

    public HeavyTerms Terms => heavy;

    public override SamplingMeasure Remaining(SamplingMeasure measure) => measure.Only(input => !heavy.Inputs.Contains(input));

    protected override Formulas Derive(Target target)
    {
        if (target == Target.Density)
        {
            return SecondOrder();
        }

        Totals[] kinds = [.. heavy.Kinds.Zip(next.Value, (kind, one) => Totals.Of(one?.Frozen ?? kind))];
        Node value = Smoothed(kinds, target);
        Node Added(NextTerm one, int k) =>
            Gate(one.Happens, one.Weight * (Smoothed([.. kinds[..k], kinds[k].With(one.Fits, one.Term), .. kinds[(k + 1)..]], target) - value));
        IEnumerable<Node> added = next.Value.Select((one, k) => one is null ? null : Added(one, k)).OfType<Node>();
        return Differentiation.Of(Derivation, Sum(Derivation.Graph, added.Prepend(value)), Rule);
    }

    private Node Smoothed(Totals[] kinds, Target target)
    {
        (Graph graph, Node output, Node y) = (Derivation.Graph, Derivation.Model.Y, Derivation.Model.Cutoff);
        Node[] otherSums = AllButOne(Op.Add, [.. kinds.Select(kind => kind.Sum)]);
        Node[] otherMaxima = AllButOne(Op.Max, [.. kinds.Select(kind => kind.Largest)]);
        Dictionary<Node, Integrator> integrators = heavy.Kinds.Select(kind => kind.Coordinate).Distinct()
            .ToDictionary(u => u, u => new Integrator(Derivation, [u]) { TailIndex = heavy.TailIndex });

        Node WhereLargest(HeavyTerms.Kind kind, int k)
        {
            Node sum = heavy.Rest + otherSums[k] + kinds[k].LaterSum + kind.Term;
            Node isLargest = Less(Max(otherMaxima[k], kinds[k].LaterLargest), HeavyTerms.Size(kind.Term));
            Node smoothed = ConditionalRecipe.Smooth(integrators[kind.Coordinate], output.Replace(heavy.Total, sum), y, target, isLargest);
            return Times(kinds[k].Count, smoothed);
        }

        Node none = All(graph, kinds.Select(kind => !kind.Any));
        Node without = Gate(none, Integrand(output.Replace(heavy.Total, heavy.Rest), y, target));
        return Sum(graph, heavy.Kinds.Select(WhereLargest)) + without;
    }

    /// <summary>For each value, the others combined. Zero is neutral for both sums and sizes.</summary>
    private static Node[] AllButOne(Op op, Node[] values)
    {
        Graph graph = values[0].Graph;
        var others = new Node[values.Length];
        Node before = graph.Zero, after = graph.Zero;
        for (int k = 0; k < values.Length; k++)
        {
            (others[k], before) = (before, graph.Make(op, before, values[k]));
        }

        for (int k = values.Length - 1; k >= 0; k--)
        {
            (others[k], after) = (graph.Make(op, others[k], after), graph.Make(op, after, values[k]));
        }

        return others;
    }

    /// <summary>Of the terms of one kind that are switched on: all, and all but the first.</summary>
    private sealed record Totals(Node Count, Node Any, Node Sum, Node Largest, Node LaterSum, Node LaterLargest)
    {
        public static Totals Of(HeavyTerms.Kind kind)
        {
            Graph graph = kind.Term.Graph;
            List<Node> all = [], later = [];
            Node any = graph.Zero;
            foreach ((Node on, Node term) in kind.Members)
            {
                all.Add(Gate(on, term));
                later.Add(Gate(on & any, term));
                any = !(!any & !on);
            }

            Node Largest(List<Node> terms) => Fold(Op.Max, terms.Select(HeavyTerms.Size))!;
            Node count = Algebra.Sum(graph, kind.Members.Select(member => member.On));
            return new(count, any, Algebra.Sum(graph, all), Largest(all), Algebra.Sum(graph, later), Largest(later));
        }

        public Totals With(Node on, Node term)
        {
            (Node always, Node ifLater) = (Gate(on, term), Gate(on & Any, term));
            return new(Count + on, !(!Any & !on), Sum + always, Max(Largest, HeavyTerms.Size(always)), LaterSum + ifLater, Max(LaterLargest, HeavyTerms.Size(ifLater)));
        }
    }
}
