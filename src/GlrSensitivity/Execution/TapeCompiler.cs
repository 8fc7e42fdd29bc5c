using System.Runtime.CompilerServices;
using GlrSensitivity.Graphs;
using GlrSensitivity.Kernels;
using Code = GlrSensitivity.Execution.Instruction.Code;

namespace GlrSensitivity.Execution;

/// <summary>Turns a <see cref="Schedule"/> into instructions, and reuses registers so that the columns stay in cache.</summary>
internal sealed class TapeCompiler
{
    private readonly Schedule schedule;
    private readonly Node[] variables;
    private readonly int[] slots;
    private readonly Dictionary<long, int> constants = [];
    private readonly OrderedDictionary<Tape.Table, int> tables = [];
    private readonly OrderedDictionary<Slice, Tape> slices = [];
    private readonly List<int> lists = [];
    private readonly List<double> coefficients = [];
    private readonly Dictionary<double[], int> lookups = [];
    private readonly IReadOnlyDictionary<Node, int> kept;
    private readonly Func<Node, int> dimension;

    private TapeCompiler(Schedule schedule, Node[] variables, IReadOnlyDictionary<Node, int> kept, Func<Node, int> dimension)
    {
        (this.schedule, this.variables, slots) = (schedule, variables, new int[schedule.Columns.Length]);
        this.kept = kept;
        this.dimension = dimension;
    }

    /// <param name="sinks">What to compute, and where it goes.</param>
    /// <param name="threshold">The one variable.</param>
    /// <param name="hoist">Whether work that is free of the threshold comes first, to be done once for many rows.</param>
    /// <param name="kept">Nodes to load rather than compute.</param>
    /// <param name="dimension">The dimension of the points that each coordinate reads.</param>
    public static Tape Compile(
        IReadOnlyList<Sink> sinks, Node threshold, bool hoist, IReadOnlyDictionary<Node, int> kept, Func<Node, int> dimension)
    {
        return new TapeCompiler(new Schedule(sinks, [], hoist, kept), [threshold], kept, dimension).Emit(sinks, []);
    }

    /// <summary>The threshold-free columns that the roots are, or are computed from.</summary>
    public static Node[] Frontier(IEnumerable<Node> roots)
    {
        Node[] all = [.. roots];
        IEnumerable<Node> operands = Cone.Of(all, static node => node.Has(Traits.Variable)).SelectMany(node => node.Arguments);
        return [.. all.Concat(operands).Where(node => !node.IsFixed && !node.Has(Traits.Variable)).Distinct()];
    }

    private static Tape Compile(Slice slice)
    {
        Node[] results = [slice.Value, slice.Slope];
        var none = new Dictionary<Node, int>();
        return new TapeCompiler(new Schedule([], results, hoist: false, none), [slice.Score, .. slice.Inputs], none, _ => 0).Emit([], results);
    }

    private static bool WorksInPlace(Node node) => node.Arguments.Length <= 3 && node.Op is not (Op.Linear or Op.Turn);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Tape Emit(IReadOnlyList<Sink> sinks, Node[] results)
    {
        // Constants take the first slots, so they are counted first.
        foreach (Node node in schedule.Columns.AsSpan(schedule.Loaded))
        {
            AddConstants(node.Arguments);
        }

        AddConstants([.. sinks.Select(sink => sink.Node), .. results]);
        int[] lastUse = schedule.LastUses(schedule.Steps);
        var registers = new Registers(first: constants.Count + variables.Length);
        var code = new Instruction[schedule.Steps.Count];
        for (int k = 0; k < code.Length; k++)
        {
            int step = schedule.Steps[k];
            variables[0].Graph.Cancellation.ThrowIfCancellationRequested();
            code[k] = step < 0 ? new(sinks[~step].Kind, 0, 0, Slot(sinks[~step].Node), sinks[~step].Index) : Translate(step);

            // A result takes its register after the operands give theirs up only if it can safely overwrite them.
            int? apart = step < 0 || WorksInPlace(schedule.Columns[step]) ? null : registers.Take();
            foreach (int column in schedule.Reads(step))
            {
                // A step may read a column twice, but must release it once.
                if (lastUse[column] == k)
                {
                    lastUse[column] = -1;
                    registers.Release(slots[column]);
                }
            }

            if (step >= 0)
            {
                code[k] = code[k] with { Result = slots[step] = apart ?? registers.Take() };
            }
        }

        return new Tape(
            code,
            schedule.RowStart,
            Constants: [.. constants.OrderBy(pair => pair.Value).Select(pair => BitConverter.Int64BitsToDouble(pair.Key))],
            variables.Length,
            registers.Count,
            [.. lists],
            [.. coefficients],
            [.. tables.Keys],
            [.. slices.Values],
            Array.ConvertAll(results, Slot));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddConstants(Node[] nodes)
    {
        foreach (Node node in nodes)
        {
            if (node.IsFixed)
            {
                constants.TryAdd(BitConverter.DoubleToInt64Bits(node.Value), constants.Count);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Slot(Node node) => node.IsFixed ? constants[BitConverter.DoubleToInt64Bits(node.Value)]
        : node.Op == Op.Variable ? constants.Count + Array.IndexOf(variables, node)
        : slots[node.Place];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Instruction Translate(int column)
    {
        Node node = schedule.Columns[column];
        if (column < schedule.Loaded)
        {
            return new(Code.Load, 0, 0, kept[node]);
        }

        switch (node.Op)
        {
            case Op.Coordinate or Op.Data:
                return new(Code.Point, 0, 0, dimension(node));
            case Op.Times when double.IsNormal(node.A.Value) || double.IsNormal(node.B.Value):
                return new(Code.Binary, Op.Multiply, 0, Slot(node.A), Slot(node.B));
            case Op.Select when node.C.Is(0):
                return new(Code.Binary, Op.Select, 0, Slot(node.A), Slot(node.B));
            case Op.Shaped when node.B.IsFixed && node.C.IsFixed && node.B.Value > 0 && node.C.Value > 0:
                var table = new Tape.Table((ShapeFunction)node.Index, node.B.Value, node.C.Value);
                tables.TryAdd(table, tables.Count);
                return new(Code.Table, 0, 0, Slot(node.A), tables[table]);
            case Op.Shaped:
                return new(Code.Shaped, (Op)node.Index, 0, Slot(node.A), Slot(node.B), Slot(node.C));
            case Op.Linear:
                coefficients.AddRange((double[])node.Payload!);
                return new(Code.Linear, 0, 0, List(node), node.Arguments.Length, coefficients.Count - node.Arguments.Length);
            case Op.Lookup:
                double[] entries = ((LookupTable)node.Payload!).Entries;
                if (lookups.TryAdd(entries, coefficients.Count))
                {
                    coefficients.AddRange(entries);
                }

                return new(Code.Lookup, 0, 0, Slot(node.A), entries.Length, lookups[entries]);
            case Op.Root or Op.Turn:
                var slice = (Slice)node.Payload!;
                if (!slices.ContainsKey(slice))
                {
                    slices[slice] = Compile(slice);
                }

                return new(Code.Solve, node.Op, 0, List(node), node.Arguments.Length, slices.IndexOf(slice));
            default:
                return node.Arguments.Length switch
                {
                    1 => new(Code.Unary, node.Op, 0, Slot(node.A)),
                    2 => new(Code.Binary, node.Op, 0, Slot(node.A), Slot(node.B)),
                    _ => new(Code.Ternary, node.Op, 0, Slot(node.A), Slot(node.B), Slot(node.C)),
                };
        }
    }

    private int List(Node node)
    {
        lists.AddRange(node.Arguments.Select(Slot));
        return lists.Count - node.Arguments.Length;
    }

    /// <summary>A column, and the sum, histogram or kept column that it goes to.</summary>
    public readonly record struct Sink(Code Kind, Node Node, int Index);

    /// <summary>Hands out the register released last, which is the likeliest to be in cache.</summary>
    private sealed class Registers(int first)
    {
        private readonly Stack<int> free = [];

        public int Count { get; private set; }

        public int Take() => free.TryPop(out int register) ? register : first + Count++;

        public void Release(int register) => free.Push(register);
    }
}
