using GlrSensitivity.Estimation;
using GlrSensitivity.Examples;
using GlrSensitivity.Execution;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;
using GlrSensitivity.Sampling;

namespace GlrSensitivity.Orleans.Tests;

public class WorkloadTests
{
    [Fact]
    public async Task Complete_RepeatedAndOutOfOrder_LeavesTheBitsUnchanged()
    {
        var options = new EstimatorOptions { SampleSize = 8192, Replicates = 3 };

        Estimate[] spread = await RecordingRunner.EverythingAsync(options with { Runner = new RecordingRunner() });

        spread.Should().Equal(await RecordingRunner.EverythingAsync(options));
    }

    [Theory]
    [InlineData(typeof(ShiftedLattice))]
    [InlineData(typeof(OwenSobol))]
    public void Estimate_OtherBuiltInPointsAndTables_TravelWithTheSameBits(Type generator)
    {
        var options = new EstimatorOptions { SampleSize = 512, Points = (IPointGenerator)Activator.CreateInstance(generator)! };
        double[] data = [.. Enumerable.Range(0, 50).Select(k => Math.Sqrt(k))];
        IStochasticModel model = StochasticModel.Define(m =>
            m.Empirical("e", data) + m.Binomial("n", 9, m.Parameter("p", 0.3)) + m.Gumbel("g", 0, 1));
        Estimate Slope(EstimatorOptions how) => new QuantileSensitivityEstimator(how).Estimate(model, [0.9])[0].Gradient["p"];

        Slope(options with { Runner = new RecordingRunner() }).Should().Be(Slope(options));
    }

    [Fact]
    public void Traffic_WithLongerItems_DoesNotGrow()
    {
        (int Bytes, int Sums) Largest(int size)
        {
            var runner = new RecordingRunner();
            var estimator = new QuantileSensitivityEstimator(new() { SampleSize = size, Replicates = 2, Runner = runner });
            _ = estimator.Estimate(Models.NineAssets, [0.9]);
            return (runner.Passes.Max(pass => pass.Program.Length), runner.Passes.Max(pass => pass.Sums));
        }

        Largest(1 << 19).Should().Be(Largest(1 << 10));
    }

    [Theory]
    [InlineData("differences", "*FiniteDifferenceMethod keeps every sample*")]
    [InlineData("ipa", "*IpaMethod keeps every sample*")]
    [InlineData("points", "*OwnPoints is your own code*")]
    [InlineData("samples", "*exists only in this process*")]
    public void Estimate_PartThatCannotTravel_IsRefusedBeforeAnyWork(string part, string reason)
    {
        var runner = new RecordingRunner();
        var options = new EstimatorOptions
        {
            Runner = runner,
            Method = part switch
            {
                "differences" => new FiniteDifferenceMethod(0.1),
                "ipa" => new IpaMethod(),
                _ => new AutomaticMethod(),
            },
            Points = part == "points" ? new OwnPoints() : new ScrambledSobol(),
        };

        Action estimate = () => new QuantileSensitivityEstimator(options)
            .Estimate(part == "samples" ? Samples.Pathwise([1, 2, 3]) : Models.Toy, [0.5]);

        estimate.Should().Throw<NotSupportedException>().WithMessage(reason);
        runner.Passes.Should().BeEmpty();
    }

    [Fact]
    public async Task Load_CorruptedPrograms_AreRefusedOrRunHarmlessly()
    {
        var runner = new RecordingRunner();
        await RecordingRunner.EverythingAsync(new() { SampleSize = 32, Replicates = 8, Runner = runner });
        var random = new Random(1);
        int[] telling = [0, 1, -1, 7, 255, 65_536, int.MaxValue, int.MinValue];
        (int refused, int ran) = (0, 0);

        for (int trial = 0; trial < 3000; trial++)
        {
            byte[] program = [.. runner.Passes[random.Next(runner.Passes.Count)].Program];
            int word = 4 * random.Next(random.Next(3) == 0 ? 24 : program.Length / 4);
            int old = BitConverter.ToInt32(program, word);
            int damaged = (trial % 3) switch
            {
                0 => old ^ (1 << random.Next(32)),
                1 => telling[random.Next(telling.Length)],
                _ => old + random.Next(-3, 4),
            };
            BitConverter.TryWriteBytes(program.AsSpan(word), damaged);
            try
            {
                Worker worker = Worker.Load(trial % 10 == 0 ? program.AsMemory(0, word) : program);
                long before = GC.GetAllocatedBytesForCurrentThread();
                worker.Run(0);
                ran++;

                // The rest is for building shape tables.
                (GC.GetAllocatedBytesForCurrentThread() - before).Should().BeLessThan(worker.ItemBytes + (4 << 20));
                worker.ItemBytes.Should().BeLessThan(16 << 20, "no damaged word may claim much memory");
            }
            catch (InvalidDataException error)
            {
                error.Message.Should().StartWith("This is not a valid program: ");
                refused++;
            }
        }

        refused.Should().BeGreaterThan(1000);
        ran.Should().BeGreaterThan(100, "a changed constant or seed is still a program");
    }

    [Fact]
    public void Load_AnotherFormatVersion_SaysWhich()
    {
        var runner = new RecordingRunner();
        _ = new QuantileSensitivityEstimator(new() { SampleSize = 64, Runner = runner }).Estimate(Models.Toy, [0.5]);
        byte[] program = runner.Passes[0].Program;
        program[4] = 9;

        FluentActions.Invoking(() => Worker.Load(program))
            .Should().Throw<InvalidDataException>().WithMessage("*format version is 9*");
    }

    private sealed class OwnPoints : IPointGenerator
    {
        public bool IsIndependent => true;

        public IPointSet CreateSet(long seed, int replicate, int dimensions, long count) =>
            new PseudoRandom().CreateSet(seed, replicate, dimensions, count);
    }
}
