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

    /// <summary>One group's sums, row by row, from its result. <paramref name="edges"/> are the rows, sorted and distinct.</summary>
    public double[] Sums(double[] result, double[] edges, double[] rows, int outputs)
    {
        double[] sums = new double[rows.Length * outputs], running = new double[edges.Length];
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
                running[part.Above ? ^(k + 1) : k] = sum += histogram[part.Above ? edges.Length - k : k];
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
        var pending = new Stack<(Node Node, Node Factor, Node? Key, bool Above)>([(root, root.Graph.One, null, false)]);
        for (int steps = 0; pending.TryPop(out (Node Node, Node Factor, Node? Key, bool Above) term); steps++)
        {
            (Node node, Node factor, Node? key, bool above) = term;
            if (steps > MostTermsAnOutput)
            {
                return false;
            }

            if (!node.Has(Traits.Variable) || node.Op == Op.Variable)
            {
                Record(new Part(output, above, node.Op == Op.Variable), key, node.Op == Op.Variable ? factor : Algebra.Times(factor, node));
            }
            else if (node.Op is Op.Add or Op.Subtract or Op.Negate)
            {
                pending.Push(term with { Node = node.Arguments[^1], Factor = node.Op == Op.Add ? factor : -factor });
                pending.Push(term with { Node = node.Op == Op.Negate ? node.Graph.Zero : node.A });
            }
            else if (node.Op is Op.Multiply or Op.Times && Array.FindIndex(node.Arguments, argument => !argument.Has(Traits.Variable)) is int free and >= 0)
            {
                pending.Push(term with { Node = node.Arguments[1 - free], Factor = Algebra.Times(factor, node.Arguments[free]) });
            }
            else if (node.Op == Op.Select && key is null && node.A is { Op: Op.Less or Op.Seam, A.Op: Op.Variable } test && !test.B.Has(Traits.Variable))
            {
                pending.Push((node.B, factor, test.B, true));
                pending.Push((node.C, factor, test.B, false));
            }
            else
            {
                return false;
            }
        }

        return true;
    }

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

    private readonly record struct Part(int Output, bool Above, bool TimesY);
}
