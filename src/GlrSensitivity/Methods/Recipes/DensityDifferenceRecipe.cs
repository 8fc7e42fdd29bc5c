using GlrSensitivity.Graphs;

namespace GlrSensitivity.Methods;

/// <summary>The density's derivatives as central differences in y of another recipe's first derivatives.</summary>
internal sealed class DensityDifferenceRecipe(Recipe first, Target cdf, double step) : Recipe(first.Derivation)
{
    public override string Name => $"central differences in z of {first.Name}";

    public override bool PacksDimensions => first.PacksDimensions;

    public override SamplingMeasure Remaining(SamplingMeasure measure) => first.Remaining(measure);

    protected override Formulas Derive(Target target)
    {
        Node y = Derivation.Model.Cutoff;
        Formulas formulas = first.For(cdf);
        Formulas At(double shift) => formulas.Map(nodes => Rewriting.Replace(nodes, new() { [y] = y + shift }));
        Node Quotient(Node above, Node below) => 0.5 / step * (above - below);

        (Formulas up, Formulas down) = (At(step), At(-step));
        Node[] derivatives = [.. up.Derivatives.Zip(down.Derivatives, Quotient)];
        return formulas with { Value = Quotient(up.Value, down.Value), Derivatives = derivatives, Watched = derivatives[0] };
    }
}
