using System.Collections.ObjectModel;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Estimation;

/// <summary>What a run has to say besides its numbers.</summary>
internal sealed class Findings(string[] parameters, double confidence, long sampleCount)
{
    private readonly IntervalRule rule = new(confidence);
    private readonly List<string> dropped = [];
    private readonly List<(bool IsGradient, double Error)> resolutions = [];
    private long checkedOn;

    public List<string> Methods { get; } = [];

    public List<string> PassedOver { get; } = [];

    public List<Finding> Warnings { get; } = [];

    /// <summary>For each tail that was searched, its largest regions and how many there are.</summary>
    public List<(IReadOnlyList<TailRegion> Largest, int Count)> Tails { get; } = [];

    /// <summary>What the witness did, in a sentence or two.</summary>
    public string Check
    {
        get
        {
            // A gradient is checked less finely than a value, and four standard errors is about where an error shows.
            double[] errors = [.. resolutions.Where(one => one.IsGradient).Select(one => 400 * one.Error).Where(double.IsFinite).Order()];
            string power = errors.Length == 0 ? "" : errors[errors.Length / 2] is var percent && percent >= 100
                ? "; they are too noisy to say much of a typical derivative"
                : FormattableString.Invariant($"; they would show an error of about {Math.Max(percent, 0.1):G2}% in a typical derivative");
            string outcome = IsUnconfirmed ? "do not all agree" : "agree";
            string gap = HasUnchecked ? "None for a tail whose regions the samples cannot all cover." : "";
            return checkedOn == 0
                ? (HasUnchecked ? gap : "None: only the automatic method on a traced model is checked.")
                : $"Counts and differences on the model as written, from {Text.Count(checkedOn)} fresh samples, {outcome}{power}."
                    + string.Concat(dropped.Distinct().Select(one => $" Dropped {one}.")) + $" {gap}".TrimEnd();
        }
    }

    public bool IsUnconfirmed { get; set; }

    public bool HasUnchecked { get; set; }

    /// <summary>Every estimate handed out.</summary>
    public List<Estimate> Estimates { get; } = [];

    public long SampleCount => sampleCount;

    public bool? ToleranceReached { get; set; }

    public void Warn(Finding? warning)
    {
        if (warning is not null && !Warnings.Contains(warning))
        {
            Warnings.Add(warning);
        }
    }

    /// <summary>Names what a method was used for, and the method.</summary>
    public void Used(string purpose, string method)
    {
        string sentence = $"For {purpose}: {method}.";
        Methods.AddRange(Methods.Contains(sentence) ? [] : [sentence]);
    }

    /// <summary>Records a check, with the relative error of each of its comparisons.</summary>
    public void Checked(long samples, IEnumerable<(bool IsGradient, double Error)> errors)
    {
        checkedOn = Math.Max(checkedOn, samples);
        resolutions.AddRange(errors);
    }

    /// <summary>Records an estimator that the check refuted, and why.</summary>
    public void Dropped(string estimator, string objection) => dropped.Add($"{estimator}, as {objection}");

    public void Found(IReadOnlyList<TailRegion> regions, int count) =>
        Tails.AddRange(regions.Count == 0 || Tails.Exists(tail => tail.Largest == regions) ? [] : [(regions, count)]);

    /// <summary>Gives rows that share a note one warning.</summary>
    public void Warn(IEnumerable<(string Row, Outcome Outcome)> rows)
    {
        IEnumerable<IGrouping<Finding, string>> rowsByNote = rows
            .SelectMany(row => row.Outcome.Notes, (row, note) => (row.Row, Note: note))
            .GroupBy(pair => pair.Note, pair => pair.Row);
        foreach (IGrouping<Finding, string> note in rowsByNote)
        {
            Warn(Finding.AtRows(note.Distinct(), note.Key));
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

    public Estimate Publish(LinearizedEstimate estimate, bool isProbability = false)
    {
        double error = estimate.StandardError;
        bool oneGroup = estimate.Deviations?.Length == 1;
        if (!double.IsFinite(estimate.Value) || double.IsInfinity(error) || (double.IsNaN(error) && !oneGroup))
        {
            throw new EstimationException(
                $"An estimate came out as {Text.Number(estimate.Value)} with error {Text.Number(error)}. "
                + "The output may be too large, too small or too heavy-tailed to sum; rescale it.");
        }

        Estimates.Add(new Estimate(estimate, rule, isProbability));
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
