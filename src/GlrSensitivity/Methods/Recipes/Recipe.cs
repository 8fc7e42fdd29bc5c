using GlrSensitivity.Graphs;

namespace GlrSensitivity.Methods;

/// <summary>A method bound to a model.</summary>
internal abstract class Recipe(Derivation derivation)
{
    private readonly Dictionary<Target, Formulas> derived = [];

    /// <summary>What it does, as a phrase such as "integrating out 'x'".</summary>
    public abstract string Name { get; }

    /// <summary>Whether a quantile is the root of its CDF, rather than an order statistic.</summary>
    public virtual bool SolvesQuantile => false;

    /// <summary>Whether it reads the points in its own way, giving the best dimensions to the inputs that it leaves.</summary>
    public virtual bool PacksDimensions => false;

    public Derivation Derivation => derivation;

    /// <exception cref="RefusalException">The method would be biased, or does not apply.</exception>
    public Formulas For(Target target)
    {
        if (!derived.TryGetValue(target, out Formulas? formulas))
        {
            formulas = Derive(target);
            derived[target] = formulas;
        }

        return formulas;
    }

    /// <summary>What it does for a target, jumps included.</summary>
    public virtual string Describe(Target target) => Name + For(target).Jumps;

    /// <summary>A warning that belongs in every report of this target.</summary>
    public virtual string? Caveat(Target target) => null;

    protected abstract Formulas Derive(Target target);
}
