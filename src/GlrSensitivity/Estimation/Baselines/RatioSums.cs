using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Estimation;

/// <summary>
/// The estimator of Lei, Alexopoulos, Peng and Wilson: each order statistic, and the GLR ratio at it, times its weight
/// under the distortion. The signs are those of the derivation; the paper prints a minus on the sums and none on the ratio.
/// </summary>
internal static class RatioSums
{
    private const string Name = nameof(RiskSensitivityEstimator.SumOfRatios);

    public static Outcome[] Compute(Problem problem, RiskMeasure[] measures)
    {
        if (Array.Find(measures, measure => measure.Threshold is not null) is { } probability)
        {
            throw new ModelException($"{Name} sums over quantiles, and {probability} is not made of them. Leave {Name} out.");
        }

        problem.RequireLocal(Name);
        TracedModel model = problem.Model;
        Node[][] terms = Terms(problem);
        Limits.RequireSamples(Name, problem.Main.Count, 8L * (2 + (terms.Length * (model.Theta.Length + 3))));
        Preflight.Run(problem);

        double[][] all = KeptSamples.Collect(model, problem.Main.Sample, [model.Y, .. terms.SelectMany(term => term)]);
        double[][][] columns = [.. all.Skip(1).Chunk(model.Theta.Length + 2)];
        problem.Findings.Used("every result", $"the sum of ratios over the order statistics, from {problem.Named!.Name}");
        LinearizedEstimate[] sums = KeptSamples.Sectioned(problem, range => Sums(all[0], columns, range, measures));
        return [.. sums.Chunk(model.Theta.Length + 1).Zip(measures, (entries, measure) =>
            new Outcome(entries).NotingIf(measure.Kind != RiskMeasure.Family.Quantile, Finding.HeavyRatios))];
    }

    /// <summary>For each GLR term: its output, its weight for the density, and its weight for each parameter.</summary>
    private static Node[][] Terms(Problem problem)
    {
        TracedModel model = problem.Model;
        if (problem.Options.Method is not GlrMethod { UnsmoothedWeights: { } builder })
        {
            throw new ModelException(
                $"{Name} needs a GlrMethod with no smoother and no centring. Set Method to one, or leave {Name} out.");
        }

        Node[] Nodes(GlrTerm term)
        {
            Real[] parts = [term.Output, term.DensityWeight, .. term.ParameterWeights];
            return Array.ConvertAll(parts, part => part.In(model.Graph));
        }

        Node[][] terms = [.. GlrRecipe.UserTerms(builder, model).Select(Nodes)];
        if (terms.Any(term => term.Length != model.Theta.Length + 2 || term.Any(node => node.Has(Traits.Variable))))
        {
            throw new ModelException(
                $"{Name} needs one weight for each parameter, free of the threshold, and these inputs do not give that. "
                + $"Leave {Name} out.");
        }

        return terms;
    }

    private static double[] Sums(double[] output, double[][][] terms, Range range, RiskMeasure[] measures)
    {
        double[] sorted = output[range];
        Array.Sort(sorted);
        int[][] orders = Array.ConvertAll(terms, term => KeptSamples.Order(term[0], range));
        int[] next = new int[terms.Length];

        // Σ 1{output ≤ y} · weight at the current order statistic y: for the density, then for each parameter.
        double[] running = new double[terms[0].Length - 1];
        double[] sums = new double[measures.Length * running.Length];
        for (int i = 0; i < sorted.Length; i++)
        {
            for (int t = 0; t < terms.Length; t++)
            {
                next[t] = AddWeightsUpTo(sorted[i], terms[t], orders[t], next[t], running);
            }

            for (int row = 0; row < measures.Length; row++)
            {
                double weight = KeptSamples.Weight(measures[row], i + 1, sorted.Length);
                for (int k = 0; weight != 0 && k < running.Length; k++)
                {
                    sums[(row * running.Length) + k] += weight * (k == 0 ? sorted[i] : Ratio(running[k], running[0]));
                }
            }
        }

        return sums;
    }

    /// <summary>
    /// Adds the weights of a term's samples from <paramref name="next"/> up to y, and returns where it stopped.
    /// </summary>
    private static int AddWeightsUpTo(double y, double[][] term, int[] order, int next, double[] running)
    {
        for (; next < order.Length && term[0][order[next]] <= y; next++)
        {
            for (int k = 0; k < running.Length; k++)
            {
                running[k] += term[k + 1][order[next]];
            }
        }

        return next;
    }

    /// <summary>
    /// −∂θF / f. Where the estimated density is exactly zero the ratio is undefined, and that term is left out.
    /// </summary>
    private static double Ratio(double derivative, double density) => density == 0 ? 0 : -derivative / density;
}
