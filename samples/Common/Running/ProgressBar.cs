using Spectre.Console;

namespace GlrSensitivity.Samples.Common.Running;

/// <summary>Shows progress on standard error while work runs, and leaves nothing behind.</summary>
internal sealed class ProgressBar(ProgressTask task) : IProgress<double>
{
    public static T Show<T>(TextWriter error, Func<IProgress<double>?, T> work)
    {
        if (error != Console.Error || Console.IsErrorRedirected)
        {
            return work(null);
        }

        var settings = new AnsiConsoleSettings { Out = new AnsiConsoleOutput(error), Interactive = InteractionSupport.Yes };
        IAnsiConsole console = AnsiConsole.Create(settings);
        if (!console.Profile.Capabilities.Ansi)
        {
            return work(null);
        }

        return console.Progress()
            .AutoClear(true)
            .Start(context => work(new ProgressBar(context.AddTask("Simulating", maxValue: 1))));
    }

    public void Report(double value) => task.Value = value;
}
