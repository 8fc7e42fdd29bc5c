using System.Collections.Concurrent;
using GlrSensitivity.Estimation;
using GlrSensitivity.Examples;
using GlrSensitivity.Execution;
using GlrSensitivity.Methods;

namespace GlrSensitivity.Orleans.Tests;

public class LoadTests
{
    private static readonly EstimatorOptions Options =
        new() { SampleSize = 256, Replicates = 4, Method = new ConditionalMethod(new ConditionalSmoother("y1", "y2")) };

    [Fact]
    public async Task Estimate_SixtyFourAtOnce_FinishWithNoProgramDropped()
    {
        const int Estimates = 64;
        var allLoaded = new TaskCompletionSource();
        var loads = new ConcurrentDictionary<string, int>();
        int failures = 0;
        await using LoopbackCluster cluster = await LoopbackCluster.StartAsync(silo => silo.AddIncomingGrainCallFilter(async call =>
        {
            // No item runs until some silo holds every estimate's program.
            await (call.MethodName == "Run" ? allLoaded.Task : Task.CompletedTask);
            await call.Invoke();
            if (call.MethodName == "Load"
                && loads.AddOrUpdate(Routes.SiloOf(call.TargetId.Key.ToString()), 1, (_, n) => n + 1) == Estimates)
            {
                allLoaded.TrySetResult();
            }
        }));
        IClusterClient client = await cluster.ConnectAsync(client => client.AddOutgoingGrainCallFilter(async call =>
        {
            try
            {
                await call.Invoke();
            }
            catch (InvalidOperationException)
            {
                Interlocked.Increment(ref failures);
                throw;
            }
        }));
        var runner = new OrleansRunner(client);

        Estimate[] spread = await Task.WhenAll(
            Enumerable.Range(0, Estimates).Select(seed => Quantile(Options with { Seed = seed, Runner = runner })));

        spread.Should().Equal(
            await Task.WhenAll(Enumerable.Range(0, Estimates).Select(seed => Quantile(Options with { Seed = seed }))));
        failures.Should().Be(0);
    }

    [Fact]
    public async Task Estimate_PastASilosMemoryLimit_IsRefusedWithTheFigures()
    {
        await using LoopbackCluster cluster = await LoopbackCluster.StartAsync(
            silo => silo.Configure<SensitivityWorkerOptions>(worker => worker.MemoryLimit = 32 << 10));
        var runner = new OrleansRunner(await cluster.ConnectAsync());

        await FluentActions.Awaiting(() => Quantile(Options with { Runner = runner }))
            .Should().ThrowAsync<EstimationException>().WithMessage("A silo refused*MemoryLimit of at least*is 0.03 MiB*");
    }

    [Fact]
    public async Task Load_WhileOtherProgramsFillTheMemory_WaitsForOneToClose()
    {
        var recorder = new RecordingRunner();
        await Quantile(Options with { Runner = recorder });
        byte[] program = recorder.Passes[0].Program;
        Worker worker = Worker.Load(program);
        long half = worker.ItemBytes + worker.ProgramBytes;
        using var pool = new WorkerPool(threads: 1, 2 * half);
        Guid[] open = [.. Enumerable.Range(0, (int)(half / worker.ProgramBytes)).Select(_ => Guid.NewGuid())];
        await Task.WhenAll(open.Select(id => pool.Load(id, program, default)));
        var late = Guid.NewGuid();

        await FluentActions.Awaiting(() => pool.Load(late, program, default)).Should().ThrowAsync<InvalidOperationException>();
        pool.Close(open[0]);
        await pool.Load(late, program, default);

        (await pool.Run(late, [0], default)).Single().Should().Equal(worker.Run(0));
    }

    [Fact]
    public async Task Turns_GoToTheLongestUnserved_WithinTheMemoryAndOffThePool()
    {
        var turns = new Turns(threads: 4, memory: 100);
        (Turns.Caller greedy, Turns.Caller modest) = (turns.Join(), turns.Join());
        using var release = new ManualResetEventSlim();
        var order = new ConcurrentQueue<string>();
        Task<string> Take(Turns.Caller caller, string name, TimeSpan patience) => turns.Take(caller, bytes: 60, patience, () =>
        {
            order.Enqueue(Thread.CurrentThread.IsThreadPoolThread ? "pool" : name);
            release.Wait();
            return name;
        }, default);

        Task[] all = [.. new[] { greedy, greedy, greedy, modest }.Select(caller =>
            Take(caller, caller == greedy ? "greedy" : "modest", Timeout.InfiniteTimeSpan))];
        (await Take(modest, "impatient", TimeSpan.FromMilliseconds(10))).Should().BeNull();
        release.Set();
        await Task.WhenAll(all);

        order.Should().Equal("greedy", "modest", "greedy", "greedy");
    }

    private static async Task<Estimate> Quantile(EstimatorOptions options) =>
        (await new QuantileSensitivityEstimator(options).EstimateAsync(Models.Network, [0.9]))[0].Risk;
}
