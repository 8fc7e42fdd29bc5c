using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Estimation;

/// <summary>Sizes the steps of differences by how far they move the output, and keeps them inside each argument's range.</summary>
internal sealed class StepSizer(Problem problem, Question question, TailSurvey survey)
{
    /// <summary>A step and its opposite together should change a tail by about this share, or a mean by this share of the spread.</summary>
    private const double Movement = 0.5;

    /// <summary>Samples that move both ways, as those of a chaotic recursion do, add noise but little bias, and so count for less.</summary>
    private const double Churn = 0.25;

    /// <summary>Of the parameter: the first try, and the most that is taken unless the output then barely moves.</summary>
    private const double FirstShare = 0.02;

    private const double LargestShare = 0.16;
    private const double Barely = 0.02;
    private const double MostChange = 12;

    /// <summary>A plain sample of the sizer's has too few points in a tail thinner than this.</summary>
    private const double ThinnestTail = 0.04;

    private const int MostHalvings = 60;

    private readonly TracedModel model = problem.Derivation.Untouched;
    private readonly Bumps bumps = new(problem, survey, () => problem.WitnessSample(survey, stage: 0, replicates: 1, problem.Cost > ModelCost.Large ? 256 : 1024));

    private double[] Unmoved => field ??= bumps.At([(null, 0)]).Single();

    /// <summary>A step along each group of parameters; null where none is possible.</summary>
    public ParameterStep?[] Along(IReadOnlyList<int[]> groups)
    {
        (int, double) Move(int k) => (k, Hair.Weight(k) / 1.5 * FirstShare * (model.Theta[k].Value == 0 ? 1 : model.Theta[k].Value));
        ParameterStep?[] steps = [.. groups.Select(group => InRange(new ParameterStep(Array.ConvertAll(group, Move))))];
        double[] growth = [.. steps.Select(_ => 1.0)];
        var before = new (ParameterStep? Step, double Movement)[steps.Length];
        List<int> open = [.. Enumerable.Range(0, steps.Length).Where(k => steps[k] is not null)];
        for (int round = 0; round < (problem.Cost > ModelCost.Huge ? 2 : 5) && open.Count > 0; round++)
        {
            double[] movements = Movements([.. open.Select(k => steps[k]!)]);
            foreach ((int k, double movement) in open.ToArray().Zip(movements))
            {
                // A step that has grown out of the model's domain, or so far that its effect fades, goes back to the last.
                bool fades = growth[k] > LargestShare / FirstShare && movement < Math.Min(before[k].Movement, Barely);
                if ((double.IsNaN(movement) || fades) && before[k].Step is { } shorter)
                {
                    steps[k] = shorter;
                    open.Remove(k);
                    continue;
                }

                before[k] = (double.IsNaN(movement) ? null : steps[k], movement);
                double factor = double.IsNaN(movement) ? 1 / MostChange : Math.Clamp(Movement / movement, 1 / MostChange, MostChange);
                double most = Math.Max(LargestShare / FirstShare / growth[k], movement > 0 ? Barely / movement : 0);
                factor = Math.Min(factor, most);

                // Where the model itself is undefined on one side at any distance, the other side must do.
                ParameterStep step = double.IsNaN(movement) && round > 1
                    ? (steps[k]!.OneSided ? -1 : MostChange) * (steps[k]! with { OneSided = true })
                    : factor * steps[k]!;
                bool near = factor is > 1 / 3.0 and < 3;
                (steps[k], growth[k]) = (factor is > 0.6 and < 1.7 ? steps[k] : InRange(step), growth[k] * factor);
                open.RemoveAll(other => other == k && (near || steps[k] is null));
            }
        }

        return steps;
    }

    /// <summary>Steps for a quantile, lengthened by a factor, each with how far it moves the middle one of those asked.</summary>
    public ParameterStep[] Following(ParameterStep[] steps, double growth)
    {
        ParameterStep[] longer = Array.ConvertAll(steps, step => InRange(growth * step)!);
        double[][] columns = Ends(longer);
        double level = question.At.Order().ElementAt(question.Rows / 2);
        double QuantileOf(double[] values) => new EmpiricalLaw(values, bumps.Weights, 1, question.Side >= 0).Quantile(level).Value;
        return [.. columns.Chunk(2).Select((pair, k) => pair.All(values => Array.TrueForAll(values, double.IsFinite))
            ? longer[k] with { Drift = (QuantileOf(pair[0]) - QuantileOf(pair[1])) / (longer[k].OneSided ? 1 : 2) }
            : steps[k])];
    }

    /// <summary>The output at either end of each step.</summary>
    private double[][] Ends(ParameterStep[] steps) => [.. bumps.At(steps.SelectMany(step => new (ParameterStep?, double)[] { (step, 1), (step, step.OneSided ? 0 : -1) }))];

    /// <summary>The step, one-sided if it must be, without the parameters that can go neither way, and short enough.</summary>
    private ParameterStep? InRange(ParameterStep step)
    {
        const double Slight = 1e-6;
        (Node[] ahead, Node[] behind) = (step.Crowded(model, Slight), step.Crowded(model, -Slight));
        if (ahead.Length + behind.Length > 0 && (step.Moves.Length > 1 || (ahead.Length > 0 && behind.Length > 0)))
        {
            HashSet<Node> stuck = [.. Cone.Of([.. ahead, .. behind])];
            step = step with { Moves = Array.FindAll(step.Moves, move => !stuck.Contains(model.Theta[move.Parameter])) };
        }
        else if (ahead.Length + behind.Length > 0)
        {
            step = (ahead.Length > 0 ? -1 : 1) * (step with { OneSided = true });
        }

        // The coarser difference reaches twice as far, and a one-sided one twice that.
        bool Fits() => step.Crowded(model, step.OneSided ? 4 : 2).Length == 0 && (step.OneSided || step.Crowded(model, -2).Length == 0);
        for (int halving = 0; halving < MostHalvings && !Fits(); halving++)
        {
            step = 0.5 * step;
        }

        return step.Moves.Length == 0 ? null : step;
    }

    /// <summary>NaN where a step leaves the model undefined.</summary>
    private double[] Movements(ParameterStep[] steps)
    {
        double[][] columns = Ends(steps);
        double[] weights = bumps.Weights;
        double Mean(Func<int, double> term) => Enumerable.Range(0, weights.Length).Sum(i => weights[i] * term(i)) / weights.Length;
        double Moved(Func<int, double> change) => Math.Max(Math.Abs(Mean(change)), Churn * Mean(i => Math.Abs(change(i))));

        (int Sign, double Tail)[] tails = [.. question.AllRows.Select(row => question.TailOf(row, survey))];
        (int Sign, double Tail)[] places = [.. new[] { tails.MinBy(at => at.Tail), tails.MaxBy(at => at.Tail) }.Distinct()
            .Select(at => (at.Sign, survey.Serves(at.Sign, at.Tail) ? at.Tail : Math.Max(at.Tail, ThinnestTail)))];
        double centre = survey.Quantile(0.5);
        double Of(double[] up, double[] down)
        {
            double Crossing((int Sign, double Tail) at)
            {
                double y = survey.Quantile(at.Sign, at.Tail);

                // An atom crosses its own place at any step, however short.
                if (survey.Atoms.Contains(y) && problem.Model.Y.Has(Traits.Varies))
                {
                    return 0;
                }

                // A narrow event may leave the samples at both ends of a step, which then look alike.
                double Tail(double[] values) => Mean(i => (values[i] > y) == (at.Sign > 0) ? 1 : 0);
                double lost = survey.Measure.IsPlain ? 0 : (2 * Tail(Unmoved) / (Tail(up) + Tail(down))) - 1;
                return double.MaxNumber(Moved(i => (up[i] > y ? 1 : 0) - (down[i] > y ? 1 : 0)) / at.Tail, 2 * lost);
            }

            // A tail grows exponentially with the step, and inside an atom nothing crosses although the output moves.
            double crossing = question.Kind == Question.Family.Mean ? 0 : 2 * Math.Asinh(places.Max(Crossing) / 2);
            double overall = Moved(i => up[i] - down[i]) / (Mean(i => Math.Abs(up[i] + down[i] - (2 * centre))) / 2);
            return !up.Concat(down).All(double.IsFinite) ? double.NaN : double.MaxNumber(crossing, overall);
        }

        return [.. columns.Chunk(2).Zip(steps, (pair, step) => (step.OneSided ? 2 : 1) * Of(pair[0], pair[1]))];
    }
}
