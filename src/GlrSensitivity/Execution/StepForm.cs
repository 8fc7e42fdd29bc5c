using GlrSensitivity.Graphs;
using Code = GlrSensitivity.Execution.Instruction.Code;
using Sink = GlrSensitivity.Execution.TapeCompiler.Sink;

namespace GlrSensitivity.Execution;

/// <summary>
/// Outputs that are sums of 1{key ≤ y} · weight, or of y times that, with keys and weights free of y. One histogram
/// then gives their sums at every threshold, so a whole curve costs little more than a point.
/// </summary>
internal sealed class StepForm
{
    private const int MostTermsAnOutput = 4096;

    private readonly OrderedDictionary<Node, List<Sink>> byKey = [];
    private readonly OrderedDictionary<Part, int> histograms = [];
    private readonly List<(Part Part, Node Weight)> plain = [];

    public IReadOnlyList<Sink> Sinks =>
    [
        .. plain.Select((term, index) => new Sink(Code.Sum, term.Weight, index)),
        .. byKey.SelectMany(pair => pair.Value.Prepend(new Sink(Code.Key, pair.Key, 0))),
    ];

    /// <summary>Null where some output has no such form.</summary>
    public static StepForm? Of(IReadOnlyList<Node> outputs)
    {
        var form = new StepForm();
        return outputs.Index().All(output => form.Add(output.Index, output.Item)) ? form : null;
    }

    /// <summary>
    /// One group's sums, row by row, from its result. <paramref name="edges"/> are the rows, sorted and distinct.
    /// </summary>
    public double[] Sums(double[] result, double[] edges, double[] rows, int outputs)
    {
        double[] sums = new double[rows.Length * outputs];
        double[] running = new double[edges.Length];
        int[] places = Array.ConvertAll(rows, row => Array.BinarySearch(edges, row));
        int bins = edges.Length + 2;
        foreach ((int index, (Part part, _)) in plain.Index())
        {
            Array.Fill(running, result[index]);
            Spread(part);
        }

        foreach ((Part part, int index) in histograms)
        {
            ReadOnlySpan<double> histogram = result.AsSpan(plain.Count + (index * bins), bins);
            double sum = histogram[^1] == 0 ? 0 : double.NaN;
            for (int k = 0; k < edges.Length; k++)
            {
                sum += histogram[part.Above ? edges.Length - k : k];
                running[part.Above ? ^(k + 1) : k] = sum;
            }

            Spread(part);
        }

        return sums;

        void Spread(Part part)
        {
            for (int row = 0; row < rows.Length; row++)
            {
                sums[(row * outputs) + part.Output] += running[places[row]] * (part.TimesY ? rows[row] : 1);
            }
        }
    }

    private bool Add(int output, Node root)
    {
        var pending = new Stack<Term>([new Term(root, root.Graph.One, Key: null, Above: false)]);
        for (int steps = 0; pending.TryPop(out Term term); steps++)
        {
            if (steps > MostTermsAnOutput)
            {
                return false;
            }

            if (term.Node.Op == Op.Variable)
            {
                Record(new Part(output, term.Above, TimesY: true), term.Key, term.Factor);
            }
            else if (!term.Node.Has(Traits.Variable))
            {
                Record(new Part(output, term.Above, TimesY: false), term.Key, Algebra.Times(term.Factor, term.Node));
            }
            else if (!TrySplit(term, pending))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Pushes the terms that a sum, a multiple or a step in y consists of.</summary>
    private static bool TrySplit(Term term, Stack<Term> pending)
    {
        (Node node, Node factor, _, _) = term;
        switch (node.Op)
        {
            case Op.Add or Op.Subtract or Op.Negate:
                pending.Push(term with { Node = node.Arguments[^1], Factor = node.Op == Op.Add ? factor : -factor });
                pending.Push(term with { Node = node.Op == Op.Negate ? node.Graph.Zero : node.A });
                return true;
            case Op.Multiply or Op.Times when !node.A.Has(Traits.Variable):
                pending.Push(term with { Node = node.B, Factor = Algebra.Times(factor, node.A) });
                return true;
            case Op.Multiply or Op.Times when !node.B.Has(Traits.Variable):
                pending.Push(term with { Node = node.A, Factor = Algebra.Times(factor, node.B) });
                return true;
            case Op.Select when term.Key is null && IsStepInY(node.A):
                pending.Push(new Term(node.B, factor, Key: node.A.B, Above: true));
                pending.Push(new Term(node.C, factor, Key: node.A.B, Above: false));
                return true;
            default:
                return false;
        }
    }

    /// <summary>Whether a condition is y &lt; key, with a key free of y.</summary>
    private static bool IsStepInY(Node condition) =>
        condition is { Op: Op.Less or Op.Seam, A.Op: Op.Variable } && !condition.B.Has(Traits.Variable);

    private void Record(Part part, Node? key, Node weight)
    {
        if (weight.Is(0))
        {
            return;
        }

        if (key is null)
        {
            plain.Add((part, weight));
            return;
        }

        histograms.TryAdd(part, histograms.Count);
        byKey.TryAdd(key, []);
        byKey[key].Add(new Sink(Code.Scatter, weight, histograms[part]));
    }

    /// <summary>Factor · Node, where the key is above y or else at most y. With no key it always counts.</summary>
    private readonly record struct Term(Node Node, Node Factor, Node? Key, bool Above);

    private readonly record struct Part(int Output, bool Above, bool TimesY);
}
