using GlrSensitivity.Execution;
using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Estimation;

/// <summary>Quantiles at a value that has positive probability. There is no density: the quantile moves as that value does.</summary>
internal static class Atoms
{
    /// <summary>For each level, the atom that holds its quantile, if one does.</summary>
    /// <param name="study">The run.</param>
    /// <param name="levels">The levels.</param>
    /// <param name="ranksAnyway">Whether the order statistics are needed in any case, so that looking costs nothing.</param>
    /// <param name="mergeSmall">Whether to pass over atoms so small and close that the quantile moves through them as through a continuum.</param>
    public static double?[] Find(Study study, double[] levels, bool ranksAnyway, bool mergeSmall = false)
    {
        Node output = study.Model.Y;
        bool discrete = !output.Has(Traits.Varies), possible = discrete || output.Has(Traits.Piecewise) || output.Range.Low == output.Range.High
            || (!ranksAnyway && study.Derivation.Scout.Atoms.Any());
        if (!possible || !(discrete || ranksAnyway || study.Derivation.Scout.HasTies || levels.Any(level => Trial.Tail(level) * study.Derivation.Scout.Values.Length < 16)))
        {
            return new double?[levels.Length];
        }

        // Users' own data are often rounded, so it takes many more ties to make an atom of them.
        double Fewest(double level) => Math.Max(Scout.FewestTies, study.Main.Count * Trial.Tail(level) * (study.Source is Samples ? 0.1 : 1e-4));
        if (ranksAnyway)
        {
            _ = Place.Ranked(study.Main, levels, study.Main.HasErrors);
        }

        return [.. study.Main.OrderStatistics(levels).Zip(levels, (found, level) =>
            (discrete ? !mergeSmall || found.Ties >= 0.01 * study.Main.Count * Trial.Tail(level) : found.Ties >= Fewest(level)) || found.Ties == study.Main.Count ? found.Value : (double?)null)];
    }

    public static Outcome Compute(Trial trial, double level, double atom)
    {
        TracedModel model = trial.Model;
        Node under = Indicator(Less(model.Y, model.Graph.Constant(atom))), upTo = Indicator(AtMost(model.Y, model.Graph.Constant(atom)));
        Node[] slopes = Derivatives.Gradient(model.Y, model.Theta);
        (Means means, (double Mean, double Spread)[] at) = Moments(trial, Between(model, atom, atom), slopes, [under, upTo]);

        // The level may lie within sampling error of the atom's edge, and the quantile then in a neighbour.
        double Doubt(Node edge) => means[0, edge].SamplingError is var error && double.IsNaN(error) ? Math.Sqrt(level * (1 - level) / trial.Count) : error + (1.0 / trial.Count);
        Selection.Found[] range = trial.OrderStatistics([level - (3 * Doubt(under)), level + (3 * Doubt(upTo))]);
        (double low, double high) = (range[0].Value, range[1].Value);
        bool sure = high - low <= 16 * QuantileSolver.Ulp(atom);
        (double Mean, double Spread)[] near = sure ? at : Moments(trial, Between(model, low, high), slopes, []).Slopes;
        string[] split = Splitters(model, atom, at);
        if (split.Length > 0)
        {
            throw new EstimationException($"The quantile at level {Text.Number(level)} is {Text.Number(atom)}, a value that outcomes share although {Text.Names(split)} would move them differently, so it has no gradient. Use parameter values that do not tie.");
        }

        return new Outcome([new Noisy(atom, null, Math.Max(high - atom, atom - low) / 2), .. at.Zip(near, (here, around) => new Noisy(here.Mean, null, (sure ? 0 : around.Spread + Math.Abs(around.Mean - here.Mean)) + (1e-12 * Math.Abs(here.Mean)) + Math.Min(here.Spread, 1e-12 * Math.Abs(atom))))])
            .Noting($"the quantile is {Text.Number(atom)}, an atom of probability {Text.Number(Math.Round(means[0, upTo].Value - means[0, under].Value, 6))}, so its gradient is the rate at which that value moves.")
            .Noting(sure ? null : $"the level is within sampling error of the atom's edge, so the quantile may be anywhere from {Text.Number(low)} to {Text.Number(high)}; the error bars cover that.");
    }

    /// <summary>A shortfall whose boundary is an atom has a kink in any parameter that would split that atom.</summary>
    public static string? SplitNote(Trial trial, double atom)
    {
        TracedModel model = trial.Model;
        Node[] slopes = Derivatives.Gradient(model.Y, model.Theta);
        string[] split = Array.TrueForAll(slopes, slope => slope.IsFixed) ? [] : Splitters(model, atom, Moments(trial, Between(model, atom, atom), slopes, []).Slopes);
        return split.Length == 0 ? null
            : $"the tail starts at {Text.Number(atom)}, a value that outcomes share although {Text.Names(split)} would move them differently, so the shortfall has a kink. The derivative reported lies between those for a rise and for a fall.";
    }

    private static Node Between(TracedModel model, double low, double high) => AtMost(model.Graph.Constant(low), model.Y) & AtMost(model.Y, model.Graph.Constant(high));

    /// <summary>Values that only round to the atom, as Φ(9) does to 1, differ by too little to split it.</summary>
    private static string[] Splitters(TracedModel model, double atom, (double Mean, double Spread)[] slopes)
    {
        double Rounding(int k) => model.Theta[k].Value == 0 ? 0 : 1e-11 * Math.Abs(atom / model.Theta[k].Value);
        return [.. model.ParameterNames.Where((_, k) => slopes[k].Spread > (1e-6 * Math.Abs(slopes[k].Mean)) + Rounding(k))];
    }

    private static (Means Means, (double Mean, double Spread)[] Slopes) Moments(Trial trial, Node among, Node[] slopes, Node[] others)
    {
        Node mass = Indicator(among);
        (Node First, Node Second)[] powers = Array.ConvertAll(slopes, slope => (Gate(among, slope), Gate(among, Square(slope))));
        Means means = new Means.Query([mass, .. others, .. powers.SelectMany(power => new[] { power.First, power.Second })]).Run(trial.Model, trial.Sample, [0]);
        return (means, Array.ConvertAll(powers, power =>
        {
            double mean = means[0, power.First].Value / means[0, mass].Value;
            return (mean, Math.Sqrt(Math.Max((means[0, power.Second].Value / means[0, mass].Value) - (mean * mean), 0)));
        }));
    }
}
