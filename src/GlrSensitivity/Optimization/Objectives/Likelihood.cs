using GlrSensitivity.Estimation;
using GlrSensitivity.Graphs;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Optimization;

/// <summary>
/// Minus Σ log f(yᵢ; θ), whose gradient is minus Σ (∂f/∂θ) / f (Peng, Fu, Heidergott and Lam 2020). At an atom of the output,
/// f is the jump of the CDF.
/// </summary>
internal sealed class Likelihood(Observations observations) : Objective
{
    /// <summary>The observations that fall on atoms. The first point that gives all of them a likelihood settles it for every other.</summary>
    private HashSet<double>? atoms;

    public override int Rows => 2 * observations.Distinct.Length;

    /// <summary>An observation that had no likelihood at the first point where any had none.</summary>
    public double? Impossible { get; private set; }

    public override Evaluation Evaluate(Problem problem, DecisionModel model)
    {
        HashSet<double> onAtoms = atoms ?? Atoms(problem);
        double[] values = Array.ConvertAll(observations.Distinct, one => one.Value);
        double[] smooth = [.. values.Where(y => !onAtoms.Contains(y))], steps = [.. values.Where(onAtoms.Contains)];
        DistributionRow[] rows = [.. DistributionRows.Report(problem, [.. smooth, .. steps.SelectMany(Beside)], secondOrder: smooth.Length > 0)];
        Dictionary<double, LinearizedEstimate[]> terms = smooth.Zip(rows, (y, row) => (y, Entries(row.Density, row.DensityGradient)))
            .Concat(steps.Zip(rows[smooth.Length..].Chunk(2), (y, pair) => (y, Jump(pair)))).ToDictionary();

        string[] names = problem.Model.ParameterNames;
        int[] decided = Array.ConvertAll(model.Decisions, decision => 1 + Array.IndexOf(names, decision.Parameter));
        var sums = new LinearizedEstimate[1 + names.Length];
        double[][] products = Dense.Diagonal(decided.Length, 0);
        foreach ((double y, int count) in observations.Distinct)
        {
            LinearizedEstimate[] term = Logarithm(y, terms[y]);
            sums = [.. sums.Zip(term, (sum, entry) => sum + (count * entry))];
            double[] score = [.. decided.Zip(model.Units, (k, unit) => unit * term[k].Value)];
            for (int i = 0; i < score.Length; i++)
            {
                Dense.AddTo(products[i], count * score[i], score);
            }
        }

        atoms = onAtoms;
        Findings findings = problem.Findings;
        findings.Warnings.Remove(Methods.Finding.SeparateValues);
        var total = new SensitivityRow(RiskMeasure.LogLikelihood, findings.Publish(sums[0]), findings.Publish(sums.AsSpan(1)));
        return new(new SensitivityReport([total], findings), -sums[0], [.. model.Scaled(total.Gradient).Select(entry => -entry)]) { ScoreProducts = products };
    }

    private static LinearizedEstimate[] Entries(Estimate value, IReadOnlyDictionary<string, Estimate> gradient) =>
        [value.Linearized, .. gradient.Values.Select(entry => entry.Linearized)];

    /// <summary>The rise of the CDF, and of its gradient, from one row to the next.</summary>
    private static LinearizedEstimate[] Jump(DistributionRow[] pair) =>
        [.. Entries(pair[1].Cdf, pair[1].CdfGradient).Zip(Entries(pair[0].Cdf, pair[0].CdfGradient), (above, below) => above - below)];

    /// <summary>log f and its gradient, from f and its gradient.</summary>
    private LinearizedEstimate[] Logarithm(double y, LinearizedEstimate[] entries)
    {
        LinearizedEstimate f = entries[0];
        if (!(f.Value > 1e-290))
        {
            Impossible ??= y;
            throw new ModelException($"{observations.Name(y)} has no likelihood.");
        }

        // Scaling first keeps the square of a tiny f out of the quotient's error.
        LinearizedEstimate one = 1 / f.Value * f;
        return [LinearizedEstimate.Combine(Math.Log(f.Value), 1, one, 0, 0), .. entries.Skip(1).Select(slope => 1 / f.Value * slope / one)];
    }

    private double[] Beside(double y)
    {
        double hair = (1e-7 * observations.Spread) + (1e-13 * Math.Abs(y));
        return [y - hair, y + hair];
    }

    /// <summary>All of them if the output takes separate values, and otherwise those that the output's samples tie with.</summary>
    private HashSet<double> Atoms(Problem problem)
    {
        IEnumerable<double> values = observations.Distinct.Select(one => one.Value);
        if (problem.Source is Simulator)
        {
            return [];
        }

        if (!problem.Model.Y.Has(Traits.Varies))
        {
            return [.. values];
        }

        double[] seen = [.. problem.Derivation.Survey.Atoms];
        return [.. values.Where(y => Beside(y) is var ends && Array.Exists(seen, atom => atom > ends[0] && atom < ends[1]))];
    }
}
