using GlrSensitivity.Graphs;

namespace GlrSensitivity.Methods;

/// <summary>A method bound to a model.</summary>
internal abstract class Recipe(Derivation derivation)
{
    private readonly Dictionary<(Target, SamplingMeasure), Formulas> derived = [];

    /// <summary>What it does, as a phrase such as "integrating out 'x'".</summary>
    public abstract string Name { get; }

    /// <summary>Whether a quantile is the root of its CDF, rather than an order statistic.</summary>
    public virtual bool SolvesQuantile => false;

    /// <summary>Whether it reads the points in its own way, giving the best dimensions to the inputs that it leaves.</summary>
    public virtual bool PacksDimensions => false;

    public Derivation Derivation => derivation;

    /// <exception cref="RefusalException">The method would be biased, or does not apply.</exception>
    public Formulas For(Target target, SamplingMeasure? measure = null)
    {
        measure ??= SamplingMeasure.Plain;
        if (!derived.TryGetValue((target, measure), out Formulas? formulas))
        {
            derived[(target, measure)] = formulas = Under(target, measure);
        }

        return formulas;
    }

    /// <summary>The part of a measure that is still sampled: inputs that are integrated out stay unshifted.</summary>
    public virtual SamplingMeasure Remaining(SamplingMeasure measure) => measure;

    /// <summary>Whether a measure that covers an event also covers this recipe's formulas for it.</summary>
    public virtual bool Suits(Target target, SamplingMeasure measure) => true;

    /// <summary>What it does for a target, jumps included.</summary>
    public virtual string Describe(Target target) => Name + For(target).Jumps;

    /// <summary>A warning that belongs in every report of this target.</summary>
    public virtual Finding? Caveat(Target target) => null;

    protected abstract Formulas Derive(Target target);

    protected virtual Formulas Under(Target target, SamplingMeasure measure) => measure.IsPlain ? Derive(target) : Weighted(For(target), measure);

    private Formulas Weighted(Formulas plain, SamplingMeasure measure)
    {
        HashSet<int> read = [.. Cone.Coordinates(plain.All).Select(coordinate => coordinate.Index)];
        SamplingMeasure marginal = Remaining(measure).Only(read.Contains);
        if (marginal.IsPlain)
        {
            return plain;
        }

        Reweighting reweighting = derivation.Under(marginal);
        return plain.Map(reweighting.Weigh) with { Weight = reweighting.Weight };
    }
}
