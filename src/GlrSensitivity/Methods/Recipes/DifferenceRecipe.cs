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
            Node At(double multiple) => Smoothed(step.Output(model, multiple) - (multiple * step.Drift), target);
            Node rise = step.OneSided ? (4 * (At(1) - centre)) - (At(2) - centre) : At(1) - At(-1);
            return 1 / step.Moves[0].Size * ((0.5 * rise) - (step.Drift * slope) - (target == Target.Excess ? AtKink(step) : y.Graph.Zero));
        }

        return new Formulas(Integrand(model.Y, y, target), [slope, .. steps.Select(Quotient)], Derivation.Zeros(), Watched: slope);
    }

    /// <summary>What the samples at the threshold itself add by leaving it, which the shortfall counts with its atom instead.</summary>
    private Node AtKink(ParameterStep step)
    {
        TracedModel model = Derivation.Model;
        if (!hasAtoms)
        {
            return model.Graph.Zero;
        }

        Node move = step.Moves[0].Size * Derivatives.Forward(model.Y, model.Theta[step.Moves[0].Parameter]);
        return Gate(Equal(model.Y, model.Cutoff), step.OneSided ? Max(move, 0) : 0.5 * move);
    }
}
