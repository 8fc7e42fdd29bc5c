using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Estimation;

/// <summary>An average, unlike a quantile, can be decided by outcomes that the sample does not hold.</summary>
internal sealed class Unseen(Study study)
{
    private const double InfiniteVariance = 0.56;
    private const double Negligible = 1e-12;
    private const int Fewest = 3;
    private const int MostConditions = 256;
    private const int LargestCondition = 40;

    private string[]? rare;

    public string? Note(Outcome outcome, bool isMean) =>
        isMean && double.IsPositiveInfinity(outcome.Peak) ? "every sample gave the same value, so a rarer outcome would go unseen; an error bar of 0 is no proof."
        : (rare ??= RareInputs()).Length > 0 ? $"{Text.Names(rare)} should fire in fewer than {Fewest} of the samples, so a large effect there may be missed. Use more samples."
        : study.Source is not Simulator && Math.Max(study.Derivation.Scout.TailIndex(upper: true), isMean ? study.Derivation.Scout.TailIndex(upper: false) : 0) > InfiniteVariance
            ? "the output's tail is so heavy that its variance may be infinite, and perhaps the measure too, so the error bar may be too small."
        : null;

    /// <summary>The discrete inputs that are seldom other than zero, and the inputs that seldom turn a condition of their own.</summary>
    private string[] RareInputs()
    {
        TracedModel model = study.Model;
        IEnumerable<RandomInput> turning = Cone.Random(model.Y).Where(node => node.Op == Op.Less).Take(MostConditions).Select(RareSource).OfType<Node>().Select(model.InputOf).OfType<RandomInput>();
        return [.. model.Inputs.Where(input => input.Chance > 0 && input.Chance * study.Main.Count < Fewest).Union(turning).Select(input => input.Name)];
    }

    private Node? RareSource(Node condition)
    {
        int seen = 0;
        Node[] sources = [.. Cone.Of(condition, node => node.Has(Traits.Random) && seen++ < LargestCondition).Where(node => node.Arguments.Length == 0)];
        try
        {
            return seen < LargestCondition && sources is [var source] && Trial.Tail(new Integrator(study.Derivation, sources).Probability(condition).Value) is > Negligible and var chance
                && chance * study.Main.Count < Fewest ? source : null;
        }
        catch (RefusalException)
        {
            return null;
        }
    }
}
