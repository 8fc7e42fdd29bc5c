using System.CommandLine;
using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using GlrSensitivity.Estimation;
using GlrSensitivity.Examples;
using GlrSensitivity.Modeling;
using GlrSensitivity.Orleans;
using GlrSensitivity.Samples.Cluster;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
if (Environment.GetEnvironmentVariable(SiloProcess.PortsVariable) is { } siloPorts)
{
    await SiloProcess.ServeAsync(siloPorts);
}

var replicates = new Option<int>("--replicates")
{
    Description = "How many scrambles of 32,768 points to run.",
    DefaultValueFactory = _ => 16,
};
replicates.Validators.Add(result =>
{
    if (result.GetValueOrDefault<int>() is < 2 or > 65_536)
    {
        result.AddError($"--replicates is {result.GetValueOrDefault<int>()}, but must be from 2 to 65536.");
    }
});
var command = new RootCommand("Runs a 200-asset portfolio on two silo processes on loopback, and on two local threads.");
command.Add(replicates);
command.SetAction((parsed, cancellation) => RunAsync(parsed.GetValue(replicates), cancellation));
return await command.Parse(args).InvokeAsync();

static async Task<int> RunAsync(int replicates, CancellationToken cancellation)
{
    int[] ports = FreePorts(4);
    using SiloProcess first = await SiloProcess.StartAsync(ports[0], ports[1], ports[0], cancellation);
    using SiloProcess second = await SiloProcess.StartAsync(ports[2], ports[3], ports[0], cancellation);
    HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(null);
    builder.UseOrleansClient(client => client.UseLocalhostClustering([ports[1], ports[3]]));
    using IHost host = builder.Build();
    await host.StartAsync(cancellation);

    IStochasticModel portfolio = Models.Portfolio(assets: 200);
    var local = new EstimatorOptions { SampleSize = 1 << 15, Replicates = replicates, MaxDegreeOfParallelism = 2 };
    EstimatorOptions spread = local with { Runner = new OrleansRunner(host.Services.GetRequiredService<IClusterClient>()) };

    async Task<(SensitivityRow Row, double Seconds)> TimeAsync(EstimatorOptions options)
    {
        long start = Stopwatch.GetTimestamp();
        SensitivityReport report = await new QuantileSensitivityEstimator(options).EstimateAsync(portfolio, [0.99], cancellation);
        return (report[0], Stopwatch.GetElapsedTime(start).TotalSeconds);
    }

    // A small run first, so that neither timing includes compiling the code.
    await TimeAsync(spread with { SampleSize = 1024, Replicates = 16 });
    (SensitivityRow here, double localSeconds) = await TimeAsync(local);
    (SensitivityRow there, double clusterSeconds) = await TimeAsync(spread);
    bool same = here.Risk == there.Risk && here.Gradient.Values.SequenceEqual(there.Gradient.Values);

    Console.WriteLine($"99% value at risk: {there.Risk}; its derivative in the first holding: {there.Gradient["w1"]}");
    Console.WriteLine($"Batches run: {await first.BatchesRunAsync()} by the first silo, "
        + $"{await second.BatchesRunAsync()} by the second");
    Console.WriteLine($"Two local threads: {localSeconds:F1} s; two silos: {clusterSeconds:F1} s; "
        + $"ratio {clusterSeconds / localSeconds:F2}");
    Console.WriteLine($"Same bits as the local run: {(same ? "yes" : "NO")}");
    await host.StopAsync(cancellation);
    return same ? 0 : 1;
}

static int[] FreePorts(int count)
{
    TcpListener[] listeners = [.. Enumerable.Range(0, count).Select(_ => new TcpListener(IPAddress.Loopback, 0))];
    Array.ForEach(listeners, listener => listener.Start());
    int[] ports = Array.ConvertAll(listeners, listener => ((IPEndPoint)listener.LocalEndpoint).Port);
    Array.ForEach(listeners, listener => listener.Dispose());
    return ports;
}
