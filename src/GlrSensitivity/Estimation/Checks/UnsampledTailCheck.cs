using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Estimation;

/// <summary>An average, unlike a quantile, can be decided by outcomes that the sample does not hold.</summary>
internal sealed class UnsampledTailCheck(Study study)
{
    private const double InfiniteVariance = 0.56;
    private const double SpreadOutPeak = 0.02;
    private const double Negligible = 1e-12;
    private const int Fewest = 3;
    private const int MostConditions = 256;
    private const int LargestCondition = 40;

    private string[]? rare;

    public string? Note(Outcome outcome, bool isMean)
    {
        if (isMean && double.IsPositiveInfinity(outcome.Peak))
        {
            return "every sample gave the same value, so a rarer outcome would go unseen; an error bar of 0 is no proof.";
        }

        rare ??= RareInputs();
        if (rare.Length > 0)
        {
            return $"{Text.Names(rare)} should fire in fewer than {Fewest} of the samples, "
                + "so a large effect there may be missed. Use more samples.";
        }

        // A rare, moderate loss can look like a heavy tail on the survey, but then many of the main run's samples share it.
        bool spreadOut = outcome.Peak is > 0 and < SpreadOutPeak;
        if (study.Source is not Simulator && !spreadOut && TailIndex(bothTails: isMean) > InfiniteVariance)
        {
            return "the output's tail looks so heavy that its variance may be infinite, and perhaps the measure too, "
                + "so the error bar may be too small.";
        }

        return null;
    }

    private double TailIndex(bool bothTails)
    {
        OutputSurvey survey = study.Derivation.Survey;
        Interval range = study.Model.Y.Range;
        double upper = range.High < double.MaxValue ? 0 : survey.TailIndex(upper: true);
        double lower = range.Low > double.MinValue || !bothTails ? 0 : survey.TailIndex(upper: false);
        return Math.Max(upper, lower);
    }

    /// <summary>
    /// The discrete inputs that are seldom other than zero, and the inputs that seldom turn a condition of their own.
    /// </summary>
    private string[] RareInputs()
    {
        TracedModel model = study.Model;
        IEnumerable<RandomInput> firing = model.Inputs
            .Where(input => input.Chance > 0 && input.Chance * study.Main.Count < Fewest);
        IEnumerable<Node> conditions = Cone.Random(model.Y).Where(node => node.Op == Op.Less).Take(MostConditions);
        IEnumerable<Node> rareSources = conditions.Select(RareSource).OfType<Node>();
        IEnumerable<RandomInput> turning = rareSources.Select(model.InputOf).OfType<RandomInput>();
        return [.. firing.Union(turning).Select(input => input.Name)];
    }

    /// <summary>The one source of a small condition, if that condition nearly always has the same outcome.</summary>
    private Node? RareSource(Node condition)
    {
        int seen = 0;
        List<Node> cone = Cone.Of(condition, node => node.Has(Traits.Random) && seen++ < LargestCondition);
        Node[] sources = [.. cone.Where(node => node.Arguments.Length == 0)];
        if (seen >= LargestCondition || sources.Length != 1)
        {
            return null;
        }

        try
        {
            double chance = Trial.Tail(new Integrator(study.Derivation, sources).Probability(condition).Value);
            return chance > Negligible && chance * study.Main.Count < Fewest ? sources[0] : null;
        }
        catch (RefusalException)
        {
            return null;
        }
    }
}
