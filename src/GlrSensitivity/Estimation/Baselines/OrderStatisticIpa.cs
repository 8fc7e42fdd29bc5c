using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Estimation;

/// <summary>
/// The pathwise derivative at the order statistic (Jiang and Fu, eq. 17), alone or averaged over batches (eq. 18).
/// </summary>
internal static class OrderStatisticIpa
{
    private const int Neighbours = 8;
    private const int FewestInTail = 10;

    /// <summary>Refuses, before any work, what IPA cannot do.</summary>
    public static void Admit(Problem problem)
    {
        problem.RequireLocal(nameof(IpaMethod));
        Limits.RequireSamples(nameof(IpaMethod), problem.Main.Count, 8L * (problem.Model.Theta.Length + 2));
        _ = Advice.Explained(problem.Named!, Target.Mean, () => problem.Named!.For(Target.Mean));
    }

    public static Outcome[] Compute(Problem problem, IpaMethod method, double[] levels)
    {
        TracedModel model = problem.Model;
        Node[] nodes = [model.Y, .. Derivatives.Gradient(model.Y, model.Theta)];
        double[][] columns = KeptSamples.Collect(model, problem.Main.Sample, nodes);
        LinearizedEstimate[] unbatched = KeptSamples.Sectioned(problem, range => AtOrderStatistics(columns, levels, range));

        int[] order = KeptSamples.Order(columns[0], ..);
        Fit[] fits = [.. levels.SelectMany(_ => columns, (level, column) => FitAt(columns[0], column, order, level))];
        bool consistent = Array.TrueForAll(fits, fit => fit.Settles);
        if (method.Batches == 1 || (method.Batches is null && consistent))
        {
            problem.Findings.Used("quantiles", "unbatched IPA");
            IEnumerable<LinearizedEstimate> entries = unbatched.Zip(fits, (entry, fit) => entry.With(new(Grain: fit.Scatter)));
            return [.. entries.Chunk(columns.Length).Select(row => new Outcome(row).NotingIf(!consistent, Finding.InconsistentIpa))];
        }

        return Batched(problem, method.Batches ?? Math.Cbrt(problem.Main.Count), columns, levels, unbatched);
    }

    /// <summary>Eq. 17: for each level, the output and its derivatives in the sample of that rank.</summary>
    private static double[] AtOrderStatistics(double[][] columns, double[] levels, Range range)
    {
        int[] order = KeptSamples.Order(columns[0], range);
        return [.. levels.SelectMany(_ => columns, (level, column) => column[order[Trial.Rank(level, order.Length) - 1]])];
    }

    /// <summary>
    /// Eq. 18, with about <paramref name="wanted"/> batches. The quantile itself stays that of the whole sample.
    /// </summary>
    private static Outcome[] Batched(Problem problem, double wanted, double[][] columns, double[] levels, LinearizedEstimate[] unbatched)
    {
        Range[] groups = KeptSamples.Batches(problem);
        int groupSize = groups.Min(group => group.End.Value - group.Start.Value);
        int batchesPerGroup = Math.Clamp((int)Math.Round(wanted / groups.Length), 1, groupSize);
        int batchSize = groupSize / batchesPerGroup;

        double[] MeanOfBatches(Range group)
        {
            double[][] batches = [.. Enumerable.Range(0, batchesPerGroup)
                .Select(batch => group.Start.Value + (batch * batchSize))
                .Select(start => AtOrderStatistics(columns, levels, start..(start + batchSize)))];
            return [.. batches[0].Select((_, k) => batches.Average(batch => batch[k]))];
        }

        double[][] means = Array.ConvertAll(groups, MeanOfBatches);
        problem.Findings.Used(
            "quantiles",
            $"IPA averaged over {Text.Count(batchesPerGroup * groups.Length)} batches of {Text.Count(batchSize)} samples");

        IEnumerable<LinearizedEstimate> entries = unbatched.Select((entry, k) =>
            k % columns.Length == 0 ? entry : LinearizedEstimate.FromBatches(Array.ConvertAll(means, mean => mean[k]), null));
        Outcome Row(LinearizedEstimate[] row, double level) => new Outcome(row).NotingIf(batchSize * Trial.Tail(level) < FewestInTail, Finding.ThinBatches(FewestInTail));
        return [.. entries.Chunk(columns.Length).Zip(levels, Row)];
    }

    /// <summary>
    /// How far a derivative strays from the line through its neighbours in the output, which it does not if it is a
    /// function of the output (their A2).
    /// </summary>
    private static Fit FitAt(double[] output, double[] derivative, int[] order, double level)
    {
        double SquaredResidual(int i)
        {
            (int left, int at, int right) = (order[i - 1], order[i], order[i + 1]);
            double share = output[right] > output[left] ? (output[at] - output[left]) / (output[right] - output[left]) : 0.5;
            double residual = derivative[at] - double.Lerp(derivative[left], derivative[right], share);
            return Math.Pow(residual, 2) / (1 + (share * share) + ((1 - share) * (1 - share)));
        }

        int rank = (int)Trial.Rank(level, order.Length);
        int from = Math.Max(1, rank - Neighbours);
        int to = Math.Min(order.Length - 1, rank + Neighbours);
        double scatter = to > from ? Math.Sqrt(Enumerable.Range(from, to - from).Average(SquaredResidual)) : 0;

        double mean = derivative.Average();
        double spread = derivative.Average(value => Math.Abs(value - mean));
        return new Fit(scatter, Settles: scatter <= (3e-3 * spread) + (1e-12 * Math.Abs(mean)));
    }

    private readonly record struct Fit(double Scatter, bool Settles);
}
