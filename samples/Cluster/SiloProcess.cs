using System.Diagnostics;
using System.Globalization;
using System.Net;
using GlrSensitivity.Orleans;
using Microsoft.Extensions.Hosting;

namespace GlrSensitivity.Samples.Cluster;

/// <summary>A single-threaded silo on loopback, in a second copy of this program that lives until its input closes.</summary>
internal sealed partial class SiloProcess : IDisposable
{
    /// <summary>Tells a copy to be a silo, and gives it its silo port, its gateway port and the first silo's port.</summary>
    public const string PortsVariable = "CLUSTER_SAMPLE_PORTS";

    private readonly Process process;

    private SiloProcess(Process process) => this.process = process;

    public static async Task<SiloProcess> StartAsync(int silo, int gateway, int primary, CancellationToken cancellation)
    {
        var start = new ProcessStartInfo(Environment.ProcessPath!)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        };
        if (Path.GetFileNameWithoutExtension(start.FileName) == "dotnet")
        {
            start.ArgumentList.Add(typeof(SiloProcess).Assembly.Location);
        }

        start.Environment[PortsVariable] = FormattableString.Invariant($"{silo} {gateway} {primary}");
        var child = new SiloProcess(Process.Start(start)!);
        if (await child.process.StandardOutput.ReadLineAsync(cancellation) is null)
        {
            throw new InvalidOperationException($"The silo on port {silo} did not start; its error is above.");
        }

        return child;
    }

    /// <summary>What the copy does.</summary>
    public static async Task ServeAsync(string ports)
    {
        int[] port = Array.ConvertAll(ports.Split(' '), text => int.Parse(text, CultureInfo.InvariantCulture));
        int batches = 0;
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(null);
        builder.UseOrleans(silo => silo
            .UseLocalhostClustering(port[0], port[1], new IPEndPoint(IPAddress.Loopback, port[2]))
            .AddSensitivityWorker(threads: 1)
            .AddIncomingGrainCallFilter(call =>
            {
                Interlocked.Add(ref batches, call.MethodName == "Run" ? 1 : 0);
                return call.Invoke();
            }));
        using IHost host = builder.Build();
        await host.StartAsync();
        do
        {
            Console.WriteLine(batches);
        }
        while (await Console.In.ReadLineAsync() is not null);

        // It holds no state, and the cluster ends with it, so there is nothing to hand over.
        Environment.Exit(0);
    }

    public async Task<string?> BatchesRunAsync()
    {
        await process.StandardInput.WriteLineAsync();
        return await process.StandardOutput.ReadLineAsync();
    }

    public void Dispose()
    {
        process.Kill();
        process.Dispose();
    }
}
