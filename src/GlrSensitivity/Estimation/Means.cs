using GlrSensitivity.Execution;
using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Estimation;

/// <summary>The means of some expressions at some thresholds, with their deviations.</summary>
internal sealed class Means
{
    private readonly Query query;
    private readonly Layout layout;
    private readonly double[][] sums;

    private Means(Query query, Layout layout, double[][] sums) => (this.query, this.layout, this.sums) = (query, layout, sums);

    public Noisy this[int row, Node node]
    {
        get
        {
            if (node.IsFixed)
            {
                return node.Value;
            }

            int at = query.Place(row, node);
            double mean = Total(at) / layout.Total;
            double[]? deviations = !node.Has(Traits.Random) ? null : sums.Length == 1 ? [double.NaN] : new double[sums.Length];
            for (int g = 0; deviations?.Length > 1 && g < sums.Length; g++)
            {
                deviations[g] = (sums[g][at] - (layout.Count(g) * mean)) * sums.Length / layout.Total;
            }

            return new Noisy(mean, deviations);
        }
    }

    /// <summary>A target's derivative in the threshold (k = 0) or a parameter, less its control.</summary>
    public Noisy Derivative(int row, Formulas formulas, int k) => formulas.Controls[k].Is(0)
        ? this[row, formulas.Derivatives[k]]
        : this[row, formulas.Derivatives[k]] - (this[row, formulas.Value] * this[row, formulas.Controls[k]]);

    /// <inheritdoc cref="Outcome.Peak"/>
    public double Peak(int row)
    {
        if (query.Squares is not { } squares)
        {
            return 0;
        }

        double second = Total(query.Place(row, squares)), peak = Total(query.Place(row, Algebra.Square(squares))) / second / second;
        return second == 0 ? double.PositiveInfinity : double.IsFinite(peak) ? peak : 0;
    }

    private double Total(int at)
    {
        double total = 0;
        foreach (double[] group in sums)
        {
            total += group[at];
        }

        return total;
    }

    /// <summary>What to average. Running one again reuses its tape.</summary>
    public sealed class Query
    {
        private readonly OrderedDictionary<Node, int> places = [];
        private readonly int checkedOutputs;

        public Query(IEnumerable<Node> nodes, Node? witness = null)
        {
            Add(nodes);
            checkedOutputs = places.Count;
            Squares = witness?.Has(Traits.Random) == true ? Algebra.Square(witness) : null;
            Add(Squares is null ? [] : [Squares, Algebra.Square(Squares)]);
            Outputs = [.. places.Keys];
        }

        public Node[] Outputs { get; }

        public Node? Squares { get; }

        public int Place(int row, Node node) => (row * Outputs.Length) + places[node];

        public Means Run(TracedModel model, Sample sample, double[] rows)
        {
            double[][] sums = Outputs.Length == 0 ? [] : sample.Sum(Outputs, rows);
            foreach (double[] group in sums)
            {
                for (int at = 0; at < group.Length; at++)
                {
                    if (!double.IsFinite(group[at]) && at % Outputs.Length < checkedOutputs)
                    {
                        throw Diagnosis.NotFinite(model, sample, rows[at / Outputs.Length]);
                    }
                }
            }

            return new Means(this, sample.Layout, sums);
        }

        private void Add(IEnumerable<Node> nodes)
        {
            foreach (Node node in nodes.Where(node => !node.IsFixed || !double.IsFinite(node.Value)))
            {
                places.TryAdd(node, places.Count);
            }
        }
    }
}
