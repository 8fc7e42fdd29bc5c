using GlrSensitivity.Graphs;
using GlrSensitivity.Sampling;
using Code = GlrSensitivity.Execution.Instruction.Code;
using Sink = GlrSensitivity.Execution.TapeCompiler.Sink;

namespace GlrSensitivity.Execution;

/// <summary>A fixed set of points on which expressions are summed or collected, any number of times.</summary>
/// <param name="engine">Runs the passes.</param>
/// <param name="points">Where the points come from.</param>
/// <param name="layout">Which of them to use.</param>
/// <param name="threshold">The variable that rows give values to.</param>
/// <param name="dimensions">The dimension of each coordinate, where that is not its index.</param>
internal sealed class Sample(
    Engine engine, IPointGenerator points, Layout layout, Node threshold, IReadOnlyDictionary<Node, int>? dimensions = null)
    : IDisposable
{
    /// <summary>The most that a sample holds on to, to save work. Results do not depend on it.</summary>
    public const long CacheBytes = 48 << 20;

    private const int FewestRowsToBin = 9;
    private const long CostlyColumn = 30;
    private const long MostLanes = 1 << 22;

    private readonly Dictionary<Node, int> kept = [];
    private readonly List<double[]> columns = [];
    private readonly Dictionary<(Node[] Outputs, bool Hoist), (Job Job, ItemSize Size)> jobs = [];

    public Engine Engine => engine;

    public IPointGenerator Points => points;

    public Layout Layout => layout;

    public Node Threshold => threshold;

    /// <summary>Other points of the same kind, read through the same dimensions.</summary>
    public Sample With(Layout other, Engine? by = null) => new(by ?? engine, points, other, threshold, dimensions);

    /// <summary>The same points, with these coordinates on the first and best dimensions.</summary>
    public Sample Packed(Node[] coordinates) =>
        new(engine, points, layout, threshold, coordinates.Index().ToDictionary(pair => pair.Item, pair => pair.Index));

    /// <summary>Keeps the threshold-free columns behind these expressions for later passes, if they are few.</summary>
    public void Keep(IEnumerable<Node> roots)
    {
        if (engine.Remote is not null)
        {
            return;
        }

        Node[] frontier = [.. TapeCompiler.Frontier(roots).Where(node => !kept.ContainsKey(node))];
        if (frontier.Length == 0 || (frontier.Length + columns.Count) * layout.Total * sizeof(double) > CacheBytes)
        {
            return;
        }

        if (engine.Caches.TryRent(frontier.Length, (int)layout.Total) is not { } fresh)
        {
            return;
        }

        Fill(frontier, 0, fresh);
        foreach ((Node node, double[] column) in frontier.Zip(fresh))
        {
            kept[node] = columns.Count;
            columns.Add(column);
        }
    }

    /// <summary>The same, but only if they take far longer to compute than to store.</summary>
    public void KeepIfCostly(Node[] roots)
    {
        Node[] frontier = TapeCompiler.Frontier(roots);
        Keep(Cone.Cost(frontier) > CostlyColumn * frontier.Length ? roots : []);
    }

    /// <summary>The values of a node, if they are kept or can be.</summary>
    public bool TryKept(Node node, out ReadOnlyMemory<double> values)
    {
        Keep([node]);
        values = kept.TryGetValue(node, out int column) ? columns[column].AsMemory(0, (int)layout.Total) : default;
        return !values.IsEmpty;
    }

    /// <summary>Every sample's value of each node, replicate after replicate.</summary>
    public double[][] Collect(IReadOnlyList<Node> nodes, double y = 0)
    {
        double[][] values = [.. nodes.Select(_ => GC.AllocateUninitializedArray<double>((int)layout.Total))];
        Fill(nodes, y, values);
        return values;
    }

    /// <summary>For each group, the sum of each output at each threshold, row by row.</summary>
    public double[][] Sum(Node[] outputs, double[] rows)
    {
        if (rows.Length >= FewestRowsToBin && StepForm.Of(outputs) is { } form)
        {
            double[] edges = [.. rows.Distinct().Order()];
            double[][] results = Run(Prepare(form.Sinks) with { Edges = edges });
            return Array.ConvertAll(results, result => form.Sums(result, edges, rows, outputs.Length));
        }

        bool hoist = rows.Length > 1;
        if (!jobs.TryGetValue((outputs, hoist), out (Job Job, ItemSize Size) ready))
        {
            ready.Size = ItemSize.Of(outputs, manyRows: hoist);
            ready.Job = Prepare(Sinks(Code.Sum, outputs), ready.Size, hoist, useKept: true);
            if (engine.Caches.TryReserve(Footprint.OfProgram(ready.Job)))
            {
                jobs[(outputs, hoist)] = ready;
            }
        }

        int rowsPerPass = (int)Math.Max(1, Math.Min(MostLanes / 8 / outputs.Length, ready.Size.MostRows));
        Job At(double[] some) => ready.Job with { Rows = some, ItemLength = ready.Size.ItemLength(some.Length, layout.Total) };
        double[][][] passes = [.. rows.Chunk(rowsPerPass).Select(some => Run(At(some)))];
        if (passes.Length == 1)
        {
            return passes[0];
        }

        return [.. Enumerable.Range(0, layout.Groups).Select(group => passes.SelectMany(pass => pass[group]).ToArray())];
    }

    /// <summary>The count, the weight and the largest key in each bin, over all groups. See <see cref="Job.Bins"/>.</summary>
    public (double[] Counts, double[] Weights, double[] Largest) Histogram(Node key, Node weight, double[] edges)
    {
        Node[] added = [.. new[] { key.Graph.One, weight }.Distinct()];
        Sink[] sinks = [new(Code.Key, key, 0), .. Sinks(Code.Scatter, added), new(Code.Largest, key, added.Length)];
        Job shape = Prepare(sinks);

        // A copy made by "with" would keep the LargestStart of the old edges.
        var job = new Job(shape.Tape, shape.Rows, edges, points, layout, shape.BlockLength, shape.ItemLength);
        double[][] groups = Run(job);
        Array.ForEach(groups[1..], group => Totals.Merge(job, groups[0], group));
        double[][] histograms = [.. groups[0].Chunk(job.Bins)];
        return (histograms[0], histograms[^2], histograms[^1]);
    }

    /// <summary>
    /// The first sample at which one of the nodes fails a test, with the values of <paramref name="shown"/> there.
    /// </summary>
    public double[]? FindFailure(Node[] nodes, double y, Func<double, bool> fails, IReadOnlyList<Node> shown)
    {
        Job job = Collecting(nodes, y, useKept: false);
        int step = (int)Math.Clamp(MostLanes / nodes.Length, 1, 1 << 16);
        double[][] values = Array.ConvertAll(nodes, _ => new double[step]);
        for (long start = 0; start < layout.Total;)
        {
            int count = (int)Math.Min(step, layout.Size - (start % layout.Size));
            Window(job, start, count, values);
            for (int i = 0; i < count; i++)
            {
                if (Array.Exists(values, column => fails(column[i])))
                {
                    double[][] one = [.. shown.Select(_ => new double[1])];
                    Window(Collecting(shown, y, useKept: false), start + i, 1, one);
                    return Array.ConvertAll(one, column => column[0]);
                }
            }

            start += count;
        }

        return null;
    }

    public void Dispose()
    {
        columns.ForEach(column => engine.Caches.Return(column, (int)layout.Total));
        engine.Caches.Release(jobs.Values.Sum(ready => Footprint.OfProgram(ready.Job)));
        columns.Clear();
        kept.Clear();
        jobs.Clear();
    }

    private static Sink[] Sinks(Code kind, IEnumerable<Node> nodes) =>
        [.. nodes.Select((node, index) => new Sink(kind, node, index))];

    private void Window(Job job, long start, int count, double[][] values)
    {
        (long replicate, long offset) = Math.DivRem(start, layout.Size);
        var window = new PointWindow(points, layout.Size, offset);
        var part = new Layout(layout.Seed, layout.FirstReplicate + (int)replicate, Replicates: 1, count, Dither: layout.Dither);
        engine.Local.Run(job with { Points = window, Layout = part }, [], values);
    }

    private void Fill(IReadOnlyList<Node> nodes, double y, double[][] values) =>
        engine.Run(Collecting(nodes, y, useKept: true), [.. columns], values);

    private double[][] Run(Job job) => engine.Run(job, [.. columns], []);

    /// <summary>A job that stores each node's values as a column.</summary>
    private Job Collecting(IReadOnlyList<Node> nodes, double y, bool useKept) =>
        Prepare(Sinks(Code.Keep, nodes), useKept) with { Rows = [y] };

    private Job Prepare(IReadOnlyList<Sink> sinks, bool useKept = true) =>
        Prepare(sinks, ItemSize.Of([.. sinks.Select(sink => sink.Node)], manyRows: false), hoist: false, useKept);

    private Job Prepare(IReadOnlyList<Sink> sinks, ItemSize size, bool hoist, bool useKept)
    {
        engine.Caches.Budget.RequireRoomToCompile(threshold.Graph, sinks.Select(sink => sink.Node));
        Tape tape = TapeCompiler.Compile(sinks, threshold, hoist, useKept ? kept : [], Dimension);
        return new Job(tape, [0], [], points, layout, size.BlockLength, size.ItemLength(rows: 1, layout.Total));
    }

    private int Dimension(Node coordinate) => dimensions?.GetValueOrDefault(coordinate, coordinate.Index) ?? coordinate.Index;

    /// <summary>The points of a set from some index on.</summary>
    private sealed record PointWindow(IPointGenerator Source, int Size, long Offset, IPointSet? Set = null)
        : IPointGenerator, IPointSet
    {
        public bool IsIndependent => Source.IsIndependent;

        public IPointSet CreateSet(long seed, int replicate, int dimensions, long count) =>
            this with { Set = Source.CreateSet(seed, replicate, dimensions, Size) };

        public void Fill(int dimension, long start, Span<double> destination) =>
            Set!.Fill(dimension, Offset + start, destination);
    }
}
