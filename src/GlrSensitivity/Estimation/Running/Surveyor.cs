using GlrSensitivity.Graphs;
using Family = GlrSensitivity.Estimation.Question.Family;

namespace GlrSensitivity.Estimation;

/// <summary>The survey stage of one call: sorts rows into the bulk and the two tails, and has each tail searched once for all of them.</summary>
internal sealed class Surveyor
{
    /// <summary>Importance sampling gains little in a tail thicker than this.</summary>
    private const double Rare = 0.06;

    /// <summary>The pilot and the witness see a tail this thick on plain points, so it is searched only if that seems worth it.</summary>
    private const double Visible = 0.004;

    // In a run smaller than this a search costs more than it saves, unless a tail would hold fewer samples than that.
    private const long SmallRun = 1 << 15;
    private const double FewSamples = 100;

    /// <summary>A distortion weighs a tail heavily if it stretches a probability of 1e-5 by this much.</summary>
    private const double Stretching = 3;

    /// <summary>A tail of a greater Hill index than this holds most of a mean's variance.</summary>
    private const double Long = 0.4;

    /// <summary>Its tails are searched at these probabilities, until it gives what lies beyond less than a millionth.</summary>
    private static readonly double[] DistortionTails = [1e-2, 3e-5, 1e-8, 1e-12];

    private static readonly int[] Sides = [1, -1];

    private readonly Problem problem;
    private readonly TailSearch search;
    private readonly Dictionary<(Family Kind, int Side, bool Searched), TailSurvey> surveys = [];

    public Surveyor(Problem problem, IReadOnlyList<Question> questions)
    {
        this.problem = problem;
        search = new TailSearch(problem.Derivation, problem.Engine, problem.Layout.Seed);
        Parts = [.. questions.SelectMany((question, index) => question.AllRows.GroupBy(row => SideOf(question, row))
            .Select(rows => (index, rows.ToArray(), question.Only([.. rows]) with { Side = rows.Key })))
            .OrderBy(part => part.Item3.Side)];
    }

    /// <summary>Each question's rows in each part of the law.</summary>
    public (int Index, int[] Rows, Question Question)[] Parts { get; }

    /// <summary>Where to sample at first.</summary>
    public TailSurvey First(Question question)
    {
        // A pilot that never meets a rare input would take its estimator for exact.
        bool hidden = question.IsAtPoints || problem.Model.Inputs.Any(input => input.Chance > 0 && input.Chance * problem.Layout.Total < FewSamples)
            || Tails(question.Side).Any(other => other.At.Any(level => other.IsAtPoints || Trial.Tail(level) < Visible));
        return Survey(question, question.Side != 0 && (hidden || surveys.ContainsKey((Family.Quantile, question.Side, true))));
    }

    /// <summary>Where to sample once the question's tail has been searched.</summary>
    public TailSurvey Searched(Question question) => Survey(question, question.Side != 0);

    /// <summary>Where to sample for a mean that a long tail of many inputs decides; null if the output has none.</summary>
    public TailSurvey? AlongLongTails()
    {
        (int, TailGoal)[] goals = [.. Sides.Where(sign => problem.Derivation.Survey.TailIndex(upper: sign > 0) > Long)
            .SelectMany(_ => DistortionTails.SkipLast(1), (sign, tail) => (sign, TailGoal.AtLevel(tail, averages: true)))];
        return goals.Length == 0 ? null : search.Survey(goals, [(1, 1), (-1, 1)], unshifted: 0.5);
    }

    private IEnumerable<Question> Tails(int side) => Parts.Select(part => part.Question).Where(question => question.Side == side);

    private int SideOf(Question question, int row)
    {
        if (question.Kind is Family.Mean or Family.Distortion)
        {
            return 0;
        }

        (int sign, double tail) = question.TailOf(row, problem.Plain);
        bool worth = problem.Layout.Total >= SmallRun || tail * problem.Layout.Total < FewSamples;
        return tail < Rare && worth && (sign > 0 || question.Kind != Family.Shortfall) ? sign : 0;
    }

    private TailSurvey Survey(Question question, bool searched)
    {
        // In a tail one measure serves every kind, so that they share their samples.
        Family kind = searched || question.IsAtPoints ? Family.Quantile : question.Kind;
        if (!surveys.TryGetValue((kind, question.Side, searched), out TailSurvey? survey))
        {
            IEnumerable<Question> served = searched ? Tails(question.Side) : [question];
            (int, double)[] averaged = [.. served.Where(one => one.Kind == Family.Shortfall).Select(one => (1, 1 - one.At.Max()))];
            survey = !problem.Model.Y.Has(Traits.Random) ? problem.Plain : kind switch
            {
                Family.Mean => search.Survey(search.PlateauGoals(), [(1, 1), (-1, 1)]),
                Family.Distortion => search.Survey(question.Distortions!.SelectMany(Goals).Distinct(), [(1, 1), (-1, 1)], unshifted: 0.5),
                Family.Shortfall => search.Survey(search.PlateauGoals().Where(goal => goal.Sign > 0), averaged),
                _ => search.Survey(searched ? served.SelectMany(Goals) : [], averaged),
            };
            surveys[(kind, question.Side, searched)] = survey = survey is { Measure.IsPlain: true, Resolution: 1 } ? problem.Plain : survey;
        }

        return survey;
    }

    private IEnumerable<(int, TailGoal)> Goals(Question question)
    {
        Interval range = problem.Model.Y.Range;
        return question.At.Where(at => !question.IsAtPoints || (question.Side > 0 ? at < range.High : at >= range.Low))
            .Select(at => (question.Side, question.IsAtPoints
                ? TailGoal.AtPoint(at, question.Side)
                : TailGoal.AtLevel(Trial.Tail(at), averages: Tails(question.Side).Any(other => other.Kind == Family.Shortfall))));
    }

    private static IEnumerable<(int, TailGoal)> Goals(RiskMeasure distortion)
    {
        (int Sign, Func<double, double> Weight)[] sides = [(1, distortion.Omega), (-1, tail => 1 - distortion.Omega(1 - tail))];
        return sides.Where(side => side.Weight(1e-5) > Stretching * 1e-5).SelectMany(side => DistortionTails
            .Where((_, k) => k == 0 || side.Weight(DistortionTails[k - 1] / 100) > 1e-6)
            .Select(tail => (side.Sign, TailGoal.AtLevel(tail))));
    }
}
