using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary>
/// The automatic method's kernel. It is of fourth order, to keep the bias small, and ends, so that the bulk of the law leaks
/// nothing into a far tail.
/// </summary>
/// <param name="derivation">The model.</param>
/// <param name="bandwidth">Its half-width, in the output's units; 0 leaves the step as it is.</param>
/// <param name="atoms">Values that keep their steps, as they have no density to spread.</param>
internal class LocalKernelRecipe(Derivation derivation, double bandwidth, double[] atoms) : PathwiseRecipe(derivation, JumpRule.All)
{
    public override string Name => "a kernel average of pathwise derivatives";

    public override string Describe(Target target) => (target is Target.Excess or Target.Mean ? base.Name : Name) + For(target).Jumps;

    protected override Formulas Derive(Target target)
    {
        (Node output, Node y) = (Derivation.Model.Y, Derivation.Model.Cutoff);
        return target is Target.Cdf or Target.CdfLessOne
            ? Differentiation.Of(Derivation, Smoothed(output, target), Rule, funnel: output) with { Value = Integrand(output, y, target) }
            : base.Derive(target);
    }

    /// <summary>A target's integrand, with its step smoothed if it has one.</summary>
    protected Node Smoothed(Node output, Target target)
    {
        (Graph graph, Node y) = (Derivation.Graph, Derivation.Model.Cutoff);
        if (target is Target.Excess or Target.Mean || bandwidth == 0)
        {
            return Integrand(output, y, target);
        }

        double less = target == Target.Cdf ? 0 : 1;
        Node integral = Apply(Op.KernelCdf, 1 / bandwidth * (y - output)) - less;
        Node free = All(graph, atoms.Select(atom => !Equal(output, graph.Constant(atom))));
        return Select(free, integral, Indicator(!Seam(y, output)) - less);
    }
}
