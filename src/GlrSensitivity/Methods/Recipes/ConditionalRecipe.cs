using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary>Conditional Monte Carlo with every improvement on: the automatic method's main candidate.</summary>
/// <param name="derivation">The model.</param>
/// <param name="coordinates">What is integrated out.</param>
internal class ConditionalRecipe(Derivation derivation, Node[] coordinates) : PathwiseRecipe(derivation, JumpRule.All)
{
    /// <summary>Each choice that an input decides adds at least one case, and every case copies the model.</summary>
    private const int MostChoices = 32;

    /// <summary>Each condition that still turns on the threshold must be solved through the whole formula: their product.</summary>
    private const long MostUnsmoothed = 30_000;

    /// <summary>What is lost where chances near one are subtracted.</summary>
    private const double Cancellation = 3e-16;

    private Node[] further = [];

    public override string Name => $"conditional Monte Carlo, integrating out {Subject}"
        + (further.Length == 0 ? "" : $" and, in branches that leave it out, {Derivation.Model.NamesOf(further)}");

    public virtual string Subject => Derivation.Model.NamesOf(coordinates);

    public Node[] Coordinates => coordinates;

    public override bool SolvesQuantile => true;

    public override bool PacksDimensions => true;

    /// <summary>E[1{given} · the target's integrand], with the integrator's inputs integrated out.</summary>
    public static Node Smooth(Integrator integrator, Node output, Node y, Target target, Node given) => target switch
    {
        Target.Cdf => integrator.TailProbability(given & AtMost(output, y)),
        Target.CdfLessOne => -integrator.TailProbability(given & Less(y, output)),
        Target.Excess => integrator.Resample(given & Less(y, output), output - y),

        // No point is wasted where a payoff is zero.
        _ when output.Range is { Low: 0, AlmostNeverZero: false } && output.Op is Op.Max or Op.Select =>
            integrator.Resample(given & Less(y.Graph.Zero, output), output),
        _ => integrator.Resample(given, output),
    };

    /// <summary>An expression of the same law, in which the coordinates can be integrated out.</summary>
    public virtual Node Rewrite(Node node) => node;

    public override SamplingMeasure Remaining(SamplingMeasure measure)
    {
        HashSet<int> integrated = [.. coordinates.Select(coordinate => coordinate.Index)];
        return measure.Only(input => !integrated.Contains(input));
    }

    /// <summary>
    /// A mixture covers the event, and so any one conditional chance of it. Terms that are conditioned differently are each
    /// large in other places, which it need not visit.
    /// </summary>
    public override bool Suits(Target target, SamplingMeasure measure)
    {
        HashSet<int> uneven = [.. Cone.Coordinates(For(target).Value).Intersect(further).Select(input => input.Index)];
        return measure.Only(uneven.Contains).IsPlain;
    }

    protected override Formulas Derive(Target target)
    {
        if (target == Target.Density)
        {
            return SecondOrder();
        }

        Node output = Rewrite(Derivation.Model.Y);
        var dependence = new Dependence(coordinates);
        if (dependence.Under(output).Count(node => node.Op == Op.Select && dependence[node.A].Jumps) > MostChoices * coordinates.Length)
        {
            throw new RefusalException("too many conditions turn on it");
        }

        bool averages = target is Target.Excess or Target.Mean;
        var integrator = new Integrator(Derivation, coordinates) { TailIndex = averages ? Derivation.Survey.TailIndex(upper: true) : 0 };
        Node value = Smooth(integrator, output, Derivation.Model.Cutoff, target, Derivation.Graph.One);
        further = integrator.Further.Count > 0 ? [.. integrator.Further.Distinct()] : further;
        List<Node> cone = Cone.Random(value);
        return (long)cone.Count(Discontinuities.Slides) * cone.Count > MostUnsmoothed
            ? throw new RefusalException("it leaves the threshold in conditions of too large a model")
            : Differentiation.Of(Derivation, value, Rule) with { Rounding = integrator.Subtracts ? Cancellation : 0 };
    }
}
