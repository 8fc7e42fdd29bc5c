using GlrSensitivity.Graphs;
using GlrSensitivity.Modeling;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary>Second-order differences with common random numbers, on the model as traced. They need no derivation.</summary>
/// <param name="derivation">The model.</param>
/// <param name="steps">One for each parameter.</param>
/// <param name="bandwidth">Of the kernel that gives the density.</param>
/// <param name="atoms">What that kernel leaves out.</param>
internal sealed class DifferenceRecipe(Derivation derivation, ParameterStep[] steps, double bandwidth, double[] atoms)
    : LocalKernelRecipe(derivation, bandwidth, atoms)
{
    private readonly bool hasAtoms = atoms.Length > 0 || !derivation.Model.Y.Has(Traits.Varies);
    private readonly double largestAtom = atoms.Append(derivation.Survey.Quantile(0.5)).Max(Math.Abs);

    public override string Name => "central differences with common random numbers";

    public override string Describe(Target target) => Name;

    protected override Formulas Derive(Target target)
    {
        (TracedModel model, Node y) = (Derivation.Untouched, Derivation.Model.Cutoff);
        Node centre = Smoothed(model.Y, target);
        Node slope = Derivatives.Forward(centre, y);

        // With the threshold following the output, only the remainder is differenced, and that bends far less than a tail does.
        Node Quotient(ParameterStep step)
        {
            Node rise = Rise(step, multiple => multiple == 0 ? centre : Smoothed(step.Output(model, multiple) - (multiple * step.Drift), target));
            return 1 / step.Moves[0].Size * (rise - (step.Drift * slope) - (target == Target.Excess ? AtKink(step) : y.Graph.Zero));
        }

        return new Formulas(Integrand(model.Y, y, target), [slope, .. steps.Select(Quotient)], Derivation.Zeros(), Watched: slope);
    }

    private static Node Rise(ParameterStep step, Func<double, Node> at) =>
        0.5 * (step.OneSided ? (4 * (at(1) - at(0))) - (at(2) - at(0)) : at(1) - at(-1));

    /// <summary>What an atom within a hair of the threshold adds by crossing it, where a shorter step would leave it on its side.</summary>
    private Node AtKink(ParameterStep step)
    {
        TracedModel model = Derivation.Model;
        if (!hasAtoms)
        {
            return model.Graph.Zero;
        }

        Node move = step.Moves[0].Size * Derivatives.Forward(model.Y, model.Theta[step.Moves[0].Parameter]);
        double hair = Hair.InFormula(Derivation.Survey.Spread, largestAtom);
        Node gap = model.Y - model.Cutoff;
        Node rise = Rise(step, multiple => Max(gap + (multiple * move), 0));
        return Gate(Less(Apply(Op.Abs, gap), model.Graph.Constant(2 * hair)), rise - Gate(Less(model.Cutoff, model.Y), move));
    }
}
