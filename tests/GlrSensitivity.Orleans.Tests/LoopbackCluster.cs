using System.Net;
using System.Net.Sockets;
using System.Reflection;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;

namespace GlrSensitivity.Orleans.Tests;

/// <summary>
/// Two single-threaded silos in this process, on real loopback sockets and with Orleans' default timeouts. Their
/// gateways can be frozen, and their membership table taken down.
/// </summary>
internal sealed class LoopbackCluster : IAsyncDisposable
{
    private readonly List<IHost> hosts = [];
    private volatile bool tableIsDown;

    public List<Relay> Gateways { get; } = [];

    public static async Task<LoopbackCluster> StartAsync(Action<ISiloBuilder>? configure = null)
    {
        var cluster = new LoopbackCluster();
        int[] ports = FreePorts(4);
        await cluster.StartSiloAsync(ports[0], ports[1], ports[0], configure);
        await cluster.StartSiloAsync(ports[2], ports[3], ports[0], configure);
        return cluster;
    }

    public async Task<IClusterClient> ConnectAsync(Action<IClientBuilder>? configure = null)
    {
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(null);
        builder.UseOrleansClient(client =>
        {
            client.UseLocalhostClustering([.. Gateways.Select(gateway => gateway.Port)])
                .UseConnectionRetryFilter((_, _) => Task.FromResult(false));
            configure?.Invoke(client);
        });
        return (await StartAsync(builder)).Services.GetRequiredService<IClusterClient>();
    }

    /// <summary>From now on every call to the table fails.</summary>
    public void TakeTableDown() => tableIsDown = true;

    public async ValueTask DisposeAsync()
    {
        tableIsDown = false;
        Gateways.ForEach(gateway => gateway.Dispose());
        foreach (IHost host in Enumerable.Reverse(hosts))
        {
            await host.StopAsync(new CancellationToken(canceled: true)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            host.Dispose();
        }
    }

    public static int[] FreePorts(int count)
    {
        // Below the range from which the system numbers outgoing connections, which might take a port meanwhile.
        static bool IsFree(int port)
        {
            using var listener = new TcpListener(IPAddress.Loopback, port);
            try
            {
                listener.Start();
                return true;
            }
            catch (SocketException)
            {
                return false;
            }
        }

        return [.. Enumerable.Range(Random.Shared.Next(12_000, 20_000), 100).Where(IsFree).Take(count)];
    }

    private async Task StartSiloAsync(int port, int gatewayPort, int primary, Action<ISiloBuilder>? configure)
    {
        var gateway = new Relay(gatewayPort);
        Gateways.Add(gateway);
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(null);
        builder.UseOrleans(silo =>
        {
            silo.UseLocalhostClustering(port, gateway.Port, new IPEndPoint(IPAddress.Loopback, primary))
                .Configure<EndpointOptions>(ends => ends.GatewayListeningEndpoint = new IPEndPoint(IPAddress.Loopback, gatewayPort))
                .AddSensitivityWorker(threads: 1);
            configure?.Invoke(silo);
        });
        Func<IServiceProvider, object> table =
            builder.Services.Last(service => service.ServiceType == typeof(IMembershipTable)).ImplementationFactory!;
        builder.Services.AddSingleton(services => FallibleTable.Around(table(services), () => tableIsDown));
        await StartAsync(builder);
    }

    private async Task<IHost> StartAsync(HostApplicationBuilder builder)
    {
        IHost host = builder.Build();
        hosts.Add(host);
        await host.StartAsync();
        return host;
    }

    [System.Diagnostics.CodeAnalysis.SuppressMessage("Performance", "CA1852", Justification = "DispatchProxy derives from it.")]
    internal class FallibleTable : DispatchProxy
    {
        private (object Table, Func<bool> IsDown) inner;

        public static IMembershipTable Around(object table, Func<bool> isDown)
        {
            IMembershipTable proxy = Create<IMembershipTable, FallibleTable>();
            ((FallibleTable)proxy).inner = (table, isDown);
            return proxy;
        }

        protected override object? Invoke(MethodInfo? targetMethod, object?[]? args) =>
            inner.IsDown() ? throw new IOException("The membership table is down.") : targetMethod!.Invoke(inner.Table, args);
    }
}
