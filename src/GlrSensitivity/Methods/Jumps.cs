using GlrSensitivity.Graphs;
using GlrSensitivity.Modeling;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary>Finds the jumps that a pathwise derivative misses, and gives the scores of those that have one.</summary>
internal static class Jumps
{
    public const Traits Moves = Traits.Slides | Traits.Shifts;

    /// <summary>The comparisons whose boundaries move through a continuum of samples, and the counts whose means move.</summary>
    public static List<Node> Find(IEnumerable<Node> roots, bool seams, Traits moving = Moves) =>
        Cone.Random(roots).FindAll(node => IsJump(node, moving, seams));

    public static bool IsJump(Node node, Traits moving, bool seams)
    {
        if (node.Op == Op.PoissonQuantile)
        {
            return node.B.Has(moving);
        }

        bool compares = node.Op == Op.Less || (seams && node.Op == Op.Seam && !node.B.Is(Law.Far));
        return compares && EitherSideHas(node, moving) && EitherSideHas(node, Traits.Varies);
    }

    /// <summary>A condition without its negation, if it has one.</summary>
    public static Node Test(Node condition) => condition.Op == Op.Not ? condition.A : condition;

    /// <summary>Whether a condition's boundary moves through the samples with the threshold or a displacement.</summary>
    public static bool Slides(Node condition) => IsJump(Test(condition), Traits.Slides, seams: false);

    /// <summary>A coordinate that acts through this jump alone, if there is one.</summary>
    public static Node? PrivateCoordinate(Node jump, Dictionary<Node, int> uses)
    {
        var stack = new Stack<Node>(jump.Op == Op.PoissonQuantile ? [jump.A] : jump.Arguments);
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
    public static (Node Node, Node Weight)? Score(Derivation derivation, Node jump, Node coordinate)
    {
        if (EitherSideHas(jump, Traits.Slides))
        {
            return null;
        }

        if (jump.Op == Op.PoissonQuantile)
        {
            return jump.B.Value == 0 ? null : (jump.B, (jump / jump.B) - 1);
        }

        Node p = new Integrator(derivation, [coordinate]).Probability(jump);
        bool continuous = !Find([p], seams: false).Except(Find(jump.Arguments, seams: false)).Any();
        return !continuous || p.Value is 0 or 1 ? null : (p, Select(jump, 1 / p, -1 / (1 - p)));
    }

    /// <summary>The scores of Bernoulli and Poisson inputs, refusing every other jump: what the named methods allow.</summary>
    public static List<(Node Node, Node Weight)> DiscreteScores(Derivation derivation, List<Node> jumps, Node[] roots)
    {
        Dictionary<Node, int> uses = jumps.Count == 0 ? [] : Cone.Uses(Cone.Random(roots));
        var scores = new List<(Node Node, Node Weight)>();
        foreach (Node jump in jumps)
        {
            Node? owner = uses.ContainsKey(jump) ? PrivateCoordinate(jump, uses) : null;
            if (owner is null || derivation.Model.InputOf(owner) is not { IsDiscrete: true })
            {
                throw Unhandled(derivation.Model, jump);
            }

            scores.Add(Score(derivation, jump, owner) ?? throw Unhandled(derivation.Model, jump));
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

    private static bool EitherSideHas(Node comparison, Traits traits) => comparison.A.Has(traits) || comparison.B.Has(traits);
}
