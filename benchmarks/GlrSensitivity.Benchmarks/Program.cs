using System.Globalization;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using GlrSensitivity.Benchmarks;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
switch (args)
{
    case ["compare", .. string[] parts]:
        return Comparison.Run(parts);
    case [LargeRuns.Command, string name]:
        LargeRuns.Child(name);
        return 0;
    default:
        // In process, so that each case does not wait for a build.
        Job job = Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance).AsDefault();
        IConfig config = DefaultConfig.Instance.AddDiagnoser(MemoryDiagnoser.Default).AddJob(job);
        var summaries = BenchmarkSwitcher.FromAssembly(typeof(Comparison).Assembly).Run(args, config);
        return summaries.Any(summary => summary.HasCriticalValidationErrors) ? 1 : 0;
}
