using System.Net;
using System.Net.Sockets;

namespace GlrSensitivity.Orleans.Tests;

/// <summary>Passes connections on to a loopback port. Frozen, it keeps them open and silent, as a hung process does.</summary>
internal sealed class Relay : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource closed = new();
    private volatile bool frozen;

    public Relay(int target)
    {
        listener.Start();
        Port = ((IPEndPoint)listener.LocalEndpoint).Port;
        AcceptAsync(target).Ignore();
    }

    public int Port { get; }

    public void Freeze() => frozen = true;

    public void Dispose()
    {
        closed.Cancel();
        listener.Dispose();
    }

    private async Task AcceptAsync(int target)
    {
        while (true)
        {
            JoinAsync(await listener.AcceptTcpClientAsync(closed.Token), target).Ignore();
        }
    }

    private async Task JoinAsync(TcpClient caller, int target)
    {
        using (caller)
        using (var server = new TcpClient { NoDelay = true })
        {
            caller.NoDelay = true;
            await server.ConnectAsync(IPAddress.Loopback, target, closed.Token);
            (Stream near, Stream far) = (caller.GetStream(), server.GetStream());
            await Task.WhenAny(CopyAsync(near, far), CopyAsync(far, near));
        }
    }

    private async Task CopyAsync(Stream from, Stream to)
    {
        byte[] buffer = new byte[1 << 16];
        for (int count; (count = await from.ReadAsync(buffer, closed.Token)) > 0;)
        {
            await Task.Delay(frozen ? Timeout.Infinite : 0, closed.Token);
            await to.WriteAsync(buffer.AsMemory(0, count), closed.Token);
        }
    }
}
