using System.CommandLine;
using System.Text;
using GlrSensitivity.Coverage;

Console.OutputEncoding = Encoding.UTF8;
var parts = new OrderedDictionary<string, Action<int>>
{
    ["intervals"] = IntervalStudy.Print,
    ["regions"] = RegionStudy.PrintDefault,
    ["glr-regions"] = RegionStudy.PrintCentredGlr,
    ["tolerances"] = ToleranceStudy.Print,
    ["generators"] = GeneratorStudy.Print,
};
var names = new Argument<string[]>("parts") { Description = "The parts to run; all of them by default." };
names.AcceptOnlyFromAmong([.. parts.Keys]);
var repeats = new Option<int>("--repeats") { Description = "Independent runs for each cell.", DefaultValueFactory = _ => 1000 };
repeats.Validators.Add(result =>
{
    if (result.Tokens is [var token] && int.TryParse(token.Value, out int count) && count is < 1 or > 1_000_000)
    {
        result.AddError($"--repeats is {count}, but must be from 1 to 1,000,000.");
    }
});

var command = new RootCommand("Measures how often nominal 90% intervals and regions hold the true values.") { names, repeats };
command.SetAction(parsed =>
{
    foreach (string name in parsed.GetValue(names) is { Length: > 0 } chosen ? chosen : [.. parts.Keys])
    {
        parts[name](parsed.GetValue(repeats));
    }
});
return command.Parse(args).Invoke(new InvocationConfiguration { ProcessTerminationTimeout = null });
