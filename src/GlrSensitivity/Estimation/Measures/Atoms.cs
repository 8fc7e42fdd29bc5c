using GlrSensitivity.Execution;
using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Estimation;

/// <summary>
/// Quantiles at a value that has positive probability. There is no density: the quantile moves as that value does.
/// </summary>
internal static class Atoms
{
    /// <summary>With fewer of the survey's values than this in a tail, it may have missed an atom there.</summary>
    private const int FewestSurveyed = 16;

    /// <summary>For each level, the atom that holds its quantile, if one does.</summary>
    /// <param name="study">The run.</param>
    /// <param name="levels">The levels.</param>
    /// <param name="ranksAnyway">Whether the order statistics are needed in any case, so that looking costs nothing.</param>
    /// <param name="mergeSmall">
    /// Whether to pass over atoms so small and close that the quantile moves through them as through a continuum.
    /// </param>
    public static double?[] Find(Study study, double[] levels, bool ranksAnyway, bool mergeSmall = false)
    {
        if (!WorthLooking(study, levels, ranksAnyway))
        {
            return new double?[levels.Length];
        }

        if (ranksAnyway)
        {
            _ = QuantileBracket.Ranked(study.Main, levels, study.Main.HasErrors);
        }

        Selection.Found[] ranked = study.Main.OrderStatistics(levels);
        return [.. ranked.Zip(levels, (found, level) => IsAtom(study, found, level, mergeSmall) ? found.Value : (double?)null)];
    }

    /// <summary>
    /// An atom whose edge is within sampling error of a level that is not inside it. The quantile is then taken to be that
    /// atom, with error bars over both sides, since a root of the smoothed CDF could come to rest on its step.
    /// </summary>
    public static double?[] Beside(Study study, double[] levels, double?[] inside)
    {
        if (!study.Model.Y.Has(Traits.Varies) || !inside.Contains(null) || !WorthLooking(study, levels, ranksAnyway: false))
        {
            return inside;
        }

        Trial trial = study.Main;
        QuantileBracket[] places = QuantileBracket.Ranked(trial, levels, sides: true);
        double? Nearby(double level, QuantileBracket place)
        {
            double reach = place.Reach * Trial.Tail(level);
            return trial.OrderStatistics([level - reach, level + reach])
                .Where(found => IsAtom(study, found, level, mergeSmall: false) && Reaches(trial, level, found.Value))
                .Select(found => (double?)found.Value)
                .FirstOrDefault();
        }

        return [.. levels.Select((level, row) => inside[row] ?? Nearby(level, places[row]))];
    }

    public static Outcome Compute(Trial trial, double level, double atom)
    {
        TracedModel model = trial.Model;
        (Node under, Node upTo) = Edges(model, atom);
        Node[] slopes = Derivatives.Gradient(model.Y, model.Theta);
        (Means means, Slope[] at) = Moments(trial, Between(model, atom, atom), slopes, [under, upTo]);

        // The level may lie within sampling error of the atom's edge, and the quantile then in a neighbour.
        double lowestLevel = level - (3 * EdgeError(trial, level, means[0, under]));
        double highestLevel = level + (3 * EdgeError(trial, level, means[0, upTo]));
        Selection.Found[] range = trial.OrderStatistics([lowestLevel, highestLevel]);
        (double low, double high) = (range[0].Value, range[1].Value);
        bool sure = high - low <= 16 * QuantileSolver.Ulp(atom);
        Node neighbourhood = Between(model, low, high) & !Between(model, atom, atom);
        Slope[] near = sure ? at : Moments(trial, neighbourhood, slopes, []).Slopes;
        RequireUnsplit(model, level, atom, at);

        LinearizedEstimate Derivative(Slope here, Slope around)
        {
            double neighbours = sure ? 0 : around.Spread + Math.Abs(around.Mean - here.Mean);
            double rounding = (1e-12 * Math.Abs(here.Mean)) + Math.Min(here.Spread, 1e-12 * Math.Abs(atom));
            return new LinearizedEstimate(here.Mean, null, rounding).Reaching(neighbours);
        }

        LinearizedEstimate quantile = new LinearizedEstimate(atom).Reaching(Math.Max(high - atom, atom - low));
        double probability = Math.Round(means[0, upTo].Value - means[0, under].Value, 6);
        Outcome outcome = new Outcome([quantile, .. at.Zip(near, Derivative)]).Noting(
            $"the quantile is {Text.Number(atom)}, an atom of probability {Text.Number(probability)}, "
            + "so its gradient is the rate at which that value moves.");
        return outcome.NotingIf(
            !sure,
            "the level is within sampling error of the atom's edge, so the quantile may be anywhere "
            + $"from {Text.Number(low)} to {Text.Number(high)}; the error bars cover that.");
    }

    /// <summary>A shortfall whose boundary is an atom has a kink in any parameter that would split that atom.</summary>
    public static string? SplitNote(Trial trial, double atom)
    {
        TracedModel model = trial.Model;
        Node[] slopes = Derivatives.Gradient(model.Y, model.Theta);
        if (Array.TrueForAll(slopes, slope => slope.IsFixed))
        {
            return null;
        }

        string[] split = Splitters(model, atom, Moments(trial, Between(model, atom, atom), slopes, []).Slopes);
        if (split.Length == 0)
        {
            return null;
        }

        return $"the tail starts at {Text.Number(atom)}, a value that outcomes share although {Text.Names(split)} would move "
            + "them differently, so the shortfall has a kink. "
            + "The derivative reported lies between those for a rise and for a fall.";
    }

    private static bool WorthLooking(Study study, double[] levels, bool ranksAnyway)
    {
        Node output = study.Model.Y;
        if (!output.Has(Traits.Varies))
        {
            return true;
        }

        bool mayHaveAtoms = output.Has(Traits.Piecewise) || output.Range.Low == output.Range.High;
        if (ranksAnyway)
        {
            return mayHaveAtoms;
        }

        OutputSurvey survey = study.Derivation.Survey;
        return (mayHaveAtoms || survey.Atoms.Any())
            && (survey.HasTies || levels.Any(level => Trial.Tail(level) * survey.Values.Length < FewestSurveyed));
    }

    private static bool IsAtom(Study study, Selection.Found found, double level, bool mergeSmall)
    {
        long count = study.Main.Count;
        if (found.Ties == count)
        {
            return true;
        }

        if (!study.Model.Y.Has(Traits.Varies))
        {
            return !mergeSmall || found.Ties >= 0.01 * count * Trial.Tail(level);
        }

        // Users' own data are often rounded, so it takes many more ties to make an atom of them.
        double shareOfTail = study.Source is Samples ? 0.1 : 1e-4;
        return found.Ties >= Math.Max(OutputSurvey.FewestTies, count * Trial.Tail(level) * shareOfTail);
    }

    /// <summary>The indicators whose means are the CDF just below the atom, and at it.</summary>
    private static (Node Under, Node UpTo) Edges(TracedModel model, double atom) =>
        (Indicator(Less(model.Y, model.Graph.Constant(atom))), Indicator(AtMost(model.Y, model.Graph.Constant(atom))));

    private static bool Reaches(Trial trial, double level, double atom)
    {
        (Node under, Node upTo) = Edges(trial.Model, atom);
        Means means = new Means.Query([under, upTo]).Run(trial.Model, trial.Sample, [0]);
        return new[] { means[0, under], means[0, upTo] }
            .Any(edge => Math.Abs(edge.Value - level) < (3 * EdgeError(trial, level, edge)) - (1.0 / trial.Count));
    }

    /// <summary>The error of the CDF at an edge of the atom; that of independent points if the run shows none.</summary>
    private static double EdgeError(Trial trial, double level, LinearizedEstimate cdf)
    {
        double error = cdf.SamplingError;
        return double.IsNaN(error) ? Math.Sqrt(level * (1 - level) / trial.Count) : error + (1.0 / trial.Count);
    }

    private static Node Between(TracedModel model, double low, double high) =>
        AtMost(model.Graph.Constant(low), model.Y) & AtMost(model.Y, model.Graph.Constant(high));

    private static void RequireUnsplit(TracedModel model, double level, double atom, Slope[] slopes)
    {
        string[] split = Splitters(model, atom, slopes);
        if (split.Length > 0)
        {
            throw new EstimationException(
                $"The quantile at level {Text.Number(level)} is {Text.Number(atom)}, a value that outcomes share although "
                + $"{Text.Names(split)} would move them differently, so it has no gradient. "
                + "Use parameter values that do not tie.");
        }
    }

    /// <summary>Values that only round to the atom, as Φ(9) does to 1, differ by too little to split it.</summary>
    private static string[] Splitters(TracedModel model, double atom, Slope[] slopes)
    {
        double Rounding(int k) => model.Theta[k].Value == 0 ? 0 : 1e-11 * Math.Abs(atom / model.Theta[k].Value);
        return [.. model.ParameterNames.Where((_, k) => slopes[k].Spread > (1e-6 * Math.Abs(slopes[k].Mean)) + Rounding(k))];
    }

    private static (Means Means, Slope[] Slopes) Moments(Trial trial, Node among, Node[] slopes, Node[] others)
    {
        Node mass = Indicator(among);
        (Node First, Node Second)[] powers = Array.ConvertAll(slopes, slope => (Gate(among, slope), Gate(among, Square(slope))));
        var query = new Means.Query([mass, .. others, .. powers.SelectMany(power => new[] { power.First, power.Second })]);
        Means means = query.Run(trial.Model, trial.Sample, [0]);
        return (means, Array.ConvertAll(powers, power =>
        {
            double mean = means[0, power.First].Value / means[0, mass].Value;
            double meanSquare = means[0, power.Second].Value / means[0, mass].Value;
            return new Slope(mean, Math.Sqrt(Math.Max(meanSquare - (mean * mean), 0)));
        }));
    }

    /// <summary>The mean and standard deviation of a pathwise derivative over some of the outcomes.</summary>
    private readonly record struct Slope(double Mean, double Spread);
}
