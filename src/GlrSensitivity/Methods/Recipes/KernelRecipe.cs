using GlrSensitivity.Graphs;
using GlrSensitivity.Modeling;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary>
/// Replaces the indicator by the integral of a kernel. The automatic method's is of fourth order, to keep the bias small.
/// </summary>
internal sealed class KernelRecipe(Derivation derivation, Func<double> bandwidth, bool automatic)
    : PathwiseRecipe(derivation, automatic ? JumpRule.All : JumpRule.DiscreteScores)
{
    private const int MostAtoms = 16;
    private const double ThinnestTail = 0.005;

    private readonly Lazy<double> width = new(bandwidth);

    public override string Name => "a kernel average of pathwise derivatives";

    public double Bandwidth => width.Value;

    /// <summary>The automatic form. Its bandwidth is a fraction of the spacing of the quantiles around the levels.</summary>
    public static KernelRecipe Local(Derivation derivation, IReadOnlyList<double> levels, double scale)
    {
        double Around(double level)
        {
            double tail = Math.Max(Math.Min(level, 1 - level), ThinnestTail);
            double at = Math.Clamp(level, tail, 1 - tail);
            double spacing = derivation.Survey.Quantile(at + (tail / 2)) - derivation.Survey.Quantile(at - (tail / 2));
            return 0.5 * spacing * Math.Pow(derivation.SampleCount * tail, -0.2);
        }

        double Narrowest() => levels.Select(Around).Where(width => width > 0).DefaultIfEmpty(derivation.Survey.Spread / 10).Min();

        return new(derivation, () => scale * Narrowest(), automatic: true);
    }

    public override string Describe(Target target) =>
        (target is Target.Excess or Target.Mean ? base.Name : Name) + For(target).Jumps;

    public override string? Caveat(Target target)
    {
        if (target is not (Target.Cdf or Target.Density))
        {
            return null;
        }

        string shown = (automatic ? "up to " : "") + Text.Number(width.Value);
        return $"A kernel estimate is biased at any finite sample size (here the bandwidth is {shown}), "
            + "and the error bars leave that bias out.";
    }

    protected override Formulas Derive(Target target)
    {
        Node output = Derivation.Model.Y;
        if (target is Target.Excess or Target.Mean)
        {
            return base.Derive(target);
        }

        if ((!automatic && !output.Has(Traits.Varies)) || !(width.Value > 0))
        {
            throw new RefusalException("the output is not continuous");
        }

        Node t = 1 / width.Value * (Derivation.Model.Cutoff - output);
        Node smooth = automatic ? WithoutAtoms(NormalCdf(t) + (0.5 * t * NormalPdf(t))) : NormalCdf(t);
        return target == Target.Cdf
            ? Differentiation.Of(Derivation, smooth, Rule, funnel: output) with { Value = Indicator(Derivation.Event) }
            : Differentiation.Of(Derivation, Derivatives.Forward(smooth, Derivation.Model.Cutoff), Rule, funnel: output);
    }

    /// <summary>The larger atoms of a continuous output keep their steps, as they have no density to spread.</summary>
    private Node WithoutAtoms(Node smooth)
    {
        Node output = Derivation.Model.Y;
        Node Differs(Node atom) => !Equal(output, atom);

        // Users' own data are often rounded, and a discrete output is taken as continuous.
        bool simulated = output.Has(Traits.Varies) && !Derivation.Graph.Sources.Exists(source => source.Op == Op.Data);
        IEnumerable<double> atoms = simulated ? Derivation.Survey.Atoms.Take(MostAtoms) : [];
        Node free = All(Derivation.Graph, atoms.Select(atom => Differs(Derivation.Graph.Constant(atom))));
        return Select(free, smooth, Indicator(!Seam(Derivation.Model.Cutoff, output)));
    }
}
