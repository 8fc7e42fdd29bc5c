using GlrSensitivity.Graphs;

namespace GlrSensitivity.Methods;

/// <summary>Finds the jumps that a pathwise derivative misses.</summary>
internal static class Discontinuities
{
    public const Traits Moves = Traits.Slides | Traits.Shifts;

    /// <summary>The comparisons and staircases that move through a continuum of samples, and the counts whose laws move.</summary>
    public static List<Node> Find(IEnumerable<Node> roots, bool seams, Traits moving = Moves) =>
        Cone.Random(roots).FindAll(node => IsJump(node, moving, seams));

    public static bool IsJump(Node node, Traits moving, bool seams)
    {
        if (node.CountRule is not null)
        {
            return node.Arguments.Skip(1).Any(argument => argument.Has(moving));
        }

        bool compares = node.Op == Op.Less || node.Rules.Continuity.Edge is not null
            || (seams && node.Op == Op.Seam && !node.B.Is(Law.Far));
        return compares && EitherSideHas(node, moving) && EitherSideHas(node, Traits.Varies);
    }

    /// <summary>A condition without its negation, if it has one.</summary>
    public static Node Test(Node condition) => condition.Op == Op.Not ? condition.A : condition;

    /// <summary>Whether a condition's boundary moves through the samples with the threshold or a displacement.</summary>
    public static bool Slides(Node condition) => IsJump(Test(condition), Traits.Slides, seams: false);

    public static bool EitherSideHas(Node jump, Traits traits) => Array.Exists(jump.Arguments, side => side.Has(traits));
}
