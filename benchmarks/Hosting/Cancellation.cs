using System.Diagnostics;

namespace GlrSensitivity.Benchmarks.Hosting;

/// <summary>How long a large call takes to stop, when it is cancelled at moments spread over all its stages.</summary>
internal static class Cancellation
{
    private const double FirstMoment = 0.05;
    private const double LastMoment = 12;
    private const double Growth = 1.7;

    public static void Measure(string[] names)
    {
        foreach (LargeCall call in LargeCall.Named(names))
        {
            List<Stop> stops = [];
            for (double moment = FirstMoment; moment < LastMoment && Cancel(call, moment) is { } stop; moment *= Growth)
            {
                stops.Add(stop);
            }

            Console.WriteLine(stops.MaxBy(stop => stop.Cpu) is not { } worst
                ? $"{call.Name}: finished before it could be cancelled"
                : $"{call.Name}: {stops.Count} stops took {stops.Select(stop => stop.Wall).Order().ElementAt(stops.Count / 2):F0} ms "
                    + $"(median), {stops.Max(stop => stop.Wall):F0} ms (worst); most CPU {worst.Cpu:F0} ms, {worst.Place}");
        }
    }

    /// <summary>Null if the call finished first.</summary>
    private static Stop? Cancel(LargeCall call, double moment)
    {
        GC.Collect();
        using var source = new CancellationTokenSource();
        using var ended = new ManualResetEventSlim();
        (long Wall, TimeSpan Cpu) cancelled = default;
        TimeSpan start = Environment.CpuUsage.TotalTime;

        // Moments are in seconds of CPU, so that a busy machine reaches the same stages.
        var canceller = new Thread(() =>
        {
            while (!ended.Wait(5) && !source.IsCancellationRequested)
            {
                cancelled = (Stopwatch.GetTimestamp(), Environment.CpuUsage.TotalTime);
                if ((cancelled.Cpu - start).TotalSeconds >= moment)
                {
                    source.Cancel();
                }
            }
        });
        Stop Stopped() => new(
            Stopwatch.GetElapsedTime(cancelled.Wall).TotalMilliseconds,
            (Environment.CpuUsage.TotalTime - cancelled.Cpu).TotalMilliseconds,
            $"at {moment:F2} s");

        canceller.Start();
        try
        {
            call.Run(source.Token);
            return source.IsCancellationRequested ? Stopped() : null;
        }
        catch (OperationCanceledException cancellation)
        {
            Stop stop = Stopped();
            IEnumerable<string> frames = cancellation.StackTrace!.Split('\n').Where(frame => frame.Contains("at GlrSensitivity."));
            static string Method(string frame) => string.Join('.', frame.Split('(')[0].Split('.')[^2..]);
            return stop with { Place = $"{stop.Place} in {string.Join(" < ", frames.Take(6).Select(Method))}" };
        }
        finally
        {
            ended.Set();
            canceller.Join();
        }
    }

    /// <summary>The delay in milliseconds, and the code that noticed.</summary>
    private sealed record Stop(double Wall, double Cpu, string Place);
}
