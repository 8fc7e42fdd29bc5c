using System.Collections.Concurrent;
using GlrSensitivity.Estimation;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Orleans.Configuration;
using Orleans.TestingHost;

namespace GlrSensitivity.Orleans.Tests;

/// <summary>Two single-threaded silos in this process, with a hook around every batch that they run.</summary>
public sealed class TestCluster : IAsyncLifetime
{
    public static readonly TimeSpan CallTimeout = TimeSpan.FromSeconds(4);

    public InProcessTestCluster Silos { get; private set; }

    public ConcurrentDictionary<string, int> Batches { get; } = new();

    public Func<IIncomingGrainCallContext, Task> AroundBatch { get; set; } = call => call.Invoke();

    public EstimatorOptions Spread(EstimatorOptions options, double patience = 60) =>
        options with { Runner = new OrleansRunner(Silos.Client) { Patience = TimeSpan.FromSeconds(patience) } };

    public async Task InitializeAsync()
    {
        var builder = new InProcessTestClusterBuilder(2);
        builder.Options.ConfigureFileLogging = false;
        builder.ConfigureHost(host => host.Logging.ClearProviders());
        builder.ConfigureClient(client => client.Services.Configure<ClientMessagingOptions>(options =>
        {
            options.ResponseTimeoutWithDebugger = CallTimeout;
            options.ResponseTimeout = CallTimeout;
        }));
        builder.ConfigureSilo((options, silo) => silo.AddSensitivityWorker(threads: 1).AddIncomingGrainCallFilter(call =>
        {
            if (call.MethodName != "Run")
            {
                return call.Invoke();
            }

            Batches.AddOrUpdate(options.SiloName, 1, (_, count) => count + 1);
            return AroundBatch(call);
        }));
        Silos = builder.Build();
        await Silos.DeployAsync();
    }

    public async Task DisposeAsync()
    {
        await Task.WhenAll(Silos.GetActiveSilos().ToArray().Select(silo => Silos.KillSiloAsync(silo)));
        await Silos.DisposeAsync();
    }
}
