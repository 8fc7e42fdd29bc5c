using GlrSensitivity.Execution;
using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Estimation;

/// <summary>The means of some expressions at some thresholds, with their deviations.</summary>
internal sealed class Means(Means.Query query, Layout layout, double[][] sums)
{
    private const int MostWatchedParameters = 32;

    private readonly Dictionary<(int Row, Node Node), double> grains = [];

    public LinearizedEstimate this[int row, Node node]
    {
        get
        {
            if (node.IsFixed)
            {
                return node.Value;
            }

            int at = query.Place(row, node);
            double mean = Total(at) / layout.Total;
            double[]? deviations = node.Has(Traits.Random) ? Deviations(at, mean) : null;
            double floor = query.IsGrainy(node) ? Grain(row, node) : grains.GetValueOrDefault((row, node));
            return new LinearizedEstimate(mean, deviations, floor);
        }
    }

    /// <summary>A main witness, then the size of the gradient, which may rest on rarer samples than the value does.</summary>
    public static Node[] Witnesses(TracedModel model, Formulas formulas, Node main)
    {
        IEnumerable<Node> sizes = model.Theta.Select((theta, k) =>
            (theta.Value == 0 ? 1 : Math.Abs(theta.Value)) * Algebra.Abs(formulas.Derivatives[k + 1]));
        return model.Theta.Length > MostWatchedParameters ? [main] : [main, Algebra.Sum(model.Graph, sizes)];
    }

    /// <summary>A target's derivative in the threshold (k = 0) or a parameter, less its control.</summary>
    public LinearizedEstimate Derivative(int row, Formulas formulas, int k) => formulas.Controls[k].Is(0)
        ? this[row, formulas.Derivatives[k]]
        : this[row, formulas.Derivatives[k]] - (this[row, formulas.Value] * this[row, formulas.Controls[k]]);

    /// <inheritdoc cref="Outcome.Peak"/>
    public double Peak(int row)
    {
        double largest = 0;
        foreach ((int k, Node witness) in query.Witnesses.Index())
        {
            (double second, double fourth) = Powers(row, witness);
            if (second == 0 && k == 0)
            {
                return double.PositiveInfinity;
            }

            double peak = fourth / second / second;
            largest = double.IsFinite(peak) ? Math.Max(largest, peak) : largest;
        }

        return largest;
    }

    private double[] Deviations(int at, double mean)
    {
        if (sums.Length == 1)
        {
            return [double.NaN];
        }

        double[] deviations = new double[sums.Length];
        for (int g = 0; g < sums.Length; g++)
        {
            deviations[g] = (sums[g][at] - (layout.Count(g) * mean)) * sums.Length / layout.Total;
        }

        return deviations;
    }

    /// <summary>What one large sample adds to a mean.</summary>
    private double Grain(int row, Node node)
    {
        (double second, double fourth) = Powers(row, node);
        double grain = Math.Sqrt(fourth / second) / layout.Total;
        return double.IsFinite(grain) ? grain : 0;
    }

    private (double Second, double Fourth) Powers(int row, Node node) =>
        (Total(query.Place(row, query.Powers[node].Second)), Total(query.Place(row, query.Powers[node].Fourth)));

    private bool AllAgree(int row, Node node)
    {
        int at = query.Place(row, node);
        double first = sums[0][at];
        return first != 0 && Array.TrueForAll(sums, group => Math.Abs(group[at] - first) <= 1e-13 * Math.Abs(first));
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
        private const int MostGrainyInputs = 4;

        private readonly OrderedDictionary<Node, int> places = [];
        private readonly HashSet<Node> grainy = [];
        private readonly int checkedOutputs;
        private readonly bool watchesAgreement;

        /// <param name="nodes">The expressions.</param>
        /// <param name="witnesses">The expressions whose <see cref="Peak"/> is wanted.</param>
        /// <param name="errorsOn">The sample, if the error bars will be published.</param>
        public Query(IEnumerable<Node> nodes, Node[]? witnesses = null, Sample? errorsOn = null)
        {
            Add(nodes);
            checkedOutputs = places.Count;
            Witnesses = Array.FindAll(witnesses ?? [], witness => witness.Has(Traits.Random));
            if (errorsOn is { Points.IsIndependent: false, Layout.Groups: > 1 })
            {
                int inputs = Cone.Coordinates(places.Keys).Length;
                watchesAgreement = inputs > MostGrainyInputs;
                if (!watchesAgreement)
                {
                    grainy = [.. places.Keys.Where(node => (inputs == 1 && node.Has(Traits.Random)) || HasSteps(node))];
                }
            }

            Powers = grainy.Union(Witnesses)
                .ToDictionary(node => node, node => (Algebra.Square(node), Algebra.Square(Algebra.Square(node))));
            Add(Powers.Values.SelectMany(powers => new[] { powers.Second, powers.Fourth }));
            Outputs = [.. places.Keys];
        }

        public Node[] Outputs { get; }

        public Node[] Witnesses { get; }

        public Dictionary<Node, (Node Second, Node Fourth)> Powers { get; }

        /// <summary>
        /// In few dimensions, every scramble may put the same number of points on each side of a step, and agree on a
        /// wrong sum; in one, the outermost point decides. So the error of such a mean is never put below its grain.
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

            var means = new Means(this, sample.Layout, sums);
            if (watchesAgreement)
            {
                AddGrains(means, model, sample, rows);
            }

            return means;
        }

        private static bool HasSteps(Node root) =>
            Cone.Random(root).Exists(node => node.Rules.Continuity.Jumps || node.Op is Op.Seam or Op.Turn);

        /// <summary>
        /// In many dimensions too, one input may decide a sum. Where every scramble agrees, its grain is found afterwards.
        /// </summary>
        private void AddGrains(Means means, TracedModel model, Sample sample, double[] rows)
        {
            (int Row, Node Node)[] agreed = [.. Outputs.Take(checkedOutputs)
                .Where(node => node.Has(Traits.Random))
                .SelectMany(_ => Enumerable.Range(0, rows.Length), (node, row) => (Row: row, Node: node))
                .Where(cell => means.AllAgree(cell.Row, cell.Node))];
            Node[] nodes = [.. agreed.Select(cell => cell.Node).Distinct().Where(HasSteps)];
            if (nodes.Length == 0)
            {
                return;
            }

            int[] some = [.. agreed.Select(cell => cell.Row).Distinct()];
            Means powers = new Query([], nodes).Run(model, sample, rows.Pick(some));
            foreach ((int row, Node node) in agreed.Where(cell => nodes.Contains(cell.Node)))
            {
                means.grains[(row, node)] = powers.Grain(Array.IndexOf(some, row), node);
            }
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
