using GlrSensitivity.Graphs;
using GlrSensitivity.Kernels;
using Code = GlrSensitivity.Execution.Instruction.Code;

namespace GlrSensitivity.Execution;

/// <summary>Orders a graph into instructions, and reuses registers so that the columns stay in cache.</summary>
internal sealed class TapeCompiler
{
    private readonly List<Step> schedule = [];
    private readonly Dictionary<Node, int> slots = [];
    private readonly Dictionary<long, int> constants = [];
    private readonly OrderedDictionary<Tape.Table, int> tables = [];
    private readonly OrderedDictionary<Slice, Tape> slices = [];
    private readonly List<int> lists = [];
    private readonly List<double> coefficients = [];
    private readonly Dictionary<double[], int> lookups = [];
    private readonly IReadOnlyDictionary<Node, int> kept;
    private readonly Func<Node, int> dimension;

    private TapeCompiler(IReadOnlyDictionary<Node, int> kept, Func<Node, int> dimension)
    {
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
        var compiler = new TapeCompiler(kept, dimension);
        if (hoist)
        {
            compiler.Schedule(sinks.Where(sink => !sink.Node.Has(Traits.Variable)));
            foreach (Node node in Frontier(sinks.Select(sink => sink.Node).Where(node => node.Has(Traits.Variable))))
            {
                compiler.Schedule(node);
            }
        }

        int rowStart = compiler.schedule.Count;
        compiler.Schedule(sinks.Where(sink => !hoist || sink.Node.Has(Traits.Variable)));
        return compiler.Emit(rowStart, [threshold], []);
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
        var compiler = new TapeCompiler(new Dictionary<Node, int>(), _ => 0);
        compiler.Schedule(slice.Value);
        compiler.Schedule(slice.Slope);
        return compiler.Emit(0, [slice.Score, .. slice.Inputs], [slice.Value, slice.Slope]);
    }

    private static bool WorksInPlace(Node node) => node.Arguments.Length <= 3 && node.Op is not (Op.Linear or Op.Turn);

    private Node[] Operands(Node node) => kept.ContainsKey(node) ? [] : node.Arguments;

    private void Schedule(IEnumerable<Sink> sinks)
    {
        foreach (Sink sink in sinks)
        {
            Schedule(sink.Node);
            schedule.Add(new Step(sink.Node, sink));
        }
    }

    private void Schedule(Node root)
    {
        foreach (Node node in Cone.Of(root, Enter))
        {
            slots[node] = -1;
            schedule.Add(new Step(node));
        }

        bool Enter(Node node)
        {
            if (node.IsFixed)
            {
                constants.TryAdd(BitConverter.DoubleToInt64Bits(node.Value), constants.Count);
                return false;
            }

            if (kept.ContainsKey(node) && slots.TryAdd(node, -1))
            {
                schedule.Add(new Step(node));
            }

            return node.Op != Op.Variable && !slots.ContainsKey(node);
        }
    }

    private Tape Emit(int rowStart, Node[] variables, Node[] results)
    {
        for (int i = 0; i < variables.Length; i++)
        {
            slots[variables[i]] = constants.Count + i;
        }

        Dictionary<Node, int> lastUse = LastUses(rowStart, pinned: [.. variables, .. results]);
        var registers = new Registers(first: constants.Count + variables.Length);
        var code = new Instruction[schedule.Count];
        for (int k = 0; k < code.Length; k++)
        {
            (Node node, Sink? sink) = schedule[k];
            if (sink is { } target)
            {
                code[k] = new Instruction(target.Kind, 0, 0, Slot(node), target.Index);
                ReleaseOperands(k, lastUse, registers);
                continue;
            }

            // A result takes its register after the operands give theirs up only if it can safely overwrite them.
            Instruction instruction = Translate(node);
            int? apart = WorksInPlace(node) ? null : registers.Take();
            ReleaseOperands(k, lastUse, registers);
            int result = apart ?? registers.Take();
            slots[node] = result;
            code[k] = instruction with { Result = result };
        }

        return new Tape(
            code,
            rowStart,
            Constants: [.. constants.OrderBy(pair => pair.Value).Select(pair => BitConverter.Int64BitsToDouble(pair.Key))],
            variables.Length,
            registers.Count,
            [.. lists],
            [.. coefficients],
            [.. tables.Keys],
            [.. slices.Values],
            Array.ConvertAll(results, Slot));
    }

    /// <summary>The last step that reads each column. Those that must keep their slots to the end are left out.</summary>
    private Dictionary<Node, int> LastUses(int rowStart, Node[] pinned)
    {
        var lastUse = new Dictionary<Node, int>(slots.Count);
        for (int k = 0; k < schedule.Count; k++)
        {
            foreach (Node operand in Reads(schedule[k]))
            {
                lastUse[operand] = k;
            }
        }

        // A column made before the rows and read inside them must last through all of them.
        foreach (Step step in schedule.Take(rowStart))
        {
            if (lastUse.GetValueOrDefault(step.Node, -1) >= rowStart)
            {
                lastUse.Remove(step.Node);
            }
        }

        Array.ForEach(pinned, node => lastUse.Remove(node));
        return lastUse;
    }

    private void ReleaseOperands(int k, Dictionary<Node, int> lastUse, Registers registers)
    {
        foreach (Node operand in Reads(schedule[k]))
        {
            if (!operand.IsFixed && lastUse.GetValueOrDefault(operand, -1) == k)
            {
                // A step may read a column twice, but must release it once.
                lastUse.Remove(operand);
                registers.Release(slots[operand]);
            }
        }
    }

    private Node[] Reads(Step step)
    {
        step.Node.Graph.Cancellation.ThrowIfCancellationRequested();
        return step.Sink is null ? Operands(step.Node) : [step.Node];
    }

    private int Slot(Node node) => node.IsFixed ? constants[BitConverter.DoubleToInt64Bits(node.Value)] : slots[node];

    private Instruction Translate(Node node)
    {
        if (kept.TryGetValue(node, out int column))
        {
            return new(Code.Load, 0, 0, column);
        }

        switch (node.Op)
        {
            case Op.Coordinate or Op.Data:
                return new(Code.Point, 0, 0, dimension(node));
            case Op.Times when Array.Exists(node.Arguments, factor => double.IsNormal(factor.Value)):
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
                double[] entries = (double[])node.Payload!;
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

    /// <summary>Computes a node, or with a sink, sends it there.</summary>
    private readonly record struct Step(Node Node, Sink? Sink = null);

    /// <summary>Hands out the register released last, which is the likeliest to be in cache.</summary>
    private sealed class Registers(int first)
    {
        private readonly Stack<int> free = [];

        public int Count { get; private set; }

        public int Take() => free.TryPop(out int register) ? register : first + Count++;

        public void Release(int register) => free.Push(register);
    }
}
