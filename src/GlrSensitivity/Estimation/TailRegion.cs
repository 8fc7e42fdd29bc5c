using System.Collections.ObjectModel;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Estimation;

/// <summary>One way in which a rare event happens, such as a failure mode of a structure. Immutable.</summary>
public sealed class TailRegion
{
    private const int MostShown = 6;

    private readonly string shown;

    internal TailRegion(double threshold, bool isUpper, double share, IEnumerable<(string Name, double Value, double Score)> inputs)
    {
        (string Name, double Value, double Score)[] all = [.. inputs];
        Threshold = threshold;
        IsUpper = isUpper;
        Share = share;
        MostLikelyPoint = new ReadOnlyDictionary<string, double>(
            new OrderedDictionary<string, double>(all.Select(input => KeyValuePair.Create(input.Name, input.Value))));

        double largest = all.Select(input => Math.Abs(input.Score)).DefaultIfEmpty().Max();
        IEnumerable<string> unusual = all.Where(input => Math.Abs(input.Score) > 0.1 * largest)
            .OrderByDescending(input => Math.Round(Math.Abs(input.Score), 1))
            .Select(input => FormattableString.Invariant($"{Text.Name(input.Name)} = {input.Value:G4}"));
        shown = largest > 0 ? Text.List(unusual, MostShown) : "the medians of the inputs";
    }

    /// <summary>Where the event starts, in the output's units. For a quantile or a shortfall it is a first estimate.</summary>
    public double Threshold { get; }

    /// <summary>Whether the event is that the output is above the threshold, rather than at or below it.</summary>
    public bool IsUpper { get; }

    /// <summary>This region's share of the event's probability, to within a few hundredths.</summary>
    public double Share { get; }

    /// <summary>
    /// Each input's value at the region's design point: the point of it that is nearest the medians, measured in normal scores.
    /// </summary>
    public IReadOnlyDictionary<string, double> MostLikelyPoint { get; }

    /// <summary>The share, and the inputs that are furthest from their medians.</summary>
    public override string ToString() => FormattableString.Invariant($"{100 * Share:0.#}% near {shown}");
}
