using System.Diagnostics;
using GlrSensitivity.Estimation;

namespace GlrSensitivity.Benchmarks.Hosting;

/// <summary>Whether large calls finish or are refused. Set the heap limit with DOTNET_GCHeapHardLimit, in hexadecimal.</summary>
internal static class Memory
{
    public static void Measure(string[] names)
    {
        Console.WriteLine($"{GC.GetGCMemoryInfo().TotalAvailableMemoryBytes >> 20} MiB available");
        foreach (LargeCall call in LargeCall.Named(names))
        {
            TimeSpan start = Environment.CpuUsage.TotalTime;
            string outcome = "finished";
            try
            {
                call.Run(CancellationToken.None);
            }
            catch (EstimationException refusal)
            {
                outcome = $"refused ({refusal.Message})";
            }

            Console.WriteLine($"{call.Name}: {outcome} after {(Environment.CpuUsage.TotalTime - start).TotalSeconds:F1} s of CPU; "
                + $"the process has peaked at {Process.GetCurrentProcess().PeakWorkingSet64 >> 20} MiB");
        }
    }
}
