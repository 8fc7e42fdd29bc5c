using GlrSensitivity.Graphs;
using GlrSensitivity.Modeling;
using static GlrSensitivity.Graphs.Algebra;
using static GlrSensitivity.Methods.Discontinuities;

namespace GlrSensitivity.Methods;

/// <summary>Likelihood-ratio scores, for the jumps that have an input to themselves.</summary>
internal static class Scores
{
    /// <summary>A coordinate that acts through this jump alone, if there is one.</summary>
    public static Node? PrivateCoordinate(Node jump, Dictionary<Node, int> uses)
    {
        var stack = new Stack<Node>(jump.CountRule is null ? jump.Arguments : [jump.A]);
        while (stack.TryPop(out Node? node))
        {
            bool isPrivate = node.Has(Traits.Varies) && uses.GetValueOrDefault(node) == 1;
            if (isPrivate && node.Op is not (Op.Max or Op.Min or Op.Select or Op.Root))
            {
                if (node.Op == Op.Coordinate)
                {
                    return node;
                }

                Array.ForEach(node.Arguments, stack.Push);
            }
        }

        return null;
    }

    /// <summary>The seed whose gradient is the score ∂θ log P(outcome), or null where the outcome has none.</summary>
    public static (Node Node, Node Weight)? Of(Derivation derivation, Node jump, Node coordinate)
    {
        if (EitherSideHas(jump, Traits.Slides) || Staircases.Is(jump))
        {
            return null;
        }

        if (jump.CountRule is { } count)
        {
            return count.Score(jump);
        }

        Node p = new Integrator(derivation, [coordinate]).Probability(jump);
        bool continuous = !Find([p], seams: false).Except(Find(jump.Arguments, seams: false)).Any();
        return !continuous || p.Value is 0 or 1 ? null : (p, Select(jump, 1 / p, -1 / (1 - p)));
    }

    /// <summary>The scores of discrete inputs, refusing every other jump: what the named methods allow.</summary>
    public static List<(Node Node, Node Weight)> DiscreteScores(Derivation derivation, List<Node> jumps, Node[] roots)
    {
        Dictionary<Node, int> uses = jumps.Count == 0 ? [] : Cone.Uses(Cone.Random(roots));
        var scores = new List<(Node Node, Node Weight)>();
        HashSet<Node> scored = [];
        foreach (Node jump in jumps.Where(jump => !scored.Contains(jump)))
        {
            Node? owner = uses.ContainsKey(jump) ? PrivateCoordinate(jump, uses) : null;
            (Node, Node)? score = owner is null ? OfCategory(derivation, jump, roots, scored)
                : derivation.Model.InputOf(owner) is { IsDiscrete: true } ? Of(derivation, jump, owner)
                : null;
            scores.Add(score ?? throw Unhandled(derivation.Model, jump));
        }

        return scores;
    }

    public static RefusalException Unhandled(TracedModel model, Node jump)
    {
        string inputs = model.NamesOf(Cone.Coordinates(jump));
        if (EitherSideHas(jump, Traits.Slides))
        {
            return new($"a branch of the output that depends on {inputs} is left as an indicator, so the conditional CDF jumps");
        }

        string parameters = Text.Names(Cone.Of(jump).Where(node => node.Op == Op.Parameter).Select(model.NameOf));
        return new($"a condition on {inputs} moves with {parameters}, so the output jumps");
    }

    /// <summary>The score of a discrete input that is a ladder of conditions edge &lt; u, which it marks as scored.</summary>
    private static (Node Node, Node Weight)? OfCategory(Derivation derivation, Node jump, Node[] roots, HashSet<Node> scored)
    {
        if (jump is not { Op: Op.Less, B: { Op: Op.Coordinate } u } || derivation.Model.InputOf(u) is not { IsDiscrete: true })
        {
            return null;
        }

        Node[] rungs = [.. Cone.Random(roots).Where(node => node.Arguments.Contains(u))];
        bool IsRung(Node node) => node.Op == Op.Less && node.B == u && node.A is { IsFixed: true, Value: > 0 and < 1 };

        // A category with no probability is never drawn, so no score shows what a parameter would put in it.
        if (!Array.TrueForAll(rungs, IsRung) || rungs.DistinctBy(rung => rung.A.Value).Count() < rungs.Length)
        {
            return null;
        }

        scored.UnionWith(rungs);
        Node[] rising = [.. rungs.OrderBy(rung => rung.A.Value)];
        Node chance = rising.Reverse().Aggregate(u.Graph.One, (top, rung) => Select(rung, top, rung.A))
            - rising.Aggregate(u.Graph.Zero, (bottom, rung) => Select(rung, rung.A, bottom));
        return (chance, 1 / chance);
    }
}
