using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using Family = GlrSensitivity.Estimation.Question.Family;

namespace GlrSensitivity.Estimation;

/// <summary>Differences as candidates for one question, with a step sized for each parameter.</summary>
internal sealed class DifferenceCandidates
{
    private const int MostSizedSteps = 64;

    /// <summary>Steps this many times the usual may span a feature of the law unseen, so they serve only where those are too noisy.</summary>
    private const double LongSteps = 3;

    private readonly Lazy<Candidate?> longer = new((Candidate?)null);

    public DifferenceCandidates(Problem problem, Question question, TailSurvey survey, Shortlist shortlist, double[] atoms)
    {
        var sizer = new StepSizer(problem, question, survey);
        ParameterStep?[] steps = [.. Enumerable.Range(0, problem.Model.Theta.Length).Select(k => new[] { k }).Chunk(MostSizedSteps).SelectMany(sizer.Along)];
        if (Array.IndexOf(steps, null) is >= 0 and var stuck)
        {
            shortlist.PassOver("differences", $"{Modeling.Text.Name(problem.Model.ParameterNames[stuck])} can move neither way within its range");
            return;
        }

        ParameterStep[] sized = [.. steps.OfType<ParameterStep>()];
        Candidate Following(double growth) => new Candidate.Differences([.. sized.Chunk(MostSizedSteps).SelectMany(some => sizer.Following(some, growth))], atoms);
        if (question.Kind == Family.Quantile && survey.Atoms.Length == 0 && problem.Model.Y.Has(Traits.Varies))
        {
            (Usual, longer) = (Following(1), new(() => Following(LongSteps)));
            return;
        }

        // A quantile of separate values needs the smooth curve through them. A probability is on their steps, not on that curve.
        var plain = new Candidate.Differences(sized, atoms, Smooths: problem.Model.Y.Has(Traits.Varies) || !question.IsAtPoints);
        Usual = question.Kind == Family.Density ? new Candidate.DensityDifferences(plain, question.Cdf) : plain;
    }

    /// <summary>Null if some parameter cannot move.</summary>
    public Candidate? Usual { get; }

    /// <summary>With longer steps; null unless the threshold can follow a quantile.</summary>
    public Candidate? Long => longer.Value;
}
