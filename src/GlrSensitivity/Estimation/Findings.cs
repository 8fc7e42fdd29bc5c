using System.Collections.ObjectModel;

namespace GlrSensitivity.Estimation;

/// <summary>What a run has to say besides its numbers.</summary>
internal sealed class Findings(string[] parameters, double confidence, long sampleCount)
{
    private readonly IntervalRule rule = new(confidence);

    public List<string> Methods { get; } = [];

    public List<string> PassedOver { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>Every estimate handed out.</summary>
    public List<Estimate> Estimates { get; } = [];

    public long SampleCount => sampleCount;

    public bool? ToleranceReached { get; set; }

    public void Warn(string? warning)
    {
        if (warning is not null && !Warnings.Contains(warning))
        {
            Warnings.Add(warning);
        }
    }

    /// <summary>Names what a method was used for, and the method.</summary>
    public void Used(string purpose, string method) => Methods.Add($"For {purpose}: {method}.");

    /// <summary>Gives rows that share a note one warning.</summary>
    public void Warn(IEnumerable<(string Row, Outcome Outcome)> rows)
    {
        foreach (IGrouping<string, string> note in rows.SelectMany(row => row.Outcome.Notes, (row, note) => (row.Row, note)).GroupBy(pair => pair.note, pair => pair.Row))
        {
            Warn($"At {Modeling.Text.List(note.Distinct(), 5)}: {note.Key}");
        }
    }

    /// <summary>Runs a side calculation, and forgets what it had to say.</summary>
    public T Unrecorded<T>(Func<T> run)
    {
        (List<string> List, int Count)[] before = [(Methods, Methods.Count), (PassedOver, PassedOver.Count), (Warnings, Warnings.Count)];
        try
        {
            return run();
        }
        finally
        {
            Array.ForEach(before, said => said.List.RemoveRange(said.Count, said.List.Count - said.Count));
        }
    }

    public Estimate Publish(Noisy noisy)
    {
        if (!double.IsFinite(noisy.Value) || double.IsInfinity(noisy.StandardError) || (double.IsNaN(noisy.StandardError) && noisy.Deviations?.Length != 1))
        {
            throw new EstimationException($"An estimate came out as {Modeling.Text.Number(noisy.Value)} with error {Modeling.Text.Number(noisy.StandardError)}. The output may be too large, too small or too heavy-tailed to sum; rescale it.");
        }

        Estimates.Add(new Estimate(noisy, rule));
        return Estimates[^1];
    }

    public IReadOnlyDictionary<string, Estimate> Publish(ReadOnlySpan<Noisy> gradient)
    {
        var byName = new OrderedDictionary<string, Estimate>(parameters.Length);
        for (int k = 0; k < parameters.Length; k++)
        {
            byName[parameters[k]] = Publish(gradient[k]);
        }

        return new ReadOnlyDictionary<string, Estimate>(byName);
    }
}
