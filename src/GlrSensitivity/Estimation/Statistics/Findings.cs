using System.Collections.ObjectModel;
using GlrSensitivity.Modeling;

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
        IEnumerable<IGrouping<string, string>> rowsByNote = rows
            .SelectMany(row => row.Outcome.Notes, (row, note) => (row.Row, Note: note))
            .GroupBy(pair => pair.Note, pair => pair.Row);
        foreach (IGrouping<string, string> note in rowsByNote)
        {
            Warn($"At {Text.List(note.Distinct(), 5)}: {note.Key}");
        }
    }

    /// <summary>Runs a side calculation, and forgets what it had to say.</summary>
    public T Unrecorded<T>(Func<T> run)
    {
        (int methods, int passedOver, int warnings) = (Methods.Count, PassedOver.Count, Warnings.Count);
        try
        {
            return run();
        }
        finally
        {
            Methods.RemoveRange(methods, Methods.Count - methods);
            PassedOver.RemoveRange(passedOver, PassedOver.Count - passedOver);
            Warnings.RemoveRange(warnings, Warnings.Count - warnings);
        }
    }

    public Estimate Publish(LinearizedEstimate estimate)
    {
        double error = estimate.StandardError;
        bool oneGroup = estimate.Deviations?.Length == 1;
        if (!double.IsFinite(estimate.Value) || double.IsInfinity(error) || (double.IsNaN(error) && !oneGroup))
        {
            throw new EstimationException(
                $"An estimate came out as {Text.Number(estimate.Value)} with error {Text.Number(error)}. "
                + "The output may be too large, too small or too heavy-tailed to sum; rescale it.");
        }

        Estimates.Add(new Estimate(estimate, rule));
        return Estimates[^1];
    }

    public IReadOnlyDictionary<string, Estimate> Publish(ReadOnlySpan<LinearizedEstimate> gradient)
    {
        var byName = new OrderedDictionary<string, Estimate>(parameters.Length);
        for (int k = 0; k < parameters.Length; k++)
        {
            byName[parameters[k]] = Publish(gradient[k]);
        }

        return new ReadOnlyDictionary<string, Estimate>(byName);
    }
}
