using System.Runtime.CompilerServices;
using GlrSensitivity.Graphs;
using Sink = GlrSensitivity.Execution.TapeCompiler.Sink;

namespace GlrSensitivity.Execution;

/// <summary>The order in which a tape computes its columns, chosen so that few of them are alive at once.</summary>
internal sealed class Schedule
{
    /// <summary>So many columns of a block fit in the second-level cache, whatever the order.</summary>
    private const int FewColumns = 256;

    /// <summary>A column that this many others read is common to all the terms of a sum, and belongs to none.</summary>
    private const int Common = 12;

    private readonly IReadOnlyList<Sink> sinks;
    private readonly int[] sinkColumns;

    /// <summary>The columns that column k reads are those from starts[k] up to starts[k + 1].</summary>
    private readonly int[] starts;

    private readonly int[] reads;
    private readonly int[] pinned;
    private readonly Stack<(int Column, int Next)> stack = [];

    /// <param name="sinks">What to compute, and where it goes.</param>
    /// <param name="results">Columns that must last to the end.</param>
    /// <param name="hoist">Whether work that is free of the threshold comes first, to be done once for many rows.</param>
    /// <param name="kept">Nodes to load rather than compute.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Schedule(IReadOnlyList<Sink> sinks, Node[] results, bool hoist, IReadOnlyDictionary<Node, int> kept)
    {
        var loaded = new List<Node>();
        bool IsComputed(Node node)
        {
            bool isLoaded = kept.Count > 0 && kept.ContainsKey(node);
            if (isLoaded)
            {
                loaded.Add(node);
            }

            return !isLoaded && IsColumn(node);
        }

        List<Node> computed = Cone.Of([.. sinks.Select(sink => sink.Node), .. results], IsComputed);
        (this.sinks, Columns, Loaded, starts) = (sinks, [.. loaded, .. computed], loaded.Count, new int[loaded.Count + computed.Count + 1]);
        var all = new List<int>(2 * Columns.Length);
        for (int k = 0; k < Columns.Length; k++)
        {
            Columns[k].Place = k;
            foreach (Node argument in k < Loaded ? [] : Columns[k].Arguments)
            {
                if (IsColumn(argument))
                {
                    all.Add(argument.Place);
                }
            }

            starts[k + 1] = all.Count;
        }

        (reads, sinkColumns) = ([.. all], [.. sinks.Select(sink => IsColumn(sink.Node) ? sink.Node.Place : -1)]);
        pinned = [.. results.Where(IsColumn).Select(result => result.Place)];
        (Steps, RowStart) = hoist ? Hoisted() : (Order([.. pinned, .. Enumerable.Range(0, sinks.Count).Select(k => ~k)]), 0);
        bool anyOrder = !hoist && sinks.Count > 1 && sinks.All(sink => sink.Kind is Instruction.Code.Sum or Instruction.Code.Keep);
        if (anyOrder && Columns.Length > FewColumns && MostAlive(Steps) is > FewColumns and var alive && TermByTerm() is var other && MostAlive(other) < alive)
        {
            Steps = other;
        }
    }

    /// <summary>Those that are loaded, then the rest, arguments first. Each knows its <see cref="Node.Place"/> here.</summary>
    public Node[] Columns { get; }

    public int Loaded { get; }

    /// <summary>A column to compute, or the complement of the number of a sink.</summary>
    public List<int> Steps { get; }

    /// <summary>The steps before this are free of the threshold, if they were hoisted.</summary>
    public int RowStart { get; }

    /// <summary>Whether a node needs a register, as constants and variables do not.</summary>
    public static bool IsColumn(Node node) => !node.IsFixed && node.Op != Op.Variable;

    public ReadOnlySpan<int> Reads(int step) => step >= 0
        ? reads.AsSpan(starts[step], starts[step + 1] - starts[step])
        : sinkColumns.AsSpan(~step, sinkColumns[~step] < 0 ? 0 : 1);

    /// <summary>The last step that reads each column; −1 for those that must keep their registers to the end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int[] LastUses(List<int> steps)
    {
        int[] last = new int[Columns.Length];
        for (int k = 0; k < steps.Count; k++)
        {
            foreach (int column in Reads(steps[k]))
            {
                last[column] = k;
            }
        }

        // A column made before the rows and read inside them must last through all of them.
        foreach (int column in steps.Take(RowStart).Where(step => step >= 0 && last[step] >= RowStart).Concat(pinned))
        {
            last[column] = -1;
        }

        return last;
    }

    private (List<int> Steps, int RowStart) Hoisted()
    {
        ILookup<bool, int> byRow = Enumerable.Range(0, sinks.Count).ToLookup(k => sinks[k].Node.Has(Traits.Variable), k => ~k);
        IEnumerable<int> frontier = Enumerable.Range(Loaded, Columns.Length - Loaded).Where(k => Columns[k].Has(Traits.Variable))
            .SelectMany(k => Reads(k).ToArray()).Where(k => !Columns[k].Has(Traits.Variable));
        List<int> steps = Order([.. byRow[false], .. frontier, .. byRow[true]]);
        int rowStart = steps.FindIndex(step => (step < 0 ? sinks[~step].Node : Columns[step]).Has(Traits.Variable));
        return (steps, rowStart < 0 ? steps.Count : rowStart);
    }

    /// <summary>
    /// Several sums and maxima over the same terms share each term's columns. Taking every partial result in the order of the inputs
    /// finishes with one term before it starts the next.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<int> TermByTerm()
    {
        int[] uses = new int[Columns.Length], term = new int[Columns.Length];
        foreach (int column in reads)
        {
            uses[column]++;
        }

        void Inherit(int k)
        {
            foreach (int column in Reads(k))
            {
                term[k] = Math.Max(term[k], uses[column] < Common ? term[column] : 0);
            }
        }

        for (int k = 0; k < Columns.Length; k++)
        {
            term[k] = k >= Loaded && Columns[k].Arguments.Length == 0 ? Columns[k].Index + 1 : 0;
            Inherit(k);
        }

        // A condition on common columns alone, such as a count's, goes with the term that it switches on.
        for (int k = 0; k < Columns.Length; k++)
        {
            if (Columns[k].Op == Op.Select && Reads(k) is [int condition, ..] && term[condition] == 0)
            {
                term[condition] = term[k];
            }
        }

        var drivers = new List<long>();
        for (int k = 0; k < Columns.Length; k++)
        {
            Inherit(k);
            if (term[k] > 0 && Columns[k].Op is Op.Add or Op.Subtract or Op.Max or Op.Min or Op.Select)
            {
                drivers.Add(((long)term[k] << 32) | (uint)k);
            }
        }

        for (int k = 0; k < sinks.Count; k++)
        {
            int of = sinkColumns[k] < 0 ? 0 : term[sinkColumns[k]];
            drivers.Add(((long)(of == 0 ? int.MaxValue : of) << 32) | (uint)~k);
        }

        drivers.Sort();
        return Order([.. drivers.Select(driver => (int)driver), .. pinned]);
    }

    /// <summary>These steps in turn, each after whatever it needs that has not been computed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<int> Order(int[] drivers)
    {
        var steps = new List<int>(Columns.Length + sinks.Count);
        bool[] done = new bool[Columns.Length];
        foreach (int driver in drivers.Where(driver => driver < 0 || !done[driver]))
        {
            for (stack.Push((driver, 0)); stack.TryPop(out (int Step, int Next) top);)
            {
                ReadOnlySpan<int> needed = Reads(top.Step);
                for (; top.Next < needed.Length && done[needed[top.Next]]; top.Next++)
                {
                }

                if (top.Next < needed.Length)
                {
                    stack.Push(top);
                    stack.Push((needed[top.Next], 0));
                    continue;
                }

                steps.Add(top.Step);
                if (top.Step >= 0)
                {
                    done[top.Step] = true;
                }
            }
        }

        return steps;
    }

    /// <summary>The number of columns that are alive at the busiest step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int MostAlive(List<int> steps)
    {
        int[] dying = new int[steps.Count];
        foreach (int last in LastUses(steps))
        {
            dying[last < 0 ? ^1 : last]++;
        }

        (int alive, int most) = (0, 0);
        for (int k = 0; k < steps.Count; k++)
        {
            alive += (steps[k] >= 0 ? 1 : 0) - dying[k];
            most = Math.Max(most, alive);
        }

        return most;
    }
}
