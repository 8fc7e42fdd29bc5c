using GlrSensitivity.Execution;

namespace GlrSensitivity.Estimation;

/// <summary>Errors from each replicate's own estimate, in place of its first-order effect on the pooled one.</summary>
internal static class Batches
{
    public static Outcome[] Apply(Trial trial, ErrorMethod errors, Func<Trial, Outcome[]> compute)
    {
        Outcome[] pooled = compute(trial);
        if (errors == ErrorMethod.Linearization || Array.TrueForAll(pooled, outcome => outcome.IsAtom))
        {
            return pooled;
        }

        Layout layout = trial.Sample.Layout;
        Outcome[][] batches = [.. Enumerable.Range(0, layout.Replicates).Select(batch =>
        {
            using Trial alone = trial.On(trial.Sample.With(layout with { FirstReplicate = layout.FirstReplicate + batch, Replicates = 1 }));
            return compute(alone);
        })];

        LinearizedEstimate FromBatches(LinearizedEstimate entry, int row, int k)
        {
            double[] values = Array.ConvertAll(batches, batch => batch[row].Entries[k].Value);
            return LinearizedEstimate.FromBatches(values, errors == ErrorMethod.Sectioning ? entry.Value : null).With(entry.Budget);
        }

        return [.. pooled.Select((outcome, row) => outcome.IsAtom
            ? outcome
            : outcome with { Entries = [.. outcome.Entries.Select((entry, k) => FromBatches(entry, row, k))] })];
    }
}
