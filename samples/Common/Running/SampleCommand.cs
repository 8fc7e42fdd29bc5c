using System.CommandLine;
using System.CommandLine.Help;
using System.Globalization;
using GlrSensitivity.Estimation;
using GlrSensitivity.Modeling;
using GlrSensitivity.Samples.Common.Reading;
using GlrSensitivity.Samples.Common.Reporting;

namespace GlrSensitivity.Samples.Common.Running;

/// <summary>The command line that both samples share: options, output, errors and Ctrl-C.</summary>
public abstract class SampleCommand
{
    private const int BadInput = 1, BadUsage = 2, Interrupted = 130;

    private readonly RootCommand _command;
    private readonly Argument<string?> _file;
    private readonly Option<double> _level;
    private readonly Option<bool> _json = new("--json") { Description = "Print JSON instead of a table." };
    private readonly Option<bool> _all = new("--all") { Description = $"Print every row, not the top {TerminalReport.TopRows}." };
    private readonly Option<string?> _sheet = new("--sheet")
    {
        Description = "The sheet to read, if FILE is a workbook. [default: the first with a table]",
        HelpName = "NAME",
    };

    private readonly Option<string?> _report = Options.File("--report", "out.html", "Also write a page with charts.");
    private readonly Option<DecimalMark?> _decimal = Options.Choice<DecimalMark>(
        "--decimal", "The decimal mark, for a file whose numbers read both ways, as 1.234 does.");
    private readonly string _example;

    /// <param name="description">What the command does.</param>
    /// <param name="input">What FILE holds.</param>
    /// <param name="example">The made-up input beside the program, used when there is no FILE.</param>
    /// <param name="level">The default level.</param>
    /// <param name="options">The sample's own options.</param>
    protected SampleCommand(string description, string input, string example, double level, params Option[] options)
    {
        _example = Path.Combine(AppContext.BaseDirectory, example);
        _file = new("FILE") { Description = $"{input} Without it, a made-up example runs.", Arity = ArgumentArity.ZeroOrOne };
        _level = Options.Level(level);
        _command = new RootCommand(description) { _file, _level, _json, _all, _report };
        foreach (Option option in options.Append(_decimal).Append(_sheet))
        {
            _command.Add(option);
        }

        _command.SetAction((parsed, token) => Task.Run(() => Execute(parsed, token), CancellationToken.None));
    }

    /// <summary>Runs the command and returns its exit code. Ctrl-C cancels it, as <paramref name="token"/> does.</summary>
    public async Task<int> RunAsync(string[] args, TextWriter output, TextWriter error, CancellationToken token = default)
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        ParseResult parsed = _command.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Action is not HelpAction && UsageProblem(parsed) is { } problem)
        {
            return Fail(error, $"{problem} See --help.", BadUsage);
        }

        try
        {
            var configuration = new InvocationConfiguration
            {
                Output = output,
                Error = error,
                EnableDefaultExceptionHandler = false,
            };
            return await parsed.InvokeAsync(configuration, token);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            // The inputs and the report word their own errors, so this one is from standard output.
            string cause = e.GetBaseException().Message;
            return Fail(error, $"Standard output cannot be written. Free some space, or send it elsewhere. ({cause})", BadInput);
        }
    }

    protected abstract Summary Analyse(Request request, ParseResult parsed);

    /// <summary>Input files besides FILE, which the report must not replace either.</summary>
    protected virtual IEnumerable<string> OtherInputs(ParseResult parsed) => [];

    private static int Fail(TextWriter error, string message, int code)
    {
        error.WriteLine(UserText.Printable(message));
        return code;
    }

    private string? UsageProblem(ParseResult parsed)
    {
        // The parser takes a misspelt option for FILE, and then blames the word after it.
        IEnumerable<string> fileWords = (parsed.GetResult(_file)?.Tokens ?? []).Select(token => token.Value);
        foreach (string word in fileWords.Concat(parsed.UnmatchedTokens))
        {
            bool looksLikeOption = word is ['-', not (>= '0' and <= '9'), ..];
            if (looksLikeOption && !File.Exists(word))
            {
                return $"There is no option {word.Split('=')[0]}.";
            }
        }

        return parsed.Errors.Count > 0 ? parsed.Errors[0].Message : null;
    }

    private int Execute(ParseResult parsed, CancellationToken token)
    {
        TextWriter output = parsed.InvocationConfiguration.Output;
        TextWriter error = parsed.InvocationConfiguration.Error;
        string file = parsed.GetValue(_file) ?? _example;
        string? report = parsed.GetValue(_report);
        try
        {
            if (report is not null)
            {
                ReportFile.Check(report, [file, .. OtherInputs(parsed)]);
            }

            double level = parsed.GetValue(_level);
            DecimalMark? mark = parsed.GetValue(_decimal);
            var request = new Request(file, level, mark, WantsDensity: report is not null, null, token)
            {
                Sheet = parsed.GetValue(_sheet),
            };
            Summary summary = ProgressBar.Show(error, progress => Analyse(request with { Progress = progress }, parsed));
            token.ThrowIfCancellationRequested();
            if (parsed.GetValue(_file) is null)
            {
                summary = summary with { Title = $"{summary.Title} (a made-up example)" };
            }

            if (parsed.GetValue(_json))
            {
                output.WriteLine(JsonReport.Render(summary));
            }
            else
            {
                bool isTerminal = output == Console.Out && !Console.IsOutputRedirected;
                TerminalReport.Write(summary, output, isTerminal, parsed.GetValue(_all));
            }

            if (report is not null)
            {
                ReportFile.Write(report, HtmlReport.Render(summary));
            }

            return 0;
        }
        catch (InputException e)
        {
            return Fail(error, e.Message, BadInput);
        }
        catch (Exception e) when (e is ModelException or EstimationException)
        {
            return Fail(error, $"{file}: there is no result. {PlainWords.Of(e.Message)}", BadInput);
        }
        catch (OperationCanceledException)
        {
            return Fail(error, "Stopped. Nothing was written.", Interrupted);
        }
    }
}
