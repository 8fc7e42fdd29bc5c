using GlrSensitivity.Execution;
using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Estimation;

/// <summary>The means of some expressions at some thresholds, with their deviations.</summary>
internal sealed class Means
{
    private const int MostWatchedParameters = 32;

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

            double grain = query.Powers.TryGetValue(node, out (Node Second, Node Fourth) powers) && query.IsGrainy(node)
                ? Math.Sqrt(Total(query.Place(row, powers.Fourth)) / Total(query.Place(row, powers.Second))) / layout.Total
                : 0;
            return new Noisy(mean, deviations, double.IsFinite(grain) ? grain : 0);
        }
    }

    /// <summary>A target's derivative in the threshold (k = 0) or a parameter, less its control.</summary>
    public Noisy Derivative(int row, Formulas formulas, int k) => formulas.Controls[k].Is(0)
        ? this[row, formulas.Derivatives[k]]
        : this[row, formulas.Derivatives[k]] - (this[row, formulas.Value] * this[row, formulas.Controls[k]]);

    /// <inheritdoc cref="Outcome.Peak"/>
    public double Peak(int row) => query.Witnesses.Select((witness, k) =>
    {
        (Node squares, Node fourths) = query.Powers[witness];
        double second = Total(query.Place(row, squares)), peak = Total(query.Place(row, fourths)) / second / second;
        return second == 0 && k == 0 ? double.PositiveInfinity : double.IsFinite(peak) ? peak : 0;
    }).DefaultIfEmpty(0).Max();

    /// <summary>A main witness, then the size of the gradient, which may rest on rarer samples than the value does.</summary>
    public static Node[] Witnesses(TracedModel model, Formulas formulas, Node main) => model.Theta.Length > MostWatchedParameters ? [main] :
        [main, Algebra.Sum(model.Graph, model.Theta.Select((theta, k) => (theta.Value == 0 ? 1 : Math.Abs(theta.Value)) * Algebra.Abs(formulas.Derivatives[k + 1])))];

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
        private const int MostGrainyInputs = 4;

        private readonly OrderedDictionary<Node, int> places = [];
        private readonly HashSet<Node> grainy;
        private readonly int checkedOutputs;

        /// <param name="nodes">The expressions.</param>
        /// <param name="witnesses">The expressions whose <see cref="Peak"/> is wanted.</param>
        /// <param name="errorsOn">The sample, if the error bars will be published.</param>
        public Query(IEnumerable<Node> nodes, Node[]? witnesses = null, Sample? errorsOn = null)
        {
            Add(nodes);
            checkedOutputs = places.Count;
            Witnesses = Array.FindAll(witnesses ?? [], witness => witness.Has(Traits.Random));
            int inputs = errorsOn is { Points.IsIndependent: false, Layout.Groups: > 1 } ? Cone.Coordinates(places.Keys).Length : int.MaxValue;
            grainy = inputs <= MostGrainyInputs ? [.. places.Keys.Where(node => (inputs == 1 && node.Has(Traits.Random)) || HasSteps(node))] : [];
            Powers = grainy.Union(Witnesses).ToDictionary(node => node, node => (Algebra.Square(node), Algebra.Square(Algebra.Square(node))));
            Add(Powers.Values.SelectMany(powers => new[] { powers.Second, powers.Fourth }));
            Outputs = [.. places.Keys];
        }

        public Node[] Outputs { get; }

        public Node[] Witnesses { get; }

        public Dictionary<Node, (Node Second, Node Fourth)> Powers { get; }

        /// <summary>
        /// In few dimensions, every scramble may put the same number of points on each side of a step, and agree on a
        /// wrong sum; in one, the outermost point decides. So the error of such a mean is never put below what one large sample adds to it.
        /// </summary>
        public bool IsGrainy(Node node) => grainy.Contains(node);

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

        private static bool HasSteps(Node root) => Cone.Random(root).Exists(node => node.Op is Op.Less or Op.Seam or Op.PoissonQuantile or Op.Turn);

        private void Add(IEnumerable<Node> nodes)
        {
            foreach (Node node in nodes.Where(node => !node.IsFixed || !double.IsFinite(node.Value)))
            {
                places.TryAdd(node, places.Count);
            }
        }
    }
}
