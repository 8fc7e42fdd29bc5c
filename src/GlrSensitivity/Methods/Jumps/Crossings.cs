using GlrSensitivity.Execution;
using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary>
/// Smoothed perturbation analysis. A condition 1{d &lt; 0} adds −E[δ(d) · ∂d · (φ where it holds − φ where it fails)],
/// and the δ is integrated out by solving d = 0 for an input. A count adds the terms of its <see cref="CountRule"/>,
/// and one of the <see cref="Staircases"/> those of the condition at its next step.
/// </summary>
internal static class Crossings
{
    private const int Probes = 64;

    /// <summary>For each part of each jump's boundary, its term for each variable that moves it.</summary>
    public static List<Dictionary<Node, Node>> Of(Derivation derivation, Node value, List<Node> jumps, Dictionary<Node, Node?> owners)
    {
        List<Node> shared = jumps.FindAll(jump => owners[jump] is null && jump.CountRule is null);
        Dictionary<Node, Node> moved = Separate(derivation, value, shared);
        value = moved.GetValueOrDefault(value, value);
        HashSet<Node> variables = [.. derivation.Variables];
        var terms = new List<Dictionary<Node, Node>>();
        foreach (Node original in jumps)
        {
            derivation.Cancellation.ThrowIfCancellationRequested();
            Node jump = moved.GetValueOrDefault(original, original);
            if (!jump.IsConstant)
            {
                terms.AddRange(Terms(derivation, value, jump, owners[original], variables));
            }
        }

        return terms;
    }

    /// <summary>Their sums, for the threshold and each parameter.</summary>
    public static Node[] Totals(Derivation derivation, IEnumerable<Dictionary<Node, Node>> terms)
    {
        ILookup<Node, Node> byVariable = terms.SelectMany(some => some).ToLookup(term => term.Key, term => term.Value);
        return Array.ConvertAll(derivation.Variables, variable => Sum(derivation.Graph, byVariable[variable]));
    }

    /// <summary>density · speed · size, on each part of one jump's boundary and for each variable that moves it.</summary>
    private static IEnumerable<Dictionary<Node, Node>> Terms(
        Derivation derivation, Node value, Node jump, Node? owner, HashSet<Node> variables)
    {
        Graph graph = derivation.Graph;
        CountRule? count = jump.CountRule;
        Node? held = Staircases.Is(jump) ? Staircases.HeldStep(derivation) : null;
        (Node Level, Node Rate)[] seeds = count?.Rates(jump)
            ?? [(jump.A - (held is null ? jump.B : Staircases.Edge(jump, held + 1)), graph.One)];
        Node size = count is not null ? value.Replace(jump, count.Neighbour(jump)) - value
            : held is not null ? value.Replace(jump, held + 1) - value.Replace(jump, held)
            : value.Replace(jump, graph.Zero) - value.Replace(jump, graph.One);
        Dictionary<Node, Node> speeds = Derivatives.Sparse(seeds, variables, Discontinuities.Moves);
        if (size.Is(0) || speeds.Count == 0)
        {
            yield break;
        }

        LevelSurface.Patch?[] patches = count is null ? [.. LevelSurface.Of(derivation, seeds[0].Level, owner)] : [null];
        foreach (LevelSurface.Patch? patch in patches)
        {
            Node[] there = Rewriting.Replace([patch?.Density ?? graph.One, size, .. speeds.Values], patch?.Substitution() ?? []);
            Node[] terms = [.. there.Skip(2).Select(speed => Times(Times(there[0], speed), there[1]))];
            terms = held is null ? terms : Staircases.Weigh(derivation, jump, held, patch!.Coordinate, terms);
            yield return speeds.Keys.Zip(terms).ToDictionary();
        }
    }

    /// <summary>
    /// Two conditions may share a boundary, as x &lt; k and x &gt; k do. Moving each by a different hair's breadth lets
    /// them be crossed one at a time, so that their jumps add up to the whole. It also takes a boundary off the edge
    /// of a plateau, as that of min(x, k) &lt; x is.
    /// </summary>
    private static Dictionary<Node, Node> Separate(Derivation derivation, Node value, List<Node> shared)
    {
        if (shared.Count < 2 && !shared.Exists(jump => (Staircases.Is(jump) ? jump.A : jump.A - jump.B).Has(Traits.Piecewise)))
        {
            return [];
        }

        Dictionary<Node, double> hairs = Hairs(derivation, shared);
        return Rewriting.Map(Cone.Random(value), (node, copy) =>
            hairs.TryGetValue(node, out double hair) && copy.Op == node.Op
                ? copy.Graph.Make(copy.Op, [copy.A + hair, .. copy.Arguments[1..]])
                : copy);
    }

    private static Dictionary<Node, double> Hairs(Derivation derivation, List<Node> conditions)
    {
        static Node[] Sides(Node jump) => Staircases.Is(jump) ? [jump.A, Staircases.Edge(jump, jump)] : jump.Arguments;

        Node[] sides = [.. conditions.SelectMany(Sides)];
        double[][] samples = derivation.Probe.Evaluate(sides, Probes, derivation.TypicalThreshold(conditions));
        double Width(int k)
        {
            double[] left = samples[2 * k], right = samples[(2 * k) + 1];
            double gap = Probe.TypicalSize(left.Zip(right, (a, b) => a - b)), size = Probe.TypicalSize(left);
            double widest = Math.Min(WithinRange(sides[2 * k], right), WithinRange(sides[(2 * k) + 1], left));
            return Math.Min(Hair.InFormula(gap, size, atBoundary: Math.Min(size, Probe.TypicalSize(right))), widest);
        }

        // A count's edges crowd toward the probabilities 0 and 1, and it has no value past 1.
        static bool IsCount(Node jump) => Staircases.Is(jump) && jump.Op != Op.Floor;
        return conditions.Index().ToDictionary(
            one => one.Item, one => Hair.Weight(one.Index) * (IsCount(one.Item) ? -Hair.Of(spread: 0, size: 1) : Width(one.Index)));
    }

    /// <summary>The widest hair for what a side has left of its range at these boundaries.</summary>
    private static double WithinRange(Node side, double[] boundaries) => side.Has(Traits.Varies)
        ? Hair.Within(Probe.TypicalSize(boundaries.Select(at => Math.Min(at - side.Range.Low, side.Range.High - at))), Probe.TypicalSize(boundaries))
        : double.PositiveInfinity;
}
