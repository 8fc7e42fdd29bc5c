using System.Diagnostics;

namespace GlrSensitivity.Benchmarks.Hosting;

/// <summary>How long a large call takes to stop, when it is cancelled at moments spread over all its stages.</summary>
internal static class Cancellation
{
    private const double FirstMoment = 0.05;
    private const double LastMoment = 12;
    private const double Growth = 1.5;

    public static void Measure(string[] names)
    {
        foreach (LargeCall call in LargeCall.Named(names))
        {
            List<(double Delay, double Moment, string Place)> stops = [];
            for (double moment = FirstMoment; moment < LastMoment && Stop(call, moment) is { } stop; moment *= Growth)
            {
                stops.Add((stop.Delay, moment, stop.Place));
            }

            stops.Sort();
            Console.WriteLine(stops.Count == 0
                ? $"{call.Name}: finished before it could be cancelled"
                : $"{call.Name}: {stops.Count} stops took {stops[stops.Count / 2].Delay:F0} ms (median), "
                    + $"{stops[^1].Delay:F0} ms (worst, at {stops[^1].Moment:F2} s, {stops[^1].Place})");
        }
    }

    /// <summary>The delay in milliseconds and the code that noticed; null if the call finished first.</summary>
    private static (double Delay, string Place)? Stop(LargeCall call, double moment)
    {
        GC.Collect();
        using var source = new CancellationTokenSource();
        long cancelled = 0;
        using CancellationTokenRegistration noted = source.Token.Register(() => cancelled = Stopwatch.GetTimestamp());
        source.CancelAfter(TimeSpan.FromSeconds(moment));
        double Delay() => cancelled == 0 ? 0 : Stopwatch.GetElapsedTime(cancelled).TotalMilliseconds;
        try
        {
            call.Run(source.Token);
            return source.IsCancellationRequested ? (Delay(), "at its end") : null;
        }
        catch (OperationCanceledException stopped)
        {
            double delay = Delay();
            IEnumerable<string> frames = stopped.StackTrace!.Split('\n').Where(frame => frame.Contains("at GlrSensitivity."));
            static string Method(string frame) => string.Join('.', frame.Split('(')[0].Split('.')[^2..]);
            return (delay, string.Join(" < ", frames.Take(5).Select(Method)));
        }
    }
}
