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
    public static Outcome[] Compute(Study study, RiskMeasure[] measures)
    {
        const string Name = nameof(RiskSensitivityEstimator.SumOfRatios);
        study.RequireLocal(Name);
        TracedModel model = study.Model;
        IWeightBuilder builder = (study.Options.Method as GlrMethod)?.UnsmoothedWeights ?? throw new ModelException($"{Name} needs a GlrMethod with no smoother and no centring. Set Method to one, or leave {Name} out.");
        Node[][] terms = [.. GlrRecipe.UserTerms(builder, model).Select(term => term.ParameterWeights.Prepend(term.DensityWeight).Prepend(term.Output).Select(part => part.In(model.Graph)).ToArray())];
        if (terms.Any(term => term.Length != model.Theta.Length + 2 || term.Any(node => node.Has(Traits.Variable))))
        {
            throw new ModelException($"{Name} needs one weight for each parameter, free of the threshold, and these inputs do not give that. Leave {Name} out.");
        }

        Limits.RequireSamples(Name, study.Main.Count, 8L * (2 + (terms.Length * (model.Theta.Length + 3))));
        Preflight.Run(study);
        double[][] all = KeptSamples.Collect(model, study.Main.Sample, [model.Y, .. terms.SelectMany(term => term)]);
        double[][][] columns = [.. all.Skip(1).Chunk(model.Theta.Length + 2)];
        study.Findings.Used("every result", $"the sum of ratios over the order statistics, from {study.Named!.Name}");
        return [.. KeptSamples.Sectioned(study, range => Sums(all[0], columns, range, measures)).Chunk(model.Theta.Length + 1).Zip(measures, (entries, measure) =>
            new Outcome(entries).Noting(measure.Kind == RiskMeasure.Family.Quantile ? null : "a sum of ratios divides by densities that are near zero in the tail, so it is heavy-tailed and its error bar is unreliable."))];
    }

    private static double[] Sums(double[] output, double[][][] terms, Range range, RiskMeasure[] measures)
    {
        double[] sorted = output[range], running = new double[terms[0].Length - 1], sums = new double[measures.Length * running.Length];
        Array.Sort(sorted);
        int[][] orders = Array.ConvertAll(terms, term => KeptSamples.Order(term[0], range));
        int[] next = new int[terms.Length];
        for (int i = 0; i < sorted.Length; i++)
        {
            for (int t = 0; t < terms.Length; t++)
            {
                for (; next[t] < sorted.Length && terms[t][0][orders[t][next[t]]] <= sorted[i]; next[t]++)
                {
                    for (int k = 0; k < running.Length; k++)
                    {
                        running[k] += terms[t][k + 1][orders[t][next[t]]];
                    }
                }
            }

            for (int row = 0; row < measures.Length; row++)
            {
                double weight = KeptSamples.Weight(measures[row], i + 1, sorted.Length);
                for (int k = 0; weight != 0 && k < running.Length; k++)
                {
                    // Where the estimated density is exactly zero the ratio is undefined, and that term is left out.
                    sums[(row * running.Length) + k] += weight * (k == 0 ? sorted[i] : running[0] == 0 ? 0 : -running[k] / running[0]);
                }
            }
        }

        return sums;
    }
}
