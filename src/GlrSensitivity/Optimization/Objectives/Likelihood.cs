using GlrSensitivity.Estimation;
using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Optimization;

/// <summary>
/// Minus Σ wᵢ log f(yᵢ; θ), whose gradient is minus Σ wᵢ (∂f/∂θ) / f (Peng, Fu, Heidergott and Lam 2020). At an atom of the
/// output, f is the jump of the CDF.
/// </summary>
/// <param name="observations">The data.</param>
/// <param name="terms">The yᵢ and wᵢ: the data, or values that stand for them.</param>
internal sealed class Likelihood(Observations observations, WeightedValue[] terms) : Objective
{
    private readonly double[] values = [.. terms.Select(term => term.Value).Distinct()];

    /// <summary>The values that fall on atoms. One that is rare at the start may show only later, so each new plan looks again.</summary>
    private readonly HashSet<double> atoms = [];

    public override int Rows => 2 * values.Length;

    /// <summary>For each value that had no likelihood somewhere, at how many points.</summary>
    public OrderedDictionary<double, int> Impossible { get; } = [];

    public override Evaluation Evaluate(Problem problem, DecisionModel model)
    {
        atoms.UnionWith(problem.Inherited is null ? Atoms(problem) : []);
        double[] smooth = [.. values.Except(atoms)], steps = [.. values.Intersect(atoms)];
        DistributionRow[] rows = [.. DistributionRows.Report(problem, [.. smooth, .. steps.SelectMany(Beside)], secondOrder: smooth.Length > 0)];
        Dictionary<double, LinearizedEstimate[]> densities = smooth.Zip(rows, (y, row) => (y, Entries(row.Density, row.DensityGradient)))
            .Concat(steps.Zip(rows[smooth.Length..].Chunk(2), (y, pair) => (y, Jump(pair)))).ToDictionary();
        RequirePossible(densities);

        string[] names = problem.Model.ParameterNames;
        int[] decided = Array.ConvertAll(model.Decisions, decision => 1 + Array.IndexOf(names, decision.Parameter));
        var sums = new LinearizedEstimate[1 + names.Length];
        double[][] products = Dense.Diagonal(decided.Length, 0);
        foreach ((double y, double weight) in terms)
        {
            LinearizedEstimate[] term = Logarithm(densities[y]);
            sums = [.. sums.Zip(term, (sum, entry) => sum + (weight * entry))];
            double[] score = [.. decided.Zip(model.Units, (k, unit) => unit * term[k].Value)];
            for (int i = 0; i < score.Length; i++)
            {
                Dense.AddTo(products[i], weight * score[i], score);
            }
        }

        problem.Findings.Warnings.Remove(Finding.SeparateValues);
        return Publish(sums, problem.Findings, model) with { ScoreProducts = products };
    }

    /// <summary>The evaluation with another's values, which measure what it lacks, counted in its error bars.</summary>
    public static Evaluation WithErrors(Evaluation evaluation, Evaluation lack, DecisionModel model)
    {
        static LinearizedEstimate[] Of(Evaluation one) => Entries(one.Report[0].Risk, one.Report[0].Gradient);
        LinearizedEstimate[] sums = [.. Of(evaluation).Zip(Of(lack), (entry, gap) => entry.With(new(Bias: gap.Value, Unseen: gap.SamplingError)))];
        return Publish(sums, evaluation.Report.Findings, model) with { ScoreProducts = evaluation.ScoreProducts };
    }

    private static Evaluation Publish(LinearizedEstimate[] sums, Findings findings, DecisionModel model)
    {
        var row = new SensitivityRow(RiskMeasure.LogLikelihood, findings.Publish(sums[0]), findings.Publish(sums.AsSpan(1)));
        return new(new SensitivityReport([row], findings), -sums[0], [.. model.Scaled(row.Gradient).Select(entry => -entry)]);
    }

    private static LinearizedEstimate[] Entries(Estimate value, IReadOnlyDictionary<string, Estimate> gradient) =>
        [value.Linearized, .. gradient.Values.Select(entry => entry.Linearized)];

    /// <summary>The rise of the CDF, and of its gradient, from one row to the next.</summary>
    private static LinearizedEstimate[] Jump(DistributionRow[] pair) =>
        [.. Entries(pair[1].Cdf, pair[1].CdfGradient).Zip(Entries(pair[0].Cdf, pair[0].CdfGradient), (above, below) => above - below)];

    /// <summary>log f and its gradient, from f and its gradient.</summary>
    private static LinearizedEstimate[] Logarithm(LinearizedEstimate[] entries)
    {
        // Scaling first keeps the square of a tiny f out of the quotient's error.
        double f = entries[0].Value;
        LinearizedEstimate one = 1 / f * entries[0];
        return [LinearizedEstimate.Combine(Math.Log(f), 1, one, 0, 0), .. entries.Skip(1).Select(slope => 1 / f * slope / one)];
    }

    private void RequirePossible(Dictionary<double, LinearizedEstimate[]> densities)
    {
        double[] impossible = [.. values.Where(y => !(densities[y][0].Value > 1e-290))];
        Array.ForEach(impossible, y => Impossible[y] = Impossible.GetValueOrDefault(y) + 1);
        if (impossible.Length > 0)
        {
            throw new ModelException($"The observations at about {Text.Number(impossible[0])} have no likelihood there.");
        }
    }

    private double[] Beside(double y)
    {
        double hair = (1e-7 * observations.Spread) + (1e-13 * Math.Abs(y));
        return [y - hair, y + hair];
    }

    /// <summary>
    /// Every value, if the output takes only separate ones. Otherwise those at which the CDF jumps, among the values that
    /// repeat in the data or in the output's samples, or end its range.
    /// </summary>
    private double[] Atoms(Problem problem)
    {
        (Node output, bool isTraced) = (problem.Model.Y, problem.Source is not Simulator);
        if (isTraced && !output.Has(Traits.Varies))
        {
            return values;
        }

        double[] likely = isTraced ? [.. problem.Derivation.Survey.Atoms, output.Range.Low, output.Range.High] : [];
        double[] suspects = [.. values.Except(atoms).Where(y =>
            observations.IsRepeated(y) || (Beside(y) is var ends && Array.Exists(likely, atom => atom > ends[0] && atom < ends[1])))];
        if (suspects.Length == 0)
        {
            return [];
        }

        DistributionReport sides = problem.Findings.Unrecorded(() => DistributionRows.Report(problem, [.. suspects.SelectMany(Beside)], secondOrder: false));
        problem.Plans.Clear();
        static bool Jumps(DistributionRow[] pair) => Jump(pair)[0] is var rise
            && rise.Value > (3 * rise.StandardError) + (100 * (pair[1].Point - pair[0].Point) * pair.Max(row => Math.Abs(row.Density.Value)));
        return [.. suspects.Zip(sides.Chunk(2)).Where(one => Jumps(one.Second)).Select(one => one.First)];
    }
}
