using GlrSensitivity.Execution;
using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;
using Family = GlrSensitivity.Estimation.Question.Family;
using Reading = GlrSensitivity.Estimation.EmpiricalLaw.Reading;

namespace GlrSensitivity.Estimation;

/// <summary>
/// The verify stage: a second opinion that shares nothing with the derivation. It evaluates the model as traced on fresh
/// points, checks values by counting and gradients by differences with common random numbers. A first, small look can only
/// raise a suspicion; a second, larger one with shorter steps decides it.
/// </summary>
internal sealed class Witness
{
    private const int Replicates = 32;

    // Standard errors at which one comparison is looked at again, and at which it is then wrong; more among many.
    private const double Suspicious = 2.8;
    private const double Wrong = 4;
    private const double WrongIfDisputed = 3.5;

    /// <summary>Directions are taken one parameter at a time while all together cost no more than this many operations.</summary>
    private const int DirectionBudget = 3000;

    private const int MostDirections = 8;

    /// <summary>An average over a long tail usually falls short by up to this share, which its replicates do not show.</summary>
    private const double Skew = 0.02;

    /// <summary>The derivation stands a hair from the parameters, which may change a step's effect by this share of the spread.</summary>
    private const double HairEffect = 1e-7;

    private static readonly double[] FirstRungs = [2, 1];
    private static readonly double[] AllRungs = [2, 1, 1 / 4.0, 1 / 16.0, 1 / 64.0];

    /// <summary>A longer step could carry a quantile out of its atom.</summary>
    private static readonly double[] AtomRungs = [2e-4, 1e-4];

    private readonly Problem problem;
    private readonly TailSurvey survey;
    private readonly bool upper;
    private readonly ParameterStep[] steps;
    private readonly Dictionary<(int Stage, int Direction, double Multiple), EmpiricalLaw?> laws = [];

    /// <summary>The steps are sized for this question, and then serve any other in the same part of the law.</summary>
    public Witness(Problem problem, Question question, TailSurvey survey)
    {
        (this.problem, this.survey, upper) = (problem, survey, question.Side >= 0);
        int parameters = problem.Model.Theta.Length;
        int count = parameters <= 3 ? parameters : (int)Math.Clamp(DirectionBudget / (problem.Cost + 200), parameters > 64 ? 1 : 2, MostDirections);
        int[][] groups = [.. Enumerable.Range(0, parameters).GroupBy(k => k % count).Select(group => group.ToArray())];
        steps = [.. new StepSizer(problem, question, survey).Along(groups).OfType<ParameterStep>()];
    }

    /// <param name="question">What was asked.</param>
    /// <param name="outcomes">What an estimator claims.</param>
    /// <param name="disputed">Whether another estimator contradicts it, so that the second look is needed anyway.</param>
    public Verdict Check(Question question, Outcome[] outcomes, bool disputed = false)
    {
        int[] directions = [.. Enumerable.Range(-1, steps.Length + 1)];
        Verdict.Comparison[] first = Compare(1, question, outcomes, directions);
        double many = 0.4 * Math.Log(Math.Max(first.Length, 1));
        int[] suspect = disputed ? directions : [.. first.Where(one => one.Suspicion > Suspicious + many).Select(one => one.Direction).Distinct()];
        if (suspect.Length == 0)
        {
            return new Verdict(first, Replicates * Size(1), null);
        }

        Verdict.Comparison[] second = Compare(2, question, outcomes, suspect);
        Verdict.Comparison? worst = second.MaxBy(one => one.Distance);
        Verdict.Comparison[] all = [.. first.Where(one => !suspect.Contains(one.Direction)), .. second];
        return new Verdict(all, Replicates * Size(2), worst?.Distance > (disputed ? WrongIfDisputed : Wrong) + many ? worst : null);
    }

    /// <summary>An eighth of the main sample at first, and then as much as a default run, whatever the sample size.</summary>
    private int Size(int stage)
    {
        long wanted = stage == 1 ? Math.Clamp(problem.Layout.Total / (problem.Cost > ModelCost.Large ? 16 : 8), 2048, 1 << 14)
            : Math.Clamp(problem.Layout.Total, 1 << 14, problem.Cost > ModelCost.Large ? 1 << 15 : 1 << 17);

        // A small run of a cheap model is checked nearly as well as a default one, since that costs less than planning it did.
        long least = problem.Cost > ModelCost.Large ? 0 : stage == 1 ? 1 << 13 : 1 << 16;
        return (1 << (int)Math.Log2(Math.Max(wanted, least))) / Replicates;
    }

    /// <summary>Direction −1 stands for the values, and for slopes in the threshold.</summary>
    private Verdict.Comparison[] Compare(int stage, Question question, Outcome[] outcomes, int[] directions)
    {
        double[] RungsFor(Outcome outcome) => outcome.IsAtom ? AtomRungs : stage == 1 ? FirstRungs : AllRungs;
        Evaluate(stage, directions, [.. outcomes.Select(RungsFor).Distinct().SelectMany(rungs => rungs)]);
        var comparisons = new List<Verdict.Comparison>();
        foreach ((int row, Outcome outcome) in outcomes.Index())
        {
            problem.Engine.Cancellation.ThrowIfCancellationRequested();
            double[] rungs = RungsFor(outcome);
            double width = question.IsAtPoints ? question.Width(row, survey) / 3 : 0;
            EmpiricalLaw Law(int direction, double multiple) => laws[multiple == 0 ? (stage, -1, 0) : (stage, direction, multiple)]!;
            Reading Read(EmpiricalLaw law, double rung, double shift = 0) => Statistic(question, row, outcome, law, shift, rung * width);
            void Add(int direction, string what, LinearizedEstimate claim, Ladder seen, double unit = 1) =>
                comparisons.Add(Verdict.Comparison.Of(direction, what, claim, seen, unit, ClaimError(stage, claim, seen)));

            if (directions.Contains(-1) && question.Kind != Family.Density && !Law(-1, 0).IsConstant)
            {
                Reading value = Read(Law(-1, 0), 1);
                double unseen = question.Target is Target.Excess or Target.Mean ? Skew * Math.Abs(value.Estimate.Value - problem.Derivation.Survey.Quantile(0.5)) : 0;
                Add(-1, "value", outcome.Entries[0], new Ladder(value.Scaled(value.Scale), unseen));
            }

            if (directions.Contains(-1) && question.Kind is Family.Cdf or Family.Density && !Law(-1, 0).IsConstant)
            {
                Add(-1, "slope", width * outcome.Entries[1], Ladder.Of((m, rung) => Read(Law(-1, 0), rung, m * width), rungs, false), width);
            }

            LinearizedEstimate[] gradient = outcome.Entries[^problem.Model.Theta.Length..];
            foreach (int d in directions.Where(d => d >= 0 && Multiples(d, rungs).All(m => laws[(stage, d, m)] is not null)))
            {
                (int Parameter, double Size)[] moves = steps[d].Moves;
                LinearizedEstimate claim = moves.Aggregate(default(LinearizedEstimate), (sum, move) => sum + (move.Size * gradient[move.Parameter]));
                string what = moves.Length == 1
                    ? $"derivative in {Text.Name(problem.Model.ParameterNames[moves[0].Parameter])}"
                    : $"change along {Text.List(moves.Select(move => Text.Name(problem.Model.ParameterNames[move.Parameter])), 3)} together";
                if (!Law(-1, 0).IsConstant || !Law(d, rungs[0]).IsConstant || !problem.Model.Y.Has(Traits.Random))
                {
                    Ladder seen = Ladder.Of((m, rung) => Read(Law(d, m), rung), rungs, steps[d].OneSided);
                    double hair = question.IsAtPoints ? 0 : HairEffect * problem.Derivation.Survey.Spread;
                    Add(d, what, claim, seen with { Allowance = seen.Allowance + hair }, moves.Length == 1 ? moves[0].Size : 1);
                }
            }
        }

        return [.. comparisons];
    }

    /// <summary>A run of few replicates cannot judge its own error, so twice that of as many of the witness's points stands in.</summary>
    private double ClaimError(int stage, LinearizedEstimate claim, Ladder seen) => problem.Layout.Groups >= 8
        ? claim.StandardError
        : double.MaxNumber(claim.StandardError, 2 * seen.Estimate.StandardError * Math.Sqrt(Replicates * Size(stage) / (double)problem.Layout.Total));

    private Reading Statistic(Question question, int row, Outcome outcome, EmpiricalLaw law, double shift, double window)
    {
        double at = question.At[row] + shift;
        return question.Kind switch
        {
            Family.Quantile => law.Quantile(at),
            Family.Shortfall => law.Shortfall(at),
            Family.Mean => law.Mean(),
            Family.Distortion => law.Distorted(question.Distortions![row].Omega),
            Family.Density => new((law.Cdf(at + window).Estimate - law.Cdf(at - window).Estimate) / (2 * window)),
            _ => new((upper ? 1 : 0) - outcome.Anchor + law.Cdf(at).Estimate),
        };
    }

    private IEnumerable<double> Multiples(int direction, double[] rungs) => steps[direction].OneSided ? rungs : rungs.Concat(rungs.Select(m => -m));

    /// <summary>One pass for all the outputs that are not yet known. A step at which the model is undefined gets no law.</summary>
    private void Evaluate(int stage, int[] directions, double[] rungs)
    {
        (int Stage, int Direction, double Multiple)[] missing = [.. directions.Where(d => d >= 0)
            .SelectMany(d => Multiples(d, rungs), (d, multiple) => (stage, d, multiple)).Prepend((stage, -1, 0)).Where(key => !laws.ContainsKey(key))];
        if (missing.Length == 0)
        {
            return;
        }

        TracedModel model = problem.Derivation.Untouched;
        Reweighting reweighting = problem.Derivation.Under(survey.Measure);
        Node[] outputs = Array.ConvertAll(missing, key => key.Direction < 0 ? model.Y : steps[key.Direction].Output(model, key.Multiple));
        using Sample sample = problem.WitnessSample(survey, stage, Replicates, Size(stage));
        double[][] columns = sample.Collect([reweighting.Weight, .. reweighting.MoveOutputs(outputs, survey.Quantile(0.5))]);
        foreach (((int, int Direction, double) key, double[] values) in missing.Zip(columns.Skip(1)))
        {
            laws[key] = Array.TrueForAll(values, double.IsFinite) ? new EmpiricalLaw(values, columns[0], Replicates, upper)
                : key.Direction < 0 ? throw Diagnosis.NotFinite(model, sample, null, reweighting)
                : null;
        }
    }
}
