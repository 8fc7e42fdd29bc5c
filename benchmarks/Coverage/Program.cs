using System.CommandLine;
using System.Text;
using GlrSensitivity.Coverage;

Console.OutputEncoding = Encoding.UTF8;
var parts = new OrderedDictionary<string, Action<int?, string>>
{
    ["intervals"] = (runs, only) => IntervalStudy.Print(runs ?? 64, only),
    ["systems"] = (runs, only) => SweepStudy.PrintSystems(runs ?? 500, only),
    ["models"] = (runs, only) => SweepStudy.PrintModels(runs ?? 2000, only),
    ["sums"] = (_, only) => SweepStudy.PrintSums(only),
    ["regions"] = (runs, _) => RegionStudy.PrintDefault(runs ?? 1000),
    ["glr-regions"] = (runs, _) => RegionStudy.PrintCentredGlr(runs ?? 1000),
    ["tolerances"] = (runs, _) => ToleranceStudy.Print(runs ?? 1000),
    ["generators"] = (runs, _) => GeneratorStudy.Print(runs ?? 1000),
};
var names = new Argument<string[]>("parts") { Description = "The parts to run; all of them by default." };
names.AcceptOnlyFromAmong([.. parts.Keys]);
var repeats = new Option<int?>("--repeats") { Description = "Independent runs for each cell, or models in a sweep." };
var filter = new Option<string>("--only") { Description = "Parts of questions' names between bars, or a sweep's seeds between commas." };
repeats.Validators.Add(result =>
{
    if (result.Tokens is [var token] && int.TryParse(token.Value, out int count) && count is < 1 or > 1_000_000)
    {
        result.AddError($"--repeats is {count}, but must be from 1 to 1,000,000.");
    }
});

var command = new RootCommand("Measures estimates and their error bars against true values.") { names, repeats, filter };
command.SetAction(parsed =>
{
    foreach (string name in parsed.GetValue(names) is { Length: > 0 } chosen ? chosen : [.. parts.Keys])
    {
        parts[name](parsed.GetValue(repeats), parsed.GetValue(filter) ?? "");
    }
});
return command.Parse(args).Invoke(new InvocationConfiguration { ProcessTerminationTimeout = null });
