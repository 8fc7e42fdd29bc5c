using System.CommandLine;
using System.Text;
using GlrSensitivity.Samples.PaperTables;

Console.OutputEncoding = Encoding.UTF8;
var full = new Option<bool>("--full")
{
    Description = "Use the papers' sample sizes and numbers of runs. All the tables together then take hours.",
};
var output = new Option<DirectoryInfo>("--output")
{
    Description = "The folder for the figures.",
    HelpName = "folder",
    DefaultValueFactory = _ => new("artifacts/figures"),
};
var tables = new OrderedDictionary<string, Action<ParseResult>>
{
    ["toy"] = parsed => QuantileTable.Print(QuantileExample.Toy, parsed.GetValue(full)),
    ["network"] = parsed => QuantileTable.Print(QuantileExample.Network, parsed.GetValue(full)),
    ["default"] = parsed => DefaultMethodTable.Print(parsed.GetValue(full)),
    ["variances"] = parsed => VarianceFigures.Print(parsed.GetValue(full), parsed.GetRequiredValue(output)),
    ["intervals"] = parsed => IntervalTable.Print(parsed.GetValue(full)),
    ["regions"] = parsed => RegionTables.Print(parsed.GetValue(full)),
    ["ipa"] = parsed => IpaTable.Print(parsed.GetValue(full)),
};
var names = new Argument<string[]>("tables") { Description = "The tables to print; all of them by default." };
names.AcceptOnlyFromAmong([.. tables.Keys]);

const string Description = "Reproduces the papers' tables and figures, beside the printed and the true values.";
var command = new RootCommand(Description) { names, full, output };
command.SetAction(parsed =>
{
    try
    {
        foreach (string name in parsed.GetValue(names) is { Length: > 0 } chosen ? chosen : [.. tables.Keys])
        {
            tables[name](parsed);
        }

        return 0;
    }
    catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
    {
        Console.Error.WriteLine($"Cannot write the figures: {exception.Message} Give another folder with --output.");
        return 1;
    }
});
return command.Parse(args).Invoke(new InvocationConfiguration { ProcessTerminationTimeout = null });
