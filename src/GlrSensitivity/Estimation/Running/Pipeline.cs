using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;
using Family = GlrSensitivity.Estimation.Question.Family;

namespace GlrSensitivity.Estimation;

/// <summary>
/// The automatic method on a traced problem: survey, plan, run, verify, report. An estimator that fails or is refuted is
/// rejected, and the next plan takes over.
/// </summary>
internal sealed class Pipeline(Problem problem)
{
    /// <summary>Under this relative error on plain points, importance sampling would not repay its search.</summary>
    private const double PreciseEnough = 3e-4;

    /// <summary>The same for a mean, whose far outcomes along single inputs are sampled already.</summary>
    private const double RoughMean = 3e-3;

    private const int MostRetries = 2;

    private readonly Dictionary<(TailSurvey, int Side, bool IsMean), Witness> witnesses = [];
    private readonly Dictionary<int, Candidate> firstOrder = [];
    private readonly Dictionary<int, Planner> ofQuantiles = [];
    private readonly Contributions contributions = new(problem.Derivation);

    public Outcome[][] Answer(IReadOnlyList<Question> questions)
    {
        var surveyor = new Surveyor(problem, questions);
        Outcome[][] outcomes = [.. questions.Select(question => new Outcome[question.Rows])];
        foreach ((int index, int[] rows, Question question) in surveyor.Parts)
        {
            outcomes[index].Put(rows, Answer(question, surveyor));
        }

        return outcomes;
    }

    private static bool IsSampled(Outcome[] outcomes) => Array.Exists(outcomes, outcome => outcome.Entries[0].Deviations is not null || outcome.IsAtom);

    private Outcome[] Answer(Question question, Surveyor surveyor)
    {
        Candidate? first = question.Kind == Family.Density ? firstOrder[question.Side] : null;
        TailSurvey survey = surveyor.First(question);
        Planner? beside = question.Kind == Family.Shortfall ? ofQuantiles.GetValueOrDefault(question.Side) : null;
        var planner = new Planner(problem, question, survey, beside, first);
        if (question.Side != 0 && planner.Error > PreciseEnough && surveyor.Searched(question) is var searched && searched != survey)
        {
            (survey, planner) = (searched, new Planner(problem, question, searched, planner, first));
        }
        else if (question.Kind == Family.Mean && planner.Error > RoughMean && surveyor.AlongLongTails() is { } along)
        {
            (survey, planner) = (along, new Planner(problem, question, along));
        }

        Attempt? answer = FirstConfirmed(question, planner);
        if (question.Kind == Family.Quantile)
        {
            ofQuantiles[question.Side] = planner;
        }

        if (answer is null && !survey.Measure.IsPlain && planner.Shortlist.Failure is { } failure)
        {
            planner = new Planner(problem, question, problem.Plain, null, first);
            answer = FirstConfirmed(question, planner);
            problem.Findings.Warn(Finding.TailUndefined(failure.Message));
        }

        return Report(question, planner, answer ?? throw planner.Shortlist.Failure ?? (Exception)new ModelException(
            $"No estimator of {question.Purpose} could be run on this model. Tried: {string.Join(" ", planner.Reasons())} "
            + "FiniteDifferenceMethod works on any model, with a bias."));
    }

    /// <summary>The first plan that runs and that the witness confirms; failing that, the last that ran, with the witness's own gradients.</summary>
    private Attempt? FirstConfirmed(Question question, Planner planner)
    {
        (Attempt? last, int retries) = (null, 0);
        while (planner.Next() is { } plan)
        {
            Trial main = problem.MainUnder(plan.Survey, question.Cdf);
            Outcome[]?[] members = Array.ConvertAll(plan.Estimators, one => planner.Shortlist.Try(one, _ => Refinement.Run(problem, one, question, main)));
            if (Array.IndexOf(members, null) is >= 0 and var failed)
            {
                planner.Reject(plan.Estimators[failed]);
                continue;
            }

            Attempt attempt = Verify(question, planner, plan, members!, out Candidate? refuted);

            // The main sample may meet rare, large terms that the pilot missed. A sounder estimator then takes over.
            Candidate[] heavy = [.. plan.Estimators.Where((_, k) => 2 * members[k]!.Count(outcome => outcome.IsHeavy) >= question.Rows)];
            bool retry = refuted is null && heavy.Length > 0 && retries++ < MostRetries && planner.HasAlternativeTo(heavy);
            if (refuted is null && !retry)
            {
                return last is { Verdict.Refuted: null } && IsHeavy(attempt) ? last : attempt;
            }

            last = refuted is null || last is not { Verdict.Refuted: null } ? attempt : last;
            foreach (Candidate dropped in retry ? heavy : [refuted!])
            {
                string name = planner.Shortlist.Bind(dropped).Name;
                planner.Reject(dropped);
                planner.Shortlist.PassOver(name, retry ? "valid, but too few samples carried its sum" : attempt.Objection);
                if (!retry)
                {
                    problem.Findings.Dropped(name, attempt.Objection);
                }
            }
        }

        return last is { Verdict.Refuted.Direction: >= 0 } && WitnessOf(question, last.Plan).Answer(question, last.Outcomes) is { } own
            ? last with { Outcomes = own, Verdict = last.Verdict with { Comparisons = [], Refuted = null }, IsWitnesses = true }
            : last;

        static bool IsHeavy(Attempt attempt) => 2 * attempt.Outcomes.Count(outcome => outcome.IsHeavy) >= attempt.Outcomes.Length;
    }

    /// <summary>Blends the members' outcomes, if they agree, and has the witness check the result.</summary>
    private Attempt Verify(Question question, Planner planner, Plan plan, Outcome[][] members, out Candidate? refuted)
    {
        Outcome[] outcomes = Gaps.Cover(question, plan.Combine(question, members), other => plan.Run(problem, other));


        // The witness shares the measure's gaps, and an answer that integrates the regions out does not.
        if (plan.Survey.Shortcoming is not null && (!IsSampled(outcomes) || (plan.Survey.IsCutShort && !plan.Estimators[0].IsBiased)))
        {
            refuted = null;
            return new Attempt(plan, outcomes, new Verdict([], 0, null));
        }

        Witness witness = WitnessOf(question, plan);
        bool agree = members.Skip(1).All(member => Contender.Agree(members[0], member));
        Verdict verdict = witness.Check(question, outcomes, disputed: !agree || planner.Disputes(plan, outcomes), blurred: plan.Estimators[0].IsBiased);
        refuted = agree && verdict.Refuted is null ? null
            : members.Length == 1 ? plan.Estimators[0]
            : plan.Estimators.Zip(members).MaxBy(member => witness.Check(question, member.Second, disputed: true).Distance).First;
        return new Attempt(plan, outcomes, verdict);
    }

    private Witness WitnessOf(Question question, Plan plan)
    {
        (TailSurvey, int, bool) key = (plan.Survey, question.Side, question.Kind == Family.Mean);
        return witnesses.TryGetValue(key, out Witness? known) ? known : witnesses[key] = new Witness(problem, question, plan.Survey);
    }

    private Outcome[] Report(Question question, Planner planner, Attempt answer)
    {
        (Plan plan, Outcome[] outcomes, Verdict verdict, bool isWitnesses) = answer;
        (Findings findings, TailSurvey survey) = (problem.Findings, plan.Survey);
        problem.Plans.Add((question, plan.Rerun(question, plan.Survey == problem.Plain)));
        firstOrder[question.Side] = question.Kind == Family.Density ? firstOrder[question.Side] : plan.Estimators[0];
        string Describe(Candidate candidate)
        {
            Recipe recipe = planner.Shortlist.Bind(candidate);
            findings.Warn(recipe.Caveat(question.Target));
            return recipe.Describe(question.Target) + (candidate.IsBiased ? ", whose bias is in the error bars" : "");
        }

        if (!Array.TrueForAll(outcomes, outcome => outcome.IsAtom))
        {
            string[] names = [.. plan.Estimators.Select(Describe).Distinct()];
            bool weighted = plan.Estimators.Any(one => planner.Shortlist.Bind(one).For(question.Target, survey.Measure).Weight is not null);
            string method = isWitnesses ? "counts, and the check's own differences, whose bias is in the error bars"
                : names.Length == 1 ? names[0]
                : $"a blend of {string.Join("; and ", names)}";
            findings.Used(question.Purpose, weighted ? $"{method}, by {survey.Measure}" : method);
        }

        findings.PassedOver.AddRange(planner.Reasons().Select(reason => $"for {question.Purpose}, {reason}"));
        findings.HasUnchecked |= verdict.Samples == 0;
        findings.Checked(verdict.Samples, verdict.Comparisons.Where(one => one.Claimed != 0).Select(one => (one.Direction >= 0, one.Error / Math.Abs(one.Claimed))));
        findings.IsUnconfirmed |= verdict.Refuted is not null;
        findings.Warn(verdict.Refuted is { } refuted ? Finding.Unconfirmed(refuted.ToString()) : null);
        findings.Warn(IsSampled(outcomes) ? survey.Shortcoming : null);
        findings.Found(survey.Regions, survey.RegionCount);

        bool smoothed = question.Kind == Family.Quantile && !problem.Model.Y.Has(Traits.Varies);
        Outcome Finished(Outcome outcome) => (question.IsAtPoints ? outcome : contributions.AddUp(outcome)).NotingIf(smoothed && !outcome.IsAtom, Finding.SmoothedQuantile);
        return Caveats.Add(problem, question, problem.MainUnder(survey, question.Cdf), Array.ConvertAll(outcomes, Finished));
    }

    private sealed record Attempt(Plan Plan, Outcome[] Outcomes, Verdict Verdict, bool IsWitnesses = false)
    {
        public string Objection => Verdict.Refuted?.ToString() ?? "it contradicted another estimator, and lay further from the check";
    }
}
