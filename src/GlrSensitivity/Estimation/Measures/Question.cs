using GlrSensitivity.Methods;

namespace GlrSensitivity.Estimation;

/// <summary>Rows of one kind. Any recipe can answer them on any sample, so a pilot compares recipes on the real task.</summary>
/// <param name="Kind">What each row is.</param>
/// <param name="At">Each row's level or point.</param>
/// <param name="Side">The tail that the rows lie far out in: 1 for the upper, −1 for the lower, or else 0.</param>
/// <param name="Distortions">For that kind, each row's measure.</param>
internal sealed record Question(Question.Family Kind, double[] At, int Side = 0, RiskMeasure[]? Distortions = null)
{
    /// <summary>Far out in a tail, most of a kernel's bias cancels in the ratio that gives a quantile's gradient.</summary>
    private const double TailWidening = 1.7;

    public enum Family
    {
        Quantile,
        Shortfall,
        Mean,
        Distortion,

        /// <summary>The CDF and its gradient.</summary>
        Probability,

        /// <summary>The same with the density.</summary>
        Cdf,

        /// <summary>The density, its slope and its gradient.</summary>
        Density,
    }

    public int Rows => At.Length;

    public int[] AllRows => [.. Enumerable.Range(0, Rows)];

    public Target Cdf => Side > 0 ? Target.CdfLessOne : Target.Cdf;

    public Target Target => Kind switch
    {
        Family.Shortfall or Family.Distortion => Target.Excess,
        Family.Mean => Target.Mean,
        Family.Density => Target.Density,
        _ => Cdf,
    };

    /// <summary>Whether the rows are points of the output's range, rather than levels.</summary>
    public bool IsAtPoints => Kind is Family.Probability or Family.Cdf or Family.Density;

    /// <summary>What it is for, as the report puts it.</summary>
    public string Purpose => Kind switch
    {
        Family.Quantile => "quantiles",
        Family.Shortfall => "expected shortfall",
        Family.Mean => "the mean",
        Family.Distortion => "distortion measures",
        Family.Probability => "probabilities",
        Family.Cdf => "the CDF and its derivatives",
        _ => "the density's derivatives",
    };

    /// <summary>The same question about some of its rows.</summary>
    public Question Only(int[] rows) => this with { At = At.Pick(rows), Distortions = Distortions?.Pick(rows) };

    /// <summary>The nearer tail of a row, and roughly its probability.</summary>
    public (int Sign, double Tail) TailOf(int row, TailSurvey survey) =>
        IsAtPoints ? survey.TailAt(At[row]) : (At[row] > 0.5 ? 1 : -1, Trial.Tail(At[row]));

    /// <summary>Each row's place in the distribution as a normal score, which tells rows apart in the tails too.</summary>
    public double[] Scores(TailSurvey survey) => [.. AllRows.Select(row => TailOf(row, survey)).Select(at => at.Sign * Cloud.ScoreOf(at.Tail))];

    /// <summary>Roughly each row's place in the output's range.</summary>
    public double[] Thresholds(TailSurvey survey) => IsAtPoints ? At : Array.ConvertAll(At, survey.Quantile);

    /// <summary>About how far the density stays the same around a row.</summary>
    public double Width(int row, TailSurvey survey)
    {
        (int sign, double tail) = TailOf(row, survey);
        return Target is Target.Excess or Target.Mean ? 1 : (Kind == Family.Quantile && Side != 0 ? TailWidening : 1) * survey.Width(sign, tail);
    }

    /// <summary>The rows by a recipe, with errors by the given method.</summary>
    public Outcome[] Compute(Trial trial, Recipe recipe, ErrorMethod errors = ErrorMethod.Linearization) =>
        Batches.Apply(trial, errors, some => Kind switch
        {
            Family.Quantile => Atoms.Quantiles(some, recipe, At, free => Quantiles.Compute(some, recipe, free)),
            Family.Shortfall => Shortfalls.Compute(some, recipe, At),
            Family.Mean => [Expectations.Compute(some, recipe)],
            Family.Distortion => Estimation.Distortions.Compute(some, recipe, Distortions!),
            _ => Curves.Compute(some, recipe, Target, At, withSlope: Kind != Family.Probability),
        });
}
