namespace GlrSensitivity.Graphs;

/// <summary>Creates nodes, simplifying them and sharing equal ones. Not thread-safe.</summary>
internal sealed class Graph
{
    private const int Capacity = 12_000_000;

    /// <summary>Shared nodes cost nothing to make again, so a search is also limited in the nodes that it walks over.</summary>
    private const int StepsForEachNode = 50;

    // A node with its entry among the shared ones, and an argument with its coefficient.
    private const int NodeBytes = 160;
    private const int ArgumentBytes = 16;

    private readonly Dictionary<Key, Node> shared = [];
    private readonly Dictionary<long, Node> constants = [];
    private int limit = Capacity;
    private long steps;
    private long mostSteps = long.MaxValue;
    private int visit;

    /// <summary>The nodes made within <see cref="Briefly"/>.</summary>
    private List<Node>? passing;

    public Graph() => (Zero, One) = (Constant(0), Constant(1));

    public int Count { get; private set; }

    /// <summary>Stops every transformation, as each makes nodes or walks over them.</summary>
    public CancellationToken Cancellation { get; set; }

    /// <summary>About how much memory the nodes take.</summary>
    public long Bytes { get; private set; }

    /// <summary>Past this size the whole call ends: a mere refusal would let the memory at hand choose the method.</summary>
    public long MostBytes { get; set; } = long.MaxValue;

    /// <summary>The nodes made so far, with the walks over them counted in the same unit.</summary>
    public long Work => Count + (steps / StepsForEachNode);

    /// <summary>Zero, which is also the false condition.</summary>
    public Node Zero { get; }

    /// <summary>One, which is also the true condition.</summary>
    public Node One { get; }

    /// <summary>The coordinates and data columns, by index.</summary>
    public List<Node> Sources { get; } = [];

    public Node Constant(double value)
    {
        long bits = BitConverter.DoubleToInt64Bits(value + 0.0);
        if (!constants.TryGetValue(bits, out Node? node))
        {
            node = Create(Op.Constant, [], 0, null, value + 0.0);
            constants[bits] = node;
        }

        return node;
    }

    public Node NewParameter(double value) => Create(Op.Parameter, [], 0, null, value);

    public Node NewVariable() => Create(Op.Variable, [], 0, null, 0);

    public Node NewCoordinate() => NewSource(Op.Coordinate);

    public Node NewData() => NewSource(Op.Data);

    public Node Make(Op op, params Node[] arguments) => Make(op, arguments, 0, null);

    public Node Make(Op op, Node[] arguments, int index, object? payload)
    {
        Cancellation.ThrowIfCancellationRequested();
        if (op is not (Op.Root or Op.Turn) && Array.TrueForAll(arguments, static argument => argument.IsConstant))
        {
            return Constant(Primitives.Evaluate(op, index, payload, arguments));
        }

        if (Simplifier.Apply(op, arguments) is { } simpler)
        {
            return simpler;
        }

        if (op is Op.Add or Op.Multiply or Op.Times or Op.And && arguments[0].Id > arguments[1].Id)
        {
            arguments = [arguments[1], arguments[0]];
        }

        var key = new Key(op, arguments, index, payload);
        if (!shared.TryGetValue(key, out Node? node))
        {
            node = Create(op, arguments, index, payload, 0);
            shared[key] = node;
        }

        return node;
    }

    /// <summary>Runs a transformation, refusing it if it adds over <paramref name="nodes"/> nodes or works too long.</summary>
    public T Within<T>(long nodes, Func<T> transformation)
    {
        (int, long) before = (limit, mostSteps);
        limit = (int)Math.Min(limit, Count + nodes);
        mostSteps = Math.Min(mostSteps, steps + (StepsForEachNode * nodes));
        try
        {
            return transformation();
        }
        finally
        {
            (limit, mostSteps) = before;
        }
    }

    /// <summary>Runs a computation, and then forgets the nodes that it made. None of them may be used again.</summary>
    public T Briefly<T>(Func<T> computation)
    {
        (List<Node>? outer, long bytes) = (passing, Bytes);
        passing = [];
        try
        {
            return computation();
        }
        finally
        {
            foreach (Node node in passing)
            {
                _ = node.IsConstant
                    ? constants.Remove(BitConverter.DoubleToInt64Bits(node.Value))
                    : shared.Remove(new(node.Op, node.Arguments, node.Index, node.Payload));
            }

            (Count, Bytes, passing) = (Count - passing.Count, bytes, outer);
        }
    }

    /// <summary>Counts the work of a walk.</summary>
    public void Spend(int count)
    {
        Cancellation.ThrowIfCancellationRequested();
        steps += count;
        if (steps > mostSteps)
        {
            throw TooLarge();
        }
    }

    public int NextVisit() => ++visit;

    public static RefusalException TooLarge() => new("its formula would be too large") { IsAboutSize = true };

    private Node NewSource(Op op)
    {
        Sources.Add(Create(op, [], Sources.Count, null, 0));
        return Sources[^1];
    }

    private Node Create(Op op, Node[] arguments, int index, object? payload, double value)
    {
        if (Count >= limit)
        {
            throw TooLarge();
        }

        Cancellation.ThrowIfCancellationRequested();
        Bytes += NodeBytes + ((long)ArgumentBytes * arguments.Length);
        if (Bytes > MostBytes)
        {
            throw new InsufficientMemoryException($"The formulas of this estimate need more than {MostBytes >> 20} MiB");
        }

        var node = new Node(this, op, arguments, index, payload, value);
        Count++;
        passing?.Add(node);
        return node;
    }

    private readonly record struct Key(Op Op, Node[] Arguments, int Index, object? Payload)
    {
        public bool Equals(Key other)
        {
            bool same = Op == other.Op && Index == other.Index && Payload == other.Payload
                && Arguments.Length == other.Arguments.Length;
            for (int i = 0; same && i < Arguments.Length; i++)
            {
                same = Arguments[i] == other.Arguments[i];
            }

            return same;
        }

        public override int GetHashCode()
        {
            int hash = (int)Op + (Index << 8) + (Payload?.GetHashCode() ?? 0);
            foreach (Node argument in Arguments)
            {
                hash = (hash * 1_000_003) + argument.Id;
            }

            return hash;
        }
    }
}
