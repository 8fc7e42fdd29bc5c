using GlrSensitivity.Graphs;

namespace GlrSensitivity.Methods;

/// <summary>A method bound to a model.</summary>
internal abstract class Recipe(Derivation derivation)
{
    /// <summary>Among more boundaries than this, no one input is shifted far.</summary>
    private const int MostReweighed = 24;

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
        Formulas weighted = plain.Map(reweighting.Weigh);
        return Reweighed(plain, weighted, reweighting) with
        {
            Weight = reweighting.Weight,
            Coarser = plain.Coarser is null ? null : Reweighed(plain.Coarser, weighted.Coarser!, reweighting),
        };
    }

    /// <summary>
    /// A term on a boundary has solved for an input, and no longer reads it. That input's part of the weight would only add
    /// noise, and after a long shift so much that the term would go unseen. So each term is weighed by the inputs that it reads.
    /// </summary>
    private Formulas Reweighed(Formulas plain, Formulas weighted, Reweighting reweighting)
    {
        Node[] derivatives = weighted.Derivatives;
        foreach (IGrouping<Node, Dictionary<Node, Node>> alike in plain.Crossings.Where(_ => plain.Crossings.Count <= MostReweighed)
            .GroupBy(terms => reweighting.WeightOf(Cone.Coordinates(terms.Values))).Where(alike => alike.Key != reweighting.Weight))
        {
            Node[] terms = reweighting.Move(Crossings.Totals(derivation, alike));
            derivatives = [.. derivatives.Zip(terms, plain.Derivatives).Select(one =>
                one.Third.Has(Traits.Random) ? one.First + Algebra.Times(alike.Key - reweighting.Weight, one.Second) : one.First)];
        }

        return weighted with { Derivatives = derivatives, Watched = plain.Watched == plain.Slope ? derivatives[0] : weighted.Watched };
    }
}
