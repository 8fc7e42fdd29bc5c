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
    /// <summary>Through separate values that each hold less than this share of the tail, a quantile moves as through a continuum.</summary>
    private const double SmallAtom = 0.01;

    /// <summary>In operations: about a second.</summary>
    private const long MostRecounted = 6_000_000_000;

    /// <summary>Quantiles, each by its atom if it lies in one, and otherwise as the caller computes them.</summary>
    public static Outcome[] Quantiles(Trial trial, Recipe? recipe, double[] levels, Func<double[], Outcome[]> computeFree)
    {
        double?[] atoms = Find(trial, recipe, trial.Cdf, levels);
        atoms = RanksAnyway(trial, recipe) || !trial.HasErrors ? atoms : Beside(trial, levels, atoms);
        double[] free = [.. levels.Where((_, row) => atoms[row] is null)];
        var found = new Queue<Outcome>(free.Length == 0 ? [] : computeFree(free));
        return [.. levels.Select((level, row) => atoms[row] is { } atom ? Compute(trial, level, atom) : found.Dequeue())];
    }

    /// <summary>For each level, the atom that holds its quantile, if one does.</summary>
    public static double?[] Find(Trial trial, Recipe? recipe, Target target, double[] levels)
    {
        // The pass that finds the order statistics can also do the recipe's work that is free of y.
        if (recipe is { SolvesQuantile: false } && (trial.Model.Y.Has(Traits.Varies) || target == Target.Excess))
        {
            trial.Keep(trial.Formulas(recipe, target).All);
        }

        bool ranksAnyway = RanksAnyway(trial, recipe);
        if (!WorthLooking(trial, levels, ranksAnyway))
        {
            return new double?[levels.Length];
        }

        if (recipe?.SolvesQuantile != true)
        {
            _ = QuantileBracket.Ranked(trial, levels, trial.HasErrors);
        }

        bool mergeSmall = trial.IsAutomatic && trial.Model.Theta.Length > 0;
        return [.. trial.OrderStatistics(levels).Zip(levels, (found, level) => IsAtom(trial, found, level, mergeSmall) ? found.Value : (double?)null)];
    }

    /// <summary>A shortfall whose boundary is an atom has a kink in any parameter that would split that atom.</summary>
    public static Finding? SplitNote(Trial trial, double atom)
    {
        TracedModel model = trial.Model;
        Node[] slopes = Derivatives.Gradient(model.Y, model.Theta);
        string[] split = Array.TrueForAll(slopes, slope => slope.IsFixed)
            ? []
            : Splitters(model, atom, Moments(trial, Between(model, atom, atom), slopes, []).Slopes);
        return split.Length == 0 ? null : Finding.SplitAtom(atom, split);
    }

    /// <summary>Whether the order statistics are needed in any case, so that looking costs nothing.</summary>
    private static bool RanksAnyway(Trial trial, Recipe? recipe) => !trial.IsAutomatic && recipe?.SolvesQuantile != true;

    /// <summary>
    /// An atom whose edge is within sampling error of a level that is not inside it. The quantile is then taken to be that
    /// atom, with error bars over both sides, since a root of the smoothed CDF could come to rest on its step.
    /// </summary>
    private static double?[] Beside(Trial trial, double[] levels, double?[] inside)
    {
        if (!trial.Model.Y.Has(Traits.Varies) || !inside.Contains(null) || !WorthLooking(trial, levels, ranksAnyway: false))
        {
            return inside;
        }

        QuantileBracket[] places = QuantileBracket.Ranked(trial, levels, sides: true);
        double? Nearby(double level, QuantileBracket place)
        {
            double reach = place.Reach * Trial.Tail(level);
            return trial.OrderStatistics([level - reach, level + reach])
                .Where(found => IsAtom(trial, found, level, mergeSmall: false) && Reaches(trial, level, found.Value))
                .Select(found => (double?)found.Value)
                .FirstOrDefault();
        }

        return [.. levels.Select((level, row) => inside[row] ?? Nearby(level, places[row]))];
    }

    private static Outcome Compute(Trial trial, double level, double atom)
    {
        TracedModel model = trial.Model;
        Node[] slopes = Derivatives.Gradient(model.Y, model.Theta);
        (LinearizedEstimate[] edges, Slope[] at) = Moments(trial, Between(model, atom, atom), slopes, Edges(trial, atom));

        // The level may lie within sampling error of the atom's edge, and the quantile then in a neighbour.
        double lowestLevel = level - (3 * EdgeError(trial, level, edges[0]));
        double highestLevel = level + (3 * EdgeError(trial, level, edges[1]));
        Selection.Found[] range = trial.OrderStatistics([lowestLevel, highestLevel]);
        (double low, double high) = (range[0].Value, range[1].Value);
        bool sure = high - low <= 16 * QuantileSolver.Ulp(atom) || HoldsOnRecount(trial, level, atom);
        Node neighbourhood = Between(model, low, high) & !Between(model, atom, atom);
        Slope[] near = sure ? at : Moments(trial, neighbourhood, slopes, []).Slopes;
        RequireUnsplit(model, level, atom, at);

        LinearizedEstimate Derivative(Slope here, Slope around)
        {
            double neighbours = sure ? 0 : around.Spread + Math.Abs(around.Mean - here.Mean);
            double rounding = (1e-12 * Math.Abs(here.Mean)) + Math.Min(here.Spread, 1e-12 * Math.Abs(atom));
            return new LinearizedEstimate(here.Mean, null, new(rounding)).Reaching(neighbours);
        }

        LinearizedEstimate quantile = new LinearizedEstimate(atom).Reaching(sure ? 0 : Math.Max(high - atom, atom - low));
        return new Outcome([quantile, .. at.Zip(near, Derivative)]) { IsAtom = true }
            .Noting(Finding.InAtom(atom, edges[1].Value - edges[0].Value))
            .NotingIf(!sure, Finding.AtomEdge(low, high));
    }

    /// <summary>Whether a much larger sample puts the level clearly inside the atom. Counting is cheap beside what doubt costs the answer.</summary>
    private static bool HoldsOnRecount(Trial trial, double level, double atom)
    {
        const int Times = 16, FirstReplicate = 1 << 28, SmallestRun = 1 << 15;
        Layout layout = trial.Sample.Layout;
        if (!trial.IsAutomatic || layout.Total < SmallestRun || layout.Total * Cone.Cost(trial.Output) > MostRecounted / Times)
        {
            return false;
        }

        using Trial larger = trial.On(trial.Sample.With(layout with { FirstReplicate = FirstReplicate + (Times * layout.FirstReplicate), Replicates = Times * layout.Replicates }));
        LinearizedEstimate[] edges = Mean(larger, Edges(larger, atom));
        return edges[0].Value + (3 * EdgeError(larger, level, edges[0])) < trial.Aim(level)
            && trial.Aim(level) < edges[1].Value - (3 * EdgeError(larger, level, edges[1]));
    }

    private static bool WorthLooking(Trial trial, double[] levels, bool ranksAnyway)
    {
        Node output = trial.Model.Y;
        bool mayHaveAtoms = output.Has(Traits.Piecewise) || output.Range.Low == output.Range.High;
        return !output.Has(Traits.Varies)
            || (ranksAnyway ? mayHaveAtoms : (mayHaveAtoms || trial.Survey.Atoms.Length > 0) && levels.Any(trial.Survey.MayTie));
    }

    private static bool IsAtom(Trial trial, Selection.Found found, double level, bool mergeSmall)
    {
        double shareOfTail = found.Weight / trial.Count / Trial.Tail(level);
        if (found.Ties == trial.Count || !trial.Model.Y.Has(Traits.Varies))
        {
            return found.Ties == trial.Count || !mergeSmall || shareOfTail >= SmallAtom;
        }

        // Users' own data are often rounded, so it takes many more ties to make an atom of them.
        bool isData = trial.Model.Graph.Sources.Exists(source => source.Op == Op.Data);
        return found.Ties >= OutputSurvey.FewestTies && shareOfTail >= (isData ? 0.1 : 1e-4);
    }

    /// <summary>The indicators whose means are the trial's form of the CDF just below the atom, and at it.</summary>
    private static Node[] Edges(Trial trial, double atom)
    {
        (Node output, Node value) = (trial.Model.Y, trial.Model.Graph.Constant(atom));
        return [Indicator(Less(output, value)) - trial.Anchor, Indicator(AtMost(output, value)) - trial.Anchor];
    }

    private static bool Reaches(Trial trial, double level, double atom) => Mean(trial, Edges(trial, atom))
        .Any(edge => Math.Abs(edge.Value - trial.Aim(level)) < (3 * EdgeError(trial, level, edge)) - trial.Grain(level));

    /// <summary>The error of the CDF at an edge of the atom; that of independent points if the run shows none.</summary>
    private static double EdgeError(Trial trial, double level, LinearizedEstimate cdf)
    {
        double error = cdf.SamplingError;
        return double.IsNaN(error) ? Math.Sqrt(level * (1 - level) * trial.Grain(level)) : Math.Min(error + trial.Grain(level), Trial.Tail(level) / 4);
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

    private static LinearizedEstimate[] Mean(Trial trial, Node[] nodes)
    {
        Node[] weighted = trial.Weigh(nodes);
        Means means = trial.Run(new Means.Query(weighted), trial.Sample, [0]);
        return Array.ConvertAll(weighted, node => means[0, node]);
    }

    /// <summary>The means of some other expressions, and the slopes' moments among some outcomes.</summary>
    private static (LinearizedEstimate[] Others, Slope[] Slopes) Moments(Trial trial, Node among, Node[] slopes, Node[] others)
    {
        IEnumerable<Node> powers = slopes.SelectMany(slope => new[] { Gate(among, slope), Gate(among, Square(slope)) });
        LinearizedEstimate[] means = Mean(trial, [.. others, Indicator(among), .. powers]);
        double mass = means[others.Length].Value;
        return (means[..others.Length], [.. means.Skip(others.Length + 1).Select(sum => sum.Value / mass).Chunk(2)
            .Select(moments => new Slope(moments[0], Math.Sqrt(Math.Max(moments[1] - (moments[0] * moments[0]), 0))))]);
    }

    /// <summary>The mean and standard deviation of a pathwise derivative over some of the outcomes.</summary>
    private readonly record struct Slope(double Mean, double Spread);
}
