using System.Text.RegularExpressions;

namespace GlrSensitivity.Samples.PortfolioRisk.Prices;

/// <summary>Matches a holding's name to a ticker: exactly, or else by a spelling that only one ticker has.</summary>
internal sealed partial class TickerNames
{
    private readonly HashSet<string> _exact;
    private readonly ILookup<string, string> _loose;

    public TickerNames(IReadOnlyCollection<Series> all)
    {
        _exact = all.Select(series => series.Ticker).ToHashSet(StringComparer.OrdinalIgnoreCase);

        // Only the price file's side is shortened: a holding of "AAA 150 Call" is not one of AAA.
        _loose = all
            .SelectMany(series => series.Aliases.Prepend(series.Ticker)
                .SelectMany(name => new[] { name, Market().Replace(name, "") })
                .Select(Normal)
                .Where(name => name.Length > 0)
                .Distinct(), (series, name) => (Name: name, series.Ticker))
            .ToLookup(pair => pair.Name, pair => pair.Ticker);
    }

    public string? Find(string name) =>
        _exact.TryGetValue(name, out string? ticker) ? ticker : _loose[Normal(name)].ToList() is [var only] ? only : null;

    // BRK.B, BRK-B and BRK/B are one share.
    private static string Normal(string name) => Mark().Replace(name.Trim('*'), ".").ToUpperInvariant();

    [GeneratedRegex(@"[-./_\s]+")]
    private static partial Regex Mark();

    [GeneratedRegex(@"\.[a-z]{2}$|(\s+[a-z]{2})?\s+(equity|index)$|^[a-z]+:", RegexOptions.IgnoreCase)]
    private static partial Regex Market();
}
