using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using Family = GlrSensitivity.Estimation.Question.Family;

namespace GlrSensitivity.Estimation;

/// <summary>Answers by the method that the options name, exactly as its paper gives it; or for a user's own samples, by a kernel.</summary>
internal sealed class NamedRun(Problem problem)
{
    private readonly Findings findings = problem.Findings;

    public Outcome[] Answer(Question question)
    {
        Trial main = problem.MainUnder(problem.Plain, question.Cdf);
        Outcome[] At(Question rows) => problem.Named is { } named
            ? Advice.Explained(named, rows.Target, () => Compute(named, rows, main))
            : Refinement.Run(problem, Kernel(rows), rows, main);

        Outcome[] outcomes = At(question);
        outcomes = findings.Unrecorded(() => Gaps.Cover(question, outcomes, At));
        if (problem.Named is null && !Array.TrueForAll(outcomes, outcome => outcome.IsAtom))
        {
            bool biased = question.Target is not (Target.Excess or Target.Mean);
            findings.Used(question.Purpose, biased ? "a kernel average of pathwise derivatives, whose bias is in the error bars" : "pathwise derivatives");
        }

        return Caveats.Add(problem, question, main, outcomes);
    }

    /// <summary>Users' own data are often rounded, so their ties are taken for no atoms.</summary>
    private static Candidate Kernel(Question question) => question.Target switch
    {
        Target.Excess or Target.Mean => new Candidate.Pathwise(),
        Target.Density => new Candidate.DensityDifferences(new Candidate.Kernel([]), question.Cdf),
        _ => new Candidate.Kernel([]),
    };

    private Outcome[] Compute(Recipe named, Question question, Trial main)
    {
        if (problem.Options.Method is IpaMethod ipa && question.Kind == Family.Quantile)
        {
            return Atoms.Quantiles(main, null, question.At, free => OrderStatisticIpa.Compute(problem, ipa, free));
        }

        if (question.Kind == Family.Density && Refusal(named) is { } refusal)
        {
            double spread = new OutputSurvey([.. problem.Derivation.Survey.Values.Distinct()]).Spread;
            double step = (spread > 0 ? spread : 1) * 0.4 * Math.Pow(main.Count, -0.2);
            findings.Warn(Finding.DensityDifferenced(step, refusal.Message));
            findings.Used($"{question.Purpose}, by differences", named.Describe(Target.Cdf));
            return Batches.Apply(main, problem.Options.Errors, trial => Curves.Differenced(trial, named, question.At, step));
        }

        _ = named.For(question.Target);
        Outcome[] outcomes = question.Compute(main, named, problem.Options.Errors);
        if (!Array.TrueForAll(outcomes, outcome => outcome.IsAtom))
        {
            findings.Used(question.Purpose, named.Describe(question.Target));
            findings.Warn(named.Caveat(question.Target));
        }

        return outcomes;
    }

    private static RefusalException? Refusal(Recipe named)
    {
        try
        {
            _ = named.For(Target.Density);
            return null;
        }
        catch (RefusalException refusal)
        {
            return refusal;
        }
    }
}
