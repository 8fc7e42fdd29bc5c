using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Estimation;

/// <summary>The pathwise derivative at the order statistic (Jiang and Fu, eq. 17), alone or averaged over batches (eq. 18).</summary>
internal static class OrderStatisticIpa
{
    private const int Neighbours = 8;

    /// <summary>Refuses, before any work, what IPA cannot do.</summary>
    public static void Admit(Study study)
    {
        study.RequireLocal(nameof(IpaMethod));
        Limits.RequireSamples(nameof(IpaMethod), study.Main.Count, 8L * (study.Model.Theta.Length + 2));
        _ = Study.Explained(study.Named!, Target.Mean, () => study.Named!.For(Target.Mean));
    }

    public static Outcome[] Compute(Study study, IpaMethod method, double[] levels)
    {
        TracedModel model = study.Model;
        double[][] columns = KeptSamples.Collect(model, study.Main.Sample, [model.Y, .. Derivatives.Gradient(model.Y, model.Theta)]);
        double[] AtOrderStatistics(Range range)
        {
            int[] order = KeptSamples.Order(columns[0], range);
            return [.. levels.SelectMany(level => columns, (level, column) => column[order[Trial.Rank(level, order.Length) - 1]])];
        }

        Noisy[] single = KeptSamples.Sectioned(study, AtOrderStatistics);
        int[] whole = KeptSamples.Order(columns[0], ..);
        (double Scatter, bool Settles)[] fits = [.. levels.SelectMany(level => columns, (level, column) => Fit(columns[0], column, whole, level))];
        bool consistent = Array.TrueForAll(fits, fit => fit.Settles);
        if (method.Batches == 1 || (method.Batches is null && consistent))
        {
            study.Findings.Used("quantiles", "unbatched IPA");
            return [.. single.Zip(fits, (entry, fit) => entry.Within(fit.Scatter)).Chunk(columns.Length).Select(entries => new Outcome(entries).Noting(consistent ? null
                : "unbatched IPA is not consistent here, because the pathwise derivative is not a function of the output. More samples will not shrink its error; use batches."))];
        }

        Range[] groups = KeptSamples.Batches(study);
        int size = groups.Min(group => group.End.Value - group.Start.Value);
        int each = Math.Clamp((int)Math.Round((method.Batches ?? Math.Cbrt(study.Main.Count)) / groups.Length), 1, size);
        double[][] means = Array.ConvertAll(groups, group =>
        {
            double[][] batches = [.. Enumerable.Range(0, each).Select(batch => group.Start.Value + (batch * (size / each))).Select(start => AtOrderStatistics(start..(start + (size / each))))];
            return batches[0].Select((_, k) => batches.Average(batch => batch[k])).ToArray();
        });
        study.Findings.Used("quantiles", $"IPA averaged over {Text.Count(each * groups.Length)} batches of {Text.Count(size / each)} samples");
        return [.. single.Select((entry, k) => k % columns.Length == 0 ? entry : Noisy.FromBatches(Array.ConvertAll(means, mean => mean[k]), null)).Chunk(columns.Length).Zip(levels, (entries, level) =>
            new Outcome(entries).Noting(size / each * Trial.Tail(level) < 10 ? "a batch has under 10 samples in the tail, so batched IPA is biased. Use fewer batches or more samples." : null))];
    }

    /// <summary>How far a derivative strays from the line through its neighbours in the output, which it does not if it is a function of the output (their A2).</summary>
    private static (double Scatter, bool Settles) Fit(double[] output, double[] derivative, int[] order, double level)
    {
        int rank = (int)Trial.Rank(level, order.Length), from = Math.Max(1, rank - Neighbours), to = Math.Min(order.Length - 1, rank + Neighbours);
        double scatter = Math.Sqrt(Enumerable.Range(from, Math.Max(0, to - from)).Select(i =>
        {
            (int left, int at, int right) = (order[i - 1], order[i], order[i + 1]);
            double share = output[right] > output[left] ? (output[at] - output[left]) / (output[right] - output[left]) : 0.5;
            return Math.Pow(derivative[at] - double.Lerp(derivative[left], derivative[right], share), 2) / (1 + (share * share) + ((1 - share) * (1 - share)));
        }).DefaultIfEmpty(0).Average());
        double mean = derivative.Average();
        return (scatter, scatter <= (3e-3 * derivative.Average(value => Math.Abs(value - mean))) + (1e-12 * Math.Abs(mean)));
    }
}
