using System.Text.RegularExpressions;

namespace GlrSensitivity.Samples.Common.Running;

/// <summary>
/// Rewords the library's warnings and errors, which speak to a programmer and advise settings that a command lacks.
/// </summary>
public static class PlainWords
{
    private const string Unknown = "The simulation could not confirm all of its figures, so they may be less exact than shown. "
        + "See whether they hold at a nearby --level.";

    // The first that matches is used.
    private static readonly (string Pattern, string Wording)[] Meanings =
    [
        (@"\b(memory|GiB|operations)\b", "This is too large to simulate. Split the file, or merge some of its rows."),
        (@"\b(overflow|rescale|not finite)\b", "The numbers are too large or too small to simulate. Give them in another unit."),
        (@"\b(tie|ties|kink|share a boundary)\b",
            "Two parts of the input tie exactly, so changing one of them upward has another effect than changing it downward. "
            + "The effects of those parts hold for one direction only. Change one a little to see which."),
        (@"\batom\b", "Many outcomes give exactly the same result, so the effects shown are those on that result alone."),
        (@"\b(gap|abruptly|told from zero)\b",
            "The result is at or near a jump between two groups of outcomes, so a small change can move it far. "
            + "Compare a slightly higher and a slightly lower --level."),
        (@"\b(variance|dominate)\b", "A few extreme outcomes weigh heavily, so the simulation error may be larger than shown."),
        (@"\b(in the tail|beyond|nearer the middle)\b",
            "Too few simulated outcomes are this extreme for the figures to be reliable. Use a --level nearer 0.5."),
        (@"\b(seldom|rare|same value)\b",
            "Some outcomes are so rare that the simulation may have missed them, and the figures may leave them out."),
        (@"\b(biased|bias|kernel)\b", "The effects of single rows are approximate, and may be further off than their ± shows."),
        (@"\bpseudo-random\b", "The input is so large that the simulation is less exact than usual. Each ± allows for that."),
    ];

    public static IEnumerable<string> Of(IEnumerable<string> messages) => messages.Select(Of).Distinct();

    public static string Of(string message)
    {
        // What the library quotes are the user's own names.
        string own = Regex.Replace(message, @"(?<!\w)'.*?'(?!\w)", "");
        return Meanings.FirstOrDefault(meaning => Regex.IsMatch(own, meaning.Pattern, RegexOptions.IgnoreCase)).Wording
            ?? Unknown;
    }
}
