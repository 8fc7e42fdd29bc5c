using GlrSensitivity.Execution;

namespace GlrSensitivity.Estimation;

/// <summary>Estimates from samples that are held in memory, with errors from applying the same estimator to each batch.</summary>
internal static class KeptSamples
{
    /// <summary>Each replicate, or for one run of independent points, each of a few sections.</summary>
    public static Range[] Batches(Problem problem)
    {
        Layout layout = problem.Main.Sample.Layout with { Sections = Math.Min(problem.Main.Sample.Layout.Sections, Problem.MostKeptSections) };
        return [.. Enumerable.Range(0, layout.Groups).Select(group => (int)layout.Start(group)..(int)layout.Start(group + 1))];
    }

    /// <summary>A vector estimator on the whole sample and on each batch.</summary>
    public static LinearizedEstimate[] Sectioned(Problem problem, Func<Range, double[]> estimator)
    {
        double[][] batches = Array.ConvertAll(Batches(problem), batch =>
        {
            problem.Derivation.Cancellation.ThrowIfCancellationRequested();
            return estimator(batch);
        });
        double[]? pooled = problem.Options.Errors == ErrorMethod.Batching || batches.Length == 1 ? null : estimator(..);
        return [.. batches[0].Select((_, k) => LinearizedEstimate.FromBatches(Array.ConvertAll(batches, batch => batch[k]), pooled?[k]))];
    }

    /// <summary>The weight of the order statistic of each rank in a measure: ω(1 − (i − 1)/n) − ω(1 − i/n).</summary>
    public static double Weight(RiskMeasure measure, int rank, int count)
    {
        if (measure.Kind == RiskMeasure.Family.Quantile)
        {
            return rank == Trial.Rank(measure.Level!.Value, count) ? 1 : 0;
        }

        return measure.Omega((count - rank + 1.0) / count) - measure.Omega((double)(count - rank) / count);
    }

    /// <summary>The measures of an empirical distribution. Either probability is given as the CDF.</summary>
    public static double[] Measures(ReadOnlySpan<double> values, RiskMeasure[] measures)
    {
        int count = values.Length;
        if (Array.TrueForAll(measures, measure => measure.Kind == RiskMeasure.Family.Quantile))
        {
            long[] ranks = Array.ConvertAll(measures, measure => Trial.Rank(measure.Level!.Value, count));
            return Array.ConvertAll(Selection.Of(values, ranks)!, found => found.Value);
        }

        double[] sorted = values.ToArray();
        Array.Sort(sorted);
        double centre = sorted[count / 2];
        return Array.ConvertAll(measures, measure => measure switch
        {
            { Kind: RiskMeasure.Family.Quantile } => sorted[Trial.Rank(measure.Level!.Value, count) - 1],
            { Threshold: { } y } => (double)Selection.CountBelow(sorted, Math.BitIncrement(y)) / count,
            _ => centre + sorted.Select((value, i) => Weight(measure, i + 1, count) * (value - centre)).Sum(),
        });
    }

    /// <summary>The indices of the values, smallest first.</summary>
    public static int[] Order(double[] values, Range range)
    {
        int[] order = [.. Enumerable.Range(range.Start.Value, range.GetOffsetAndLength(values.Length).Length)];
        Array.Sort(values[range], order);
        return order;
    }

    /// <summary>Every sample's value of each node, all finite.</summary>
    public static double[][] Collect(Modeling.TracedModel model, Sample sample, Graphs.Node[] nodes)
    {
        double[][] columns = sample.Collect(nodes);
        if (!Array.TrueForAll(columns, column => Array.TrueForAll(column, double.IsFinite)))
        {
            throw Diagnosis.NotFinite(model, sample);
        }

        return columns;
    }
}
