using GlrSensitivity.Execution;
using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Estimation;

/// <summary>The means of some expressions at some thresholds, with their deviations.</summary>
internal sealed class Means(Means.Query query, Layout layout, double[][] sums)
{
    private const int MostWatchedParameters = 32;

    /// <summary>A bias of second order grows fourfold with twice the step, so it is a third of the change.</summary>
    public const double BiasShare = 1.0 / 3;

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
            return new LinearizedEstimate(mean, deviations, new(Grain: query.IsGrainy(node) ? Math.CopySign(Grain(row, node), mean) : 0));
        }
    }

    /// <summary>A main term to watch, then the size of the gradient, which may rest on rarer samples than the value does.</summary>
    public static Node[] Watched(TracedModel model, Formulas formulas, Node main)
    {
        IEnumerable<Node> sizes = model.Theta.Select((theta, k) =>
            (theta.Value == 0 ? 1 : Math.Abs(theta.Value)) * Algebra.Abs(formulas.Derivatives[k + 1]));
        return model.Theta.Length > MostWatchedParameters ? [main] : [main, Algebra.Sum(model.Graph, sizes)];
    }

    /// <summary>Whether a formula jumps as the point moves.</summary>
    public static bool HasSteps(params IEnumerable<Node> roots) =>
        Cone.Random(roots).Exists(node => node.Rules.Continuity.Jumps || node.Op is Op.Seam or Op.Turn);

    public LinearizedEstimate Value(int row, Formulas formulas) => WithBias(formulas, some => this[row, some.Value]);

    /// <summary>A target's derivative in the threshold (k = 0) or a parameter, less its control.</summary>
    public LinearizedEstimate Derivative(int row, Formulas formulas, int k) => WithBias(formulas, some => some.Controls[k].Is(0)
        ? this[row, some.Derivatives[k]]
        : this[row, some.Derivatives[k]] - (this[row, some.Value] * this[row, some.Controls[k]]));

    /// <inheritdoc cref="Outcome.Peak"/>
    public double Peak(int row)
    {
        double largest = 0;
        foreach ((int k, Node watched) in query.Watched.Index())
        {
            (double second, double fourth) = Powers(row, watched);
            if (second == 0 && k == 0)
            {
                return double.PositiveInfinity;
            }

            double peak = fourth / second / second;
            largest = double.IsFinite(peak) ? Math.Max(largest, peak) : largest;
        }

        return largest;
    }

    private static LinearizedEstimate WithBias(Formulas formulas, Func<Formulas, LinearizedEstimate> estimate)
    {
        LinearizedEstimate fine = estimate(formulas);
        return formulas.Coarser is null ? fine : fine.With(new(Bias: BiasShare * (estimate(formulas.Coarser).Value - fine.Value)));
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

        /// <param name="nodes">The expressions.</param>
        /// <param name="watched">The expressions whose <see cref="Peak"/> is wanted.</param>
        /// <param name="mayAgree">
        /// Whether the points are scrambles without <see cref="Dither"/>. In few dimensions they may all agree on a wrong
        /// count, so the error of a mean with steps is then never put below its grain.
        /// </param>
        public Query(IEnumerable<Node> nodes, Node[]? watched = null, bool mayAgree = false)
        {
            Add(nodes);
            checkedOutputs = places.Count;
            Watched = Array.FindAll(watched ?? [], node => node.Has(Traits.Random));
            if (mayAgree && Cone.Coordinates(places.Keys).Length <= MostGrainyInputs)
            {
                grainy = [.. places.Keys.Where(node => HasSteps(node))];
            }

            Powers = grainy.Union(Watched)
                .ToDictionary(node => node, node => (Algebra.Square(node), Algebra.Square(Algebra.Square(node))));
            Add(Powers.Values.SelectMany(powers => new[] { powers.Second, powers.Fourth }));
            Outputs = [.. places.Keys];
        }

        public Node[] Outputs { get; }

        public Node[] Watched { get; }

        public Dictionary<Node, (Node Second, Node Fourth)> Powers { get; }

        public bool IsGrainy(Node node) => grainy.Contains(node);

        public int Place(int row, Node node) => (row * Outputs.Length) + places[node];

        /// <param name="sample">The points.</param>
        /// <param name="rows">The thresholds.</param>
        /// <param name="notFinite">The error for a sum that is not finite at a threshold.</param>
        public Means Run(Sample sample, double[] rows, Func<double, Exception> notFinite)
        {
            double[][] sums = Outputs.Length == 0 ? [] : sample.Sum(Outputs, rows);
            foreach (double[] group in sums)
            {
                for (int at = 0; at < group.Length; at++)
                {
                    if (!double.IsFinite(group[at]) && at % Outputs.Length < checkedOutputs)
                    {
                        throw notFinite(rows[at / Outputs.Length]);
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
