using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using GlrSensitivity.Samples.Common.Reading;

namespace GlrSensitivity.Samples.Common.Running;

/// <summary>Kinds of option, each with an error that says what it takes.</summary>
public static class Options
{
    /// <summary>An option whose values are the lower-case names of an enum.</summary>
    public static Option<T?> Choice<T>(string name, string description)
        where T : struct, Enum
    {
        string[] names = [.. Enum.GetNames<T>().Select(choice => choice.ToLowerInvariant())];
        return new Option<T?>(name)
        {
            Description = description,
            HelpName = string.Join('|', names),
            CustomParser = result => names.Contains(result.Tokens[0].Value, StringComparer.OrdinalIgnoreCase)
                ? Enum.Parse<T>(result.Tokens[0].Value, ignoreCase: true)
                : Reject<T?>(result, name, string.Join(" or ", names)),
        };
    }

    public static Option<string?> File(string name, string example, string description) => new(name)
    {
        Description = description,
        HelpName = example,
        CustomParser = result =>
        {
            string path = result.Tokens[0].Value;
            bool isMissing = string.IsNullOrWhiteSpace(path) || path.StartsWith("--", StringComparison.Ordinal);
            return isMissing ? Reject<string>(result, name, "a file name") : path;
        },
    };

    internal static Option<double> Level(double byDefault) => new("--level")
    {
        Description = "The quantile's probability, between 0 and 1.",
        DefaultValueFactory = _ => byDefault,
        CustomParser = result =>
        {
            string text = result.Tokens[0].Value.Replace(',', '.');
            bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double level);
            return isNumber && level is > 0 and < 1
                ? level
                : Reject<double>(result, "--level", "a number above 0 and below 1, such as 0.95 for 95%");
        },
    };

    private static T? Reject<T>(ArgumentResult result, string name, string expected)
    {
        result.AddError($"{name} is {InputException.Quote(result.Tokens[0].Value)}, but takes {expected}.");
        return default;
    }
}
