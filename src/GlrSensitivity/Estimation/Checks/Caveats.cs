using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using Family = GlrSensitivity.Estimation.Question.Family;

namespace GlrSensitivity.Estimation;

/// <summary>
/// Notes on rows whose error bars the sample cannot support. The witness cannot see these, as its own sample has the same limits.
/// </summary>
internal static class Caveats
{
    /// <summary>From one half up a tail's variance is infinite. The rest is a margin for the error of Hill's estimate.</summary>
    private const double InfiniteVariance = 0.56;

    /// <summary>From one up the mean is infinite, and near one much of it lies beyond any smoothing or weighted sample.</summary>
    private const double BeyondAnySample = 0.7;

    /// <summary>Under this <see cref="Outcome.Peak"/> many samples share the sum.</summary>
    private const double SpreadOutPeak = 0.02;

    /// <summary>An event that no sample of n met has, at 95% confidence, a probability under this over n.</summary>
    private const double RuleOfThree = 3;

    public static Outcome[] Add(Problem problem, Question question, Trial trial, Outcome[] outcomes)
    {
        if (Array.Exists(outcomes, outcome => outcome.IsAtom))
        {
            problem.Findings.Used("quantiles inside an atom", "the order statistic and its pathwise derivative");
        }

        return [.. outcomes.Zip(question.At, (outcome, at) => question.Kind switch
        {
            Family.Density => outcome.NotingIf(outcome.IsHeavy, Finding.HeavyTerms),
            Family.Probability or Family.Cdf => OfPoint(problem, trial, at, outcome, hasDensity: question.Kind == Family.Cdf),
            _ => OfRisk(problem, trial, question.Kind, at, outcome),
        })];
    }

    private static Outcome OfRisk(Problem problem, Trial trial, Family kind, double level, Outcome outcome)
    {
        double samples = kind == Family.Quantile || (kind == Family.Shortfall && level > 0.5) ? trial.TailSamples(level) : trial.Count;
        bool sampled = outcome.Entries[0].Deviations is not null || (outcome.Notes.Count > 0 && problem.Model.Y.Has(Traits.Random));
        if (sampled && samples < Trial.FewestTailSamples * (1 - 1e-9))
        {
            return outcome.Noting(Finding.ThinTail(Math.Ceiling((Trial.FewestTailSamples * trial.Count / samples) - 1e-6), trial.Count));
        }

        outcome = outcome.NotingIf(outcome.IsHeavy, Finding.HeavyTerms)
            .NotingIf(outcome.IsAtom && problem.Source is Samples { HasWeights: true }, Finding.AtomUnderWeights);
        if (kind == Family.Mean && double.IsPositiveInfinity(outcome.Peak))
        {
            return outcome.Noting(Finding.AllAlike);
        }

        bool averages = kind != Family.Quantile && problem.Source is not Simulator;
        double most = outcome.Peak is > 0 and < SpreadOutPeak ? BeyondAnySample : InfiniteVariance;
        return outcome.NotingIf(averages && TailIndex(problem, bothTails: kind == Family.Mean) > most, Finding.InfiniteVariance);
    }

    private static Outcome OfPoint(Problem problem, Trial trial, double z, Outcome outcome, bool hasDensity)
    {
        Node output = problem.Model.Y;
        if (!problem.UsesDifferences && (output.Has(Traits.Piecewise) || output.IsFixed) && problem.Derivation.Survey.Atoms.Concat(trial.Survey.Atoms).Contains(z))
        {
            // A probability has its gradient at an atom that stays where it is, as a count's do.
            outcome = outcome.NotingIf(hasDensity || !Derivatives.Gradient(output, problem.Model.Theta).All(slope => slope.Is(0)), Finding.GridAtom);
        }

        LinearizedEstimate cdf = outcome.Entries[0];
        bool isEmpty = cdf.Value == 0 || Math.Abs(cdf.Value) == 1;
        if (isEmpty && (z < output.Range.Low || z >= output.Range.High || (z == output.Range.Low && !output.Has(Traits.Piecewise))))
        {
            return outcome.NotingIf(!hasDensity, Finding.OutOfRange);
        }

        if (isEmpty || (problem.IsAutomatic && cdf.Deviations is not null && trial.Survey.Resolution < 1 && !trial.Survey.Reaches(z)))
        {
            // A gradient is taken to be at most the bound for each relative change of its parameter.
            double seen = Math.Min(Math.Abs(cdf.Value), 1 - Math.Abs(cdf.Value)) + (3 * cdf.SamplingError);
            double bound = double.MaxNumber(Math.Min(RuleOfThree / trial.Count, trial.Survey.Resolution), seen);
            Node[] theta = problem.Model.Theta;
            int first = outcome.Entries.Length - theta.Length;
            LinearizedEstimate Bounded(LinearizedEstimate entry, int k) =>
                k == 0 || k >= first ? entry.Reaching(bound / (k == 0 || theta[k - first].Value == 0 ? 1 : Math.Abs(theta[k - first].Value))) : entry;
            return (outcome with { Entries = [.. outcome.Entries.Select(Bounded)] }).Noting(Finding.Unreached(bound));
        }

        LinearizedEstimate density = hasDensity ? outcome.Entries[1] : 1;
        return outcome.Noting(
            density is { Value: 0, Deviations: not null } && output.Has(Traits.Varies) ? Finding.NoDensitySeen
            : outcome.IsHeavy ? Finding.HeavyTerms
            : density.Value < 2 * density.StandardError && density.StandardError > 0 ? Finding.DensityNearZero
            : null);
    }

    private static double TailIndex(Problem problem, bool bothTails)
    {
        OutputSurvey survey = problem.Derivation.Survey;
        Interval range = problem.Model.Y.Range;
        double upper = range.High < double.MaxValue ? 0 : survey.TailIndex(upper: true);
        double lower = range.Low > double.MinValue || !bothTails ? 0 : survey.TailIndex(upper: false);
        return Math.Max(upper, lower);
    }
}
