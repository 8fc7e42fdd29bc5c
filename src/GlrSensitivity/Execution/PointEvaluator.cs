using GlrSensitivity.Graphs;
using GlrSensitivity.Sampling;

namespace GlrSensitivity.Execution;

/// <summary>Expressions compiled once, and then evaluated on this machine at points that a search chooses.</summary>
internal sealed class PointEvaluator
{
    private const int ItemLength = 1024;

    private readonly Engine engine;
    private readonly Tape tape;
    private readonly int outputs;

    public PointEvaluator(Engine engine, IReadOnlyList<Node> nodes, Node threshold)
    {
        TapeCompiler.Sink[] sinks = [.. nodes.Select((node, k) => new TapeCompiler.Sink(Instruction.Code.Keep, node, k))];
        this.engine = engine.Local;
        engine.Caches.Budget.RequireRoomToCompile(threshold.Graph, nodes);
        tape = TapeCompiler.Compile(sinks, threshold, hoist: false, new Dictionary<Node, int>(), source => source.Index);
        outputs = nodes.Count;
    }

    /// <summary>Writes one column of the points from some index on. It may be called from several threads.</summary>
    public delegate void Source(int column, int start, Span<double> destination);

    /// <summary>Each expression's value at each point.</summary>
    public double[][] Run(int count, Source points, double threshold = 0)
    {
        double[][] values = [.. Enumerable.Range(0, outputs).Select(_ => new double[count])];
        if (count > 0)
        {
            int block = count > 256 && tape.Registers < 1024 ? 256 : 64;
            engine.Run(new Job(tape, [threshold], [], new Given(points), new Layout(0, 0, 1, count), block, ItemLength), [], values);
        }

        return values;
    }

    private sealed class Given(Source source) : IPointGenerator, IPointSet
    {
        public bool IsIndependent => true;

        public IPointSet CreateSet(long seed, int replicate, int dimensions, long count) => this;

        public void Fill(int dimension, long start, Span<double> destination) => source(dimension, (int)start, destination);
    }
}
