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

    /// <summary>An option of so many numbers. <paramref name="make"/> returns null for values that it cannot use.</summary>
    public static Option<T?> Numbers<T>(
        string name, string example, string description, string expected, Func<double[], T?> make)
        where T : class => new(name)
        {
            Description = description,
            HelpName = example,
            CustomParser = result =>
            {
                // A comma separates the numbers only if the example has one and the user wrote no semicolon.
                string text = result.Tokens[0].Value;
                string[] parts = text.Split(example.Contains(',') && !text.Contains(';') ? ',' : ';');
                double[] numbers = [.. parts.Select(Number)];
                return (numbers.All(double.IsFinite) ? make(numbers) : null) ?? Reject<T>(result, name, expected);
            },
        };

    internal static Option<double> Level(double byDefault) => new("--level")
    {
        Description = "The confidence level, between 0 and 1.",
        DefaultValueFactory = _ => byDefault,
        CustomParser = result => Number(result.Tokens[0].Value) is > 0 and < 1 and var level
            ? level
            : Reject<double>(result, "--level", "a number above 0 and below 1, such as 0.95 for 95%"),
    };

    private static double Number(string text) =>
        double.TryParse(text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double x) ? x : double.NaN;

    private static T? Reject<T>(ArgumentResult result, string name, string expected)
    {
        result.AddError($"{name} is {InputException.Quote(result.Tokens[0].Value)}, but takes {expected}.");
        return default;
    }
}
