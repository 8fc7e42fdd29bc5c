using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary>Conditional Monte Carlo with every improvement on: the automatic method's main candidate.</summary>
/// <param name="derivation">The model.</param>
/// <param name="name">What is integrated out.</param>
/// <param name="choose">A rewriting of expressions that keeps their law, and the coordinates to integrate out after it.</param>
internal sealed class ConditionalRecipe(
    Derivation derivation, string name, Func<(Func<Node, Node> Rewrite, Node[] Coordinates)> choose)
    : PathwiseRecipe(derivation, JumpRule.All)
{
    private readonly Lazy<(Func<Node, Node> Rewrite, Node[] Coordinates)> choice = new(choose);
    private string further = "";

    public override string Name => $"conditional Monte Carlo, integrating out {name}{further}";

    public string Subject => name;

    public override bool SolvesQuantile => true;

    public override bool PacksDimensions => true;

    public (Func<Node, Node> Rewrite, Node[] Coordinates) Choice => choice.Value;

    /// <summary>The smoothed form of any target but the density.</summary>
    public static Node Smooth(Integrator integrator, Node output, Node y, Target target, bool exhaustive) => target switch
    {
        Target.Cdf => integrator.Probability(AtMost(output, y), exhaustive),
        Target.Excess => integrator.Resample(Less(y, output), output - y),
        _ => integrator.Resample(y.Graph.One, output),
    };

    protected override Formulas Derive(Target target)
    {
        if (target == Target.Density)
        {
            return SecondOrder();
        }

        var integrator = new Integrator(Derivation, Choice.Coordinates);
        Node value = Smooth(integrator, Choice.Rewrite(Derivation.Model.Y), Derivation.Model.Cutoff, target, exhaustive: true);
        if (integrator.Further.Count > 0)
        {
            further = $" and, in branches that leave it out, {Derivation.Model.NamesOf(integrator.Further.Distinct())}";
        }

        return Differentiation.Of(Derivation, value, Rule);
    }
}
