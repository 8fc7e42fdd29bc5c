using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;
using Comparison = GlrSensitivity.Estimation.Verdict.Comparison;
using Family = GlrSensitivity.Estimation.Question.Family;

namespace GlrSensitivity.Estimation;

/// <summary>
/// The verify stage: a second opinion that shares nothing with the derivation. It evaluates the model as traced on fresh
/// points, checks values by counting and gradients by differences with common random numbers. A first, small look can only
/// raise a suspicion. Larger ones with shorter steps follow for as long as that stands, and any of them may refute.
/// </summary>
internal sealed class Witness
{
    // Standard errors at which one comparison is looked at again, is wrong at once, and is wrong at the last look; more among many.
    private const double Suspicious = 2.8;
    private const double Plainly = 6;
    private const double Wrong = 4;

    /// <summary>Where another estimator, or two earlier looks, speak against it too.</summary>
    private const double WrongIfDoubted = 3.5;

    /// <summary>Directions are taken one parameter at a time while all together cost no more than this many operations.</summary>
    private const int DirectionBudget = 3000;

    private const int MostDirections = 8;

    // The last look has this many samples, and is taken if one direction of it costs no more than so many operations.
    private const int Deepest = 1 << 19;
    private const long DeepestBudget = 20_000_000_000;

    /// <summary>The multiples of a step, for each look.</summary>
    private static readonly double[][] Rungs = [[2, 1], [2, 1, 1 / 4.0, 1 / 16.0, 1 / 64.0], [2, 1, 1 / 4.0, 1 / 16.0, 1 / 64.0, 1 / 256.0, 1 / 1024.0]];

    /// <summary>A longer step could carry a quantile out of its atom.</summary>
    private static readonly double[] AtomRungs = [2e-4, 1e-4];

    private readonly Problem problem;
    private readonly StepSizer sizer;
    private readonly bool upper;
    private readonly ParameterStep[] steps;
    private readonly Look[] looks;

    /// <summary>The steps are sized for this question, and then serve any other in the same part of the law.</summary>
    public Witness(Problem problem, Question question, TailSurvey survey)
    {
        (this.problem, sizer, upper) = (problem, new StepSizer(problem, question, survey), question.Side >= 0);
        int parameters = problem.Model.Theta.Length;
        int count = parameters <= 3 ? parameters : (int)Math.Clamp(DirectionBudget / (problem.Cost + 200), parameters > 64 ? 1 : 2, MostDirections);
        int[][] groups = [.. Enumerable.Range(0, parameters).GroupBy(k => k % count).Select(group => group.ToArray())];
        steps = [.. sizer.Along(groups).OfType<ParameterStep>()];
        looks = [.. Sizes().Select((size, k) => new Look(problem, survey, upper, stage: k + 1, size))];
    }

    /// <param name="question">What was asked.</param>
    /// <param name="outcomes">What an estimator claims.</param>
    /// <param name="disputed">Whether another estimator contradicts it, so that the second look is needed anyway.</param>
    /// <param name="blurred">Whether it has a step or a bandwidth of its own, whose bias the first look's steps would share.</param>
    public Verdict Check(Question question, Outcome[] outcomes, bool disputed = false, bool blurred = false)
    {
        int[] open = [.. Enumerable.Range(-1, steps.Length + 1)];
        Comparison[] all = Compare(looks[0], Rungs[blurred && problem.Cost <= ModelCost.Large ? 1 : 0], question, outcomes, open), latest = all;
        double many = 0.4 * Math.Log(Math.Max(all.Length, 1));
        for (int stage = 1; ; stage++)
        {
            open = disputed && stage == 1 ? open : [.. latest.Where(one => one.Suspicion > Suspicious + many).Select(one => one.Direction).Distinct()];
            if (open.Length == 0 || stage == looks.Length)
            {
                return new Verdict(all, looks[stage - 1].Count, null);
            }

            latest = Compare(looks[stage], Rungs[stage], question, outcomes, open);
            all = [.. all.Where(one => !open.Contains(one.Direction)), .. latest];
            double limit = stage < looks.Length - 1 ? Plainly : disputed || stage > 1 ? WrongIfDoubted : Wrong;
            if (latest.MaxBy(one => one.Distance) is { } worst && worst.Distance > limit + many)
            {
                return new Verdict(all, looks[stage].Count, worst);
            }
        }
    }

    /// <summary>The outcomes with the gradients of its own last look; null if that would cost too much, or does not settle.</summary>
    public Outcome[]? Answer(Question question, Outcome[] outcomes)
    {
        int parameters = problem.Model.Theta.Length;
        if (parameters * problem.Cost * looks[^1].Count * 2 * Rungs[^1].Length > MostDirections * DeepestBudget)
        {
            return null;
        }

        ParameterStep?[] axes = steps.Length == parameters ? steps : sizer.Along([.. Enumerable.Range(0, parameters).Select(k => new[] { k })]);
        looks[^1].Prepare(question, axes.OfType<ParameterStep>(), Rungs[^1]);
        LinearizedEstimate? Derivative(int row, ParameterStep? step) =>
            step is not null && looks[^1].Change(question, row, step, Rungs[^1]) is { Allowance: < double.PositiveInfinity } seen
                ? new LinearizedEstimate(seen.Estimate.Value, null, new(Bias: seen.Allowance, Unseen: seen.Estimate.StandardError)) / step.Moves[0].Size
                : null;

        LinearizedEstimate?[][] gradients = [.. question.AllRows.Select(row => Array.ConvertAll(axes, step => Derivative(row, step)))];
        return gradients.Any(gradient => gradient.Contains(null)) ? null : [.. outcomes.Zip(gradients, (outcome, gradient) => outcome.IsAtom ? outcome : outcome with
        {
            Entries = [.. outcome.Entries[..^parameters], .. gradient.OfType<LinearizedEstimate>()],
            Notes = [.. outcome.Notes.Where(note => note != Finding.Unsettled)],
        })];
    }

    /// <summary>An eighth of the main sample at first, then as much as a default run, and at last several times that.</summary>
    private IEnumerable<int> Sizes()
    {
        (long total, bool large) = (problem.Layout.Total, problem.Cost > ModelCost.Large);

        // A small run of a cheap model is checked nearly as well as a default one, since that costs less than planning it did.
        long[] wanted = large
            ? [Math.Clamp(total / 16, 1 << 11, 1 << 14), Math.Clamp(total, 1 << 14, 1 << 15)]
            : [Math.Clamp(total / 8, 1 << 13, 1 << 14), Math.Clamp(total, 1 << 16, 1 << 17)];
        return wanted.Select(size => 1 << (int)Math.Log2(size)).Concat(problem.Cost * Deepest * 2 * Rungs[^1].Length <= DeepestBudget ? [Deepest] : []);
    }

    /// <summary>Direction −1 stands for the values, and for slopes in the threshold.</summary>
    private Comparison[] Compare(Look look, double[] usual, Question question, Outcome[] outcomes, int[] directions)
    {
        double[] RungsFor(Outcome outcome) => outcome.IsAtom ? AtomRungs : usual;
        int[] moving = Array.FindAll(directions, direction => direction >= 0);
        look.Prepare(question, steps.Pick(moving), [.. outcomes.Select(RungsFor).Distinct().SelectMany(rungs => rungs)]);
        var comparisons = new List<Comparison>();
        void Add(int direction, string what, LinearizedEstimate claim, Ladder? seen, double unit = 1) =>
            comparisons.AddRange(seen is { } ladder ? [Comparison.Of(direction, what, claim, ladder, unit, ClaimError(look, claim, ladder))] : []);

        foreach ((int row, Outcome outcome) in outcomes.Index())
        {
            if (directions.Contains(-1) && question.Kind != Family.Density && look.Value(question, row) is { } value)
            {
                Add(-1, "value", outcome.Entries[0], new Ladder(question.IsAtPoints ? value + ((upper ? 1 : 0) - outcome.Anchor) : value, 0));
            }

            if (directions.Contains(-1) && question.Kind is Family.Cdf or Family.Density)
            {
                double width = look.Width(question, row);
                Add(-1, "slope", width * outcome.Entries[1], look.Slope(question, row, RungsFor(outcome)), width);
            }

            LinearizedEstimate[] gradient = outcome.Entries[^problem.Model.Theta.Length..];
            foreach (int direction in moving)
            {
                (int Parameter, double Size)[] moves = steps[direction].Moves;
                LinearizedEstimate claim = moves.Aggregate(default(LinearizedEstimate), (sum, move) => sum + (move.Size * gradient[move.Parameter]));
                string what = moves.Length == 1
                    ? $"derivative in {Text.Name(problem.Model.ParameterNames[moves[0].Parameter])}"
                    : $"change along {Text.List(moves.Select(move => Text.Name(problem.Model.ParameterNames[move.Parameter])), 3)} together";
                Add(direction, what, claim, look.Change(question, row, steps[direction], RungsFor(outcome)), moves.Length == 1 ? moves[0].Size : 1);
            }
        }

        return [.. comparisons];
    }

    /// <summary>A run of few replicates cannot judge its own error, so twice that of as many of the witness's points stands in.</summary>
    private double ClaimError(Look look, LinearizedEstimate claim, Ladder seen) => problem.Layout.Groups >= 8
        ? claim.StandardError
        : double.MaxNumber(claim.StandardError, 2 * seen.Estimate.StandardError * Math.Sqrt(look.Count / (double)problem.Layout.Total));
}
