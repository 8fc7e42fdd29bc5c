using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using Family = GlrSensitivity.Estimation.Question.Family;

namespace GlrSensitivity.Estimation;

/// <summary>
/// The plan stage: tries candidates on a pilot sample, the most promising first, and plans the best one or a blend. The pilot's
/// points are independent of the main run's, so the choice biases nothing.
/// </summary>
internal sealed class Planner
{
    private const int MostPilotRows = 5;

    /// <summary>A candidate is not tried if it costs this many times a sound one, overhead included, unless that is rough.</summary>
    private const int CostliestRatio = 6;

    // Relative errors of the main run. A kernel or differences seldom do better than the first, and past the second anything may.
    private const double Precise = 0.002;
    private const double Rough = 0.01;

    /// <summary>Differences are tried beside a sound estimator only if they cost at most this many times as much, and the model is not huge.</summary>
    private const int DifferenceRatio = 30;

    private const double DefaultSamples = 1 << 17;

    // The search may cost this share of the run; or this many runs, while all that it has found is rough.
    private const double SearchShare = 0.4;
    private const double PatientShare = 1.5;

    // In operations: to derive a node, and to compile one; and the passes that a pilot makes.
    private const long NodeCost = 10_000;
    private const long CompileCost = 2000;
    private const long PilotPasses = 3;

    private readonly Problem problem;
    private readonly Question question;
    private readonly Question piloted;
    private readonly TailSurvey survey;
    private readonly Candidates candidates;
    private readonly List<Contender> contenders = [];
    private readonly HashSet<Candidate> tried = [];
    private readonly HashSet<Candidate> rejected = [];

    /// <summary>Valid candidates that were not piloted, or failed only because the pilot is small.</summary>
    private readonly List<Candidate> reserve = [];

    private readonly Lazy<Candidate> kernel;
    private readonly Lazy<DifferenceCandidates> differences;
    private (int Contenders, int Rejected, Blend? Blend) best;
    private long start;
    private long spent;

    /// <param name="problem">The model.</param>
    /// <param name="question">What is asked.</param>
    /// <param name="survey">Where to sample.</param>
    /// <param name="earlier">The planner of the same question on plain points, or of a quantile beside it, whose findings save work.</param>
    /// <param name="firstOrder">For the density's derivatives, the estimator that gave the density.</param>
    public Planner(Problem problem, Question question, TailSurvey survey, Planner? earlier = null, Candidate? firstOrder = null)
    {
        (this.problem, this.question, this.survey) = (problem, question, survey);
        double[] scores = question.Scores(survey);
        int[] sorted = [.. question.AllRows.OrderBy(row => scores[row])];
        int count = Math.Min(problem.Cost > ModelCost.Large ? 2 : MostPilotRows, sorted.Length);
        PilotRows = [.. Enumerable.Range(0, count).Select(k => sorted[(int)((k + 0.5) * sorted.Length / count)])];
        piloted = question.Only(PilotRows);
        Shortlist = new Shortlist(problem, question, survey);
        candidates = new Candidates(problem.Recipes, survey.Measure, piloted.Thresholds(survey)[count / 2]);
        kernel = new(() => firstOrder is null ? new Candidate.Kernel(Atoms) : new Candidate.DensityDifferences(firstOrder, question.Cdf));
        differences = new(() => new DifferenceCandidates(problem, question, survey, Shortlist, Atoms));
        PilotDerived(earlier);
    }

    public Shortlist Shortlist { get; }

    public int[] PilotRows { get; }

    /// <summary>The relative error that the main run is expected to have; ∞ if no contender can be trusted.</summary>
    public double Error => Best() is { } blend && !blend.Members[0].IsDistrusted
        ? blend.Error * Math.Sqrt((double)Pilot.Count / problem.Layout.Total)
        : double.PositiveInfinity;

    /// <summary>Whether even a run of the default size would be.</summary>
    private bool IsVeryRough => Error * Math.Sqrt(problem.Layout.Total / DefaultSamples) > 2 * Rough;

    private Trial Pilot => problem.PilotUnder(survey, question.Cdf);

    private double[] Atoms => field ??= FindAtoms();

    /// <summary>On deriving and piloting, in operations.</summary>
    private long Spent => spent + (NodeCost * (problem.Model.Graph.Work - start));

    private IEnumerable<Contender> Standing => contenders.Where(contender => !rejected.Contains(contender.Candidate));

    /// <summary>The best plan from the candidates not yet rejected; null if none is left.</summary>
    public Plan? Next()
    {
        bool smooths = question.Target is not (Target.Excess or Target.Mean) && (problem.Model.Y.Has(Traits.Varies) || question.Kind == Family.Quantile);
        if (smooths && (problem.Cost > ModelCost.Huge ? IsVeryRough : Error > Precise))
        {
            Try(kernel.Value);
        }

        if (question.Kind != Family.Distortion && Error > Rough && DifferencesMayPay() && differences.Value.Usual is { } steps)
        {
            Try(steps);
            Try(IsVeryRough ? differences.Value.Long ?? steps : steps);
        }

        if (Error > Rough / 2 && Best()?.Members[0] is { Candidate: not Candidate.Bridged, Cost: <= ModelCost.Huge } leader
            && !problem.Options.Points.IsIndependent && Bridge.Series(problem.Model).Length > 0)
        {
            Try(new Candidate.Bridged(leader.Candidate));
        }

        if (Best() is { } blend)
        {
            double[] scores = piloted.Scores(survey);
            return new Plan(survey, [.. blend.Members.Select(member => member.Candidate)], [.. scores.Select((score, row) => (score, blend.Weights(row)))]);
        }

        Candidate? left = reserve.FirstOrDefault(candidate => !rejected.Contains(candidate))
            ?? (differences.Value.Usual is { } last && !rejected.Contains(last) && Shortlist.Cost(last) is not null ? last : null);
        return left is null ? null : Plan.Of(survey, left);
    }

    /// <summary>A bridge changes no formula's mean, so an estimator is rejected with and without one.</summary>
    public void Reject(Candidate candidate) => rejected.UnionWith([candidate.Core(), new Candidate.Bridged(candidate.Core())]);

    /// <summary>Whether a sound contender outside a plan contradicts its results.</summary>
    public bool Disputes(Plan plan, Outcome[] outcomes) => Standing.Any(other => other.IsWellSpread && !other.Candidate.IsBiased
        && !plan.Estimators.Contains(other.Candidate) && !Contender.Agree(outcomes.Pick(PilotRows), other.Pilot));

    /// <summary>Whether anything else is worth a try, should these turn out to rest on a few samples.</summary>
    public bool HasAlternativeTo(IEnumerable<Candidate> some) =>
        Standing.Any(other => !other.IsDistrusted && !some.Contains(other.Candidate)) || (!differences.IsValueCreated && DifferencesMayPay());

    public IEnumerable<string> Reasons()
    {
        foreach ((string name, string reason) in Best()?.Reasons ?? [])
        {
            Shortlist.PassOver(name, reason);
        }

        return Shortlist.Reasons;
    }

    private Blend? Best()
    {
        if ((best.Contenders, best.Rejected) != (contenders.Count, rejected.Count))
        {
            best = (contenders.Count, rejected.Count, Standing.Any() ? new Blend(Standing, problem, SizeOf) : null);
        }

        return best.Blend;
    }

    /// <summary>What an entry's error is judged against.</summary>
    private double SizeOf(int row, int entry, double value) => (question.Kind, entry) switch
    {
        (Family.Probability or Family.Cdf, 0) => Math.Min(Math.Abs(value), 1 - Math.Abs(value)),
        (Family.Density, 1) => Math.Abs(value) + Math.Abs(Standing.First().Pilot[row].Entries[0].Value / piloted.Width(row, survey)),
        (Family.Cdf or Family.Density, _) => Math.Abs(value),
        _ => Math.Abs(value - problem.Derivation.Survey.Quantile(0.5)) + problem.Derivation.Survey.Spread,
    };

    private void PilotDerived(Planner? earlier)
    {
        // A smoothing hides the steps of an output that takes separate values, but cannot give its quantile a density.
        if (question.Kind == Family.Quantile && !problem.Model.Y.Has(Traits.Varies))
        {
            reserve.Add(kernel.Value);
            return;
        }

        Blend? before = earlier?.Best();
        IEnumerable<Candidate> stream = before is null ? candidates.For(question.Target, () => reserve.Count > 0) : Carried(earlier!, before);
        start = problem.Model.Graph.Work;
        Explore(stream);
        Explore(reserve.Count == 0 && problem.Cost < ModelCost.Medium ? [new Candidate.Pathwise()] : []);

        // GLR weights would spoil Euler's identity, which users rely on to split a risk into contributions.
        if (before is null && question.Target == question.Cdf && Error > Precise / 10 && !contenders.Exists(IsHomogeneous))
        {
            (spent, start) = (0, problem.Model.Graph.Work);
            IEnumerable<Contender> cheapFirst = Best()?.Ranking.OrderBy(contender => contender.Cost > CostliestRatio * problem.Cost).ToArray() ?? [];
            Explore(candidates.Complements(cheapFirst.Select(contender => contender.Candidate)).Take(2));
        }

        if (Best()?.Members[0].Candidate is { } first && earlier?.question != question && LeavesNothingRare(first))
        {
            Try(new Candidate.Unweighted(first));
        }
    }

    /// <summary>Derives and pilots candidates in turn, until the search has cost a good part of what the run will.</summary>
    private void Explore(IEnumerable<Candidate> stream)
    {
        long costliest = 0;
        foreach (Candidate candidate in stream)
        {
            long before = Spent;
            if (Shortlist.Cost(candidate) is { } cost && Shortlist.IsNew(candidate))
            {
                Consider(candidate, cost);
            }

            // A pilot for a distortion would cost more than it saves.
            bool isSettled = question.Kind == Family.Distortion ? reserve.Count > 0 : contenders.Exists(contender => contender.IsExact);

            // One costly candidate must not starve the cheap ones after it.
            costliest = Math.Max(costliest, Spent - before);
            if (isSettled || Spent - (problem.Cost <= ModelCost.Large ? costliest : 0) > Allowance())
            {
                return;
            }
        }
    }

    /// <summary>In operations. A small run chooses as a default one does, unless the model is huge.</summary>
    private double Allowance()
    {
        long run = problem.Overhead + (Best()?.Members[0].Cost ?? (3 * problem.Cost));
        return problem.Cost > ModelCost.Huge && Error < double.PositiveInfinity
            ? SearchShare * run * problem.Layout.Total
            : (Error > Rough ? PatientShare : SearchShare) * run * Math.Max(problem.Layout.Total, DefaultSamples);
    }

    private void Consider(Candidate candidate, long cost)
    {
        // Before a costly smoothing, a kernel shows what a cheap estimator can do.
        if (question.Target == question.Cdf && cost > CostliestRatio * (problem.Cost + problem.Overhead) && problem.Cost <= ModelCost.Huge)
        {
            Try(kernel.Value);
        }

        if (question.Kind == Family.Distortion)
        {
            reserve.Add(candidate);
        }
        else if (Best() is { } blend && cost > CostliestRatio * (blend.Members[0].Cost + problem.Overhead) && Error < Rough)
        {
            reserve.Add(candidate);
            Shortlist.PassOver(Shortlist.Bind(candidate).Name, "valid, but far costlier than another");
        }
        else
        {
            Try(candidate);
        }
    }

    /// <summary>
    /// The best few for the same question on plain points, whose smoothings also stand as they were; or for a quantile
    /// beside this shortfall.
    /// </summary>
    private List<Candidate> Carried(Planner earlier, Blend before)
    {
        if (earlier.question == question)
        {
            contenders.AddRange(before.Members.Where(member => Shortlist.Bind(member.Candidate).SolvesQuantile && !member.IsDistrusted)
                .Select(member => member with { Candidate = new Candidate.Unweighted(member.Candidate) }));
        }

        IEnumerable<Candidate> best = before.Ranking.Select(contender => contender.Candidate.Core()).Distinct().Take(2)
            .Select(candidate => candidate is Candidate.Unweighted plain ? plain.Smoothing : candidate)
            .Select(candidate => candidate is Candidate.Scored scored ? scored.Smoothing : candidate);
        return [.. best.Prepend(new Candidate.Pathwise()).Skip(question.Target == question.Cdf ? 1 : 0).Where(candidate => !candidate.IsBiased).Distinct()];
    }

    /// <summary>Whether plain points reach every region in the inputs that a smoothing leaves, although it was shifted.</summary>
    private bool LeavesNothingRare(Candidate candidate)
    {
        Recipe recipe = Shortlist.Bind(candidate);
        return recipe.SolvesQuantile && recipe.For(question.Target, survey.Measure).Weight is not null && recipe.Remaining(survey.Measure).RemoteShare == 0;
    }

    private void Try(Candidate candidate)
    {
        if (!tried.Add(candidate) || rejected.Contains(candidate) || Shortlist.Cost(candidate) is not { } cost)
        {
            return;
        }

        reserve.Add(candidate);
        spent += PilotPasses * cost * (Pilot.Count + CompileCost);
        Outcome[]? Compute(Recipe _) => Refinement.Unrefined(problem, candidate, piloted, Pilot, Shortlist.Width);
        if (Shortlist.Try(candidate, Compute) is { } outcomes)
        {
            contenders.Add(new Contender(candidate, Shortlist.Bind(candidate).Name, outcomes, cost, GainOf(candidate)));
        }
    }

    /// <summary>In few dimensions, Sobol points gain more from their number on a continuous formula than on one with steps.</summary>
    private double GainOf(Candidate candidate)
    {
        const double ExtraRate = 0.4;
        const int FewInputs = 8;
        Node[] formulas = [.. Shortlist.Bind(candidate).For(question.Target, survey.Measure).All];
        bool gains = !candidate.IsBiased && !problem.Options.Points.IsIndependent && Cone.Coordinates(formulas).Length <= FewInputs && !Means.HasSteps(formulas);
        return gains ? Math.Pow(Math.Max((double)problem.Layout.Size / Pilot.Sample.Layout.Size, 1), ExtraRate) : 1;
    }

    /// <summary>Whether Σ θ · ∂q/∂θ = q.</summary>
    private bool IsHomogeneous(Contender contender)
    {
        LinearizedEstimate[] entries = contender.Pilot[0].Entries;
        double euler = entries.Skip(1).Zip(problem.Model.Theta, (slope, theta) => slope.Value * theta.Value).Sum();
        return question.Kind == Family.Quantile && Math.Abs(euler - entries[0].Value) <= 1e-6 * Math.Abs(entries[0].Value);
    }

    /// <summary>Where there is one atom there are often slighter ones, as at each multiple of a limit. The pilot shows more of them.</summary>
    private double[] FindAtoms()
    {
        if (!problem.Model.Y.Has(Traits.Varies) || survey.Atoms.Length == 0)
        {
            return [];
        }

        double[] thresholds = piloted.Thresholds(survey);
        IEnumerable<double> more = Pilot.Sample.Collect([Pilot.Output])[0].Concat(survey.Values).CountBy(value => value)
            .Where(tie => tie.Value > 1).Select(tie => tie.Key).Except(survey.Atoms);
        return [.. survey.Atoms, .. more.OrderBy(atom => thresholds.Min(y => Math.Abs(atom - y))).Take(MostPilotRows)];
    }

    private bool DifferencesMayPay() => problem.Model.Theta.Length > 0 && (Best() is not { } blend
        || (problem.Cost <= ModelCost.Huge && 4 * problem.Model.Theta.Length * problem.Cost < DifferenceRatio * (blend.Members[0].Cost + problem.Overhead)));
}
