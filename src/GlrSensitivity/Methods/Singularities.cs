using GlrSensitivity.Graphs;

namespace GlrSensitivity.Methods;

/// <summary>
/// Factors t^p of a conditional density, for a t that differs from sample to sample. Where t passes through zero, the
/// density's variance is infinite for p below −1/2, and that of its derivative for p below 1/2.
/// </summary>
internal static class Singularities
{
    private const int Probes = 2048;

    /// <summary>The bases of the factors whose power is below <paramref name="power"/>.</summary>
    public static Node[] Bases(Node density, double power) =>
    [
        .. Cone.Of(density, static node => node.Has(Traits.Slides) && node.Has(Traits.Varies)).Select(AsPower)
            .Where(factor => factor?.Power is { Range.High: > -1 } p && !p.Has(Traits.Slides) && p.Range.Low < power && p.Value != 0).Select(factor => factor!.Value.Base).Distinct(),
    ];

    /// <summary>Whether the density has infinite variance at the quantile of one of these levels.</summary>
    public static bool HasInfiniteVariance(Derivation derivation, Node density, params double[] levels) => Bases(density, -0.5) is { Length: > 0 } bases
        && levels.Distinct().SelectMany(level => derivation.Probe.Evaluate(bases, Probes, derivation.Scout.Quantile(level)))
            .Any(values => Array.Exists(values, value => value <= 0) && Array.Exists(values, value => value > 0));

    /// <summary>Gamma and Beta densities hold their powers as p · log t.</summary>
    private static (Node Base, Node Power)? AsPower(Node node) => node.Op switch
    {
        Op.Pow => (node.A, node.B),
        Op.Times or Op.Multiply when node.A.Op == Op.LogClamped => (node.A.A, node.B),
        Op.Times or Op.Multiply when node.B.Op == Op.LogClamped => (node.B.A, node.A),
        _ => null,
    };
}
