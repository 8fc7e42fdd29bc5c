using System.Diagnostics;
using System.Runtime;

namespace GlrSensitivity.Benchmarks;

/// <summary>Median times of warm code.</summary>
internal static class Timing
{
    public static double Seconds(Action call) => Seconds(call, () => { }).First;

    /// <summary>The two are run in turn, so that both see the same machine.</summary>
    public static (double First, double Second) Seconds(Action first, Action second)
    {
        List<(double First, double Second)> Repeat(int least, double seconds)
        {
            var times = new List<(double, double)>();
            for (var clock = Stopwatch.StartNew(); times.Count < least || clock.Elapsed.TotalSeconds < seconds;)
            {
                times.Add((Once(first), Once(second)));
            }

            return times;
        }

        // The JIT recompiles a method after some tens of calls, twice, which matters for short calls.
        for (long before = -100, round = 0; JitInfo.GetCompiledMethodCount() - before > 3 && round < 30; round++)
        {
            before = JitInfo.GetCompiledMethodCount();
            if (Repeat(1, 0.5).Count < 4)
            {
                break;
            }
        }

        List<(double First, double Second)> kept = Repeat(3, 1);
        return (Median(kept.ConvertAll(time => time.First)), Median(kept.ConvertAll(time => time.Second)));
    }

    private static double Median(List<double> times) => times.Order().ElementAt(times.Count / 2);

    private static double Once(Action call)
    {
        long start = Stopwatch.GetTimestamp();
        call();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }
}
