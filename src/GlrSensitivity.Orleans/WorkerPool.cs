using System.Security.Cryptography;
using GlrSensitivity.Execution;

namespace GlrSensitivity.Orleans;

/// <summary>A silo's recent programs, and the limit on how many items it runs at once.</summary>
internal sealed class WorkerPool(int threads) : IDisposable
{
    /// <summary>Keeps a reply far below Orleans' 100 MiB limit on a message.</summary>
    public const int MostSums = 1 << 20;

    public const int MostItems = 1024;

    private const int MostPrograms = 16;

    private readonly SemaphoreSlim free = new(threads);
    private readonly OrderedDictionary<string, Worker> programs = [];
    private readonly Lock gate = new();

    public static string Hash(ReadOnlySpan<byte> program) => Convert.ToHexString(SHA256.HashData(program));

    public int Load(byte[] program)
    {
        string hash = Hash(program);
        Worker worker = Find(hash) ?? Worker.Load(program);
        lock (gate)
        {
            if (programs.TryAdd(hash, worker) && programs.Count > MostPrograms)
            {
                programs.RemoveAt(0);
            }
        }

        return threads;
    }

    /// <summary>The sums of the items, or of as many of the first as fit in a reply.</summary>
    public async Task<double[][]?> Run(string program, int[] items, CancellationToken cancellation)
    {
        if (Find(program) is not { } worker)
        {
            return null;
        }

        await free.WaitAsync(cancellation);
        try
        {
            long sums = 0;
            return [.. items.Take(MostItems).TakeWhile(_ => sums < MostSums).Select(item =>
            {
                double[] result = worker.Run(item, cancellation);
                sums += result.Length;
                return result;
            })];
        }
        finally
        {
            free.Release();
        }
    }

    public void Dispose() => free.Dispose();

    private Worker? Find(string hash)
    {
        lock (gate)
        {
            // Moving it to the end leaves the least recently used first.
            return programs.Remove(hash, out Worker? worker) ? programs[hash] = worker : null;
        }
    }
}
