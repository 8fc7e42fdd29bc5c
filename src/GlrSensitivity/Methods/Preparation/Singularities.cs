using GlrSensitivity.Graphs;

namespace GlrSensitivity.Methods;

/// <summary>
/// How formulas behave where an input's range ends, found by moving it toward that end. A conditional density that goes
/// as t^p at a distance t has infinite variance for p below −1/2, and its derivative has for p below 1/2.
/// </summary>
internal static class Singularities
{
    private const int MostEdges = 16;
    private const int Probes = 64;
    private const int WideProbes = 2048;

    // The critical powers ±1/2, each with a margin for the error in a measured one.
    private const double DensityPower = -0.51;
    private const double SlopePower = 0.49;
    private const double WeightPower = -0.49;

    /// <summary>Whether samples reach an edge where the density has infinite variance, at one of these thresholds.</summary>
    public static bool InDensity(Derivation derivation, Node density, Func<double[]> thresholds)
    {
        Edge[] edges = Edges(density);
        return edges.Length > 0 && thresholds().Distinct().Any(y => ReachesSteepEdge(derivation, density, edges, y));
    }

    /// <summary>Whether the density has a pole, a jump that no comparison shows, or a slope of infinite variance.</summary>
    public static bool InSlope(Derivation derivation, Node density)
    {
        Edge[] edges = Edges(density);
        double[] levels = [0.1, 0.5, 0.9];
        bool IsRough(double y) => Powers(derivation, density, edges, y).Any(power => power < SlopePower);
        return edges.Length > 0 && levels.Any(level => IsRough(derivation.Survey.Quantile(level)));
    }

    /// <summary>A coordinate u at one end of which the weight's square grows as fast as 1 / u: infinite variance.</summary>
    public static Node? InWeight(Derivation derivation, Node weight)
    {
        Edge[] ends = [.. Cone.Coordinates(weight).Where(u => u.Op == Op.Coordinate).Take(MostEdges)
            .SelectMany(u => new Edge[] { new(u, 0, 1e-20, 1e-40, null), new(u, 1, 1 - 1e-7, 1 - 1e-14, null) })];
        double[] powers = ends.Length == 0 ? [] : Powers(derivation, weight, ends, derivation.TypicalThreshold([weight]));
        return ends.Where((_, k) => powers[k] < WeightPower).Select(end => end.Node).FirstOrDefault();
    }

    private static bool ReachesSteepEdge(Derivation derivation, Node density, Edge[] edges, double y)
    {
        double[] powers = Powers(derivation, density, edges, y);
        Edge[] steep = [.. edges.Where((_, k) => powers[k] < DensityPower)];
        if (steep.Length == 0)
        {
            return false;
        }

        double[][] values = derivation.Probe.Evaluate(Array.ConvertAll(steep, edge => edge.Node), WideProbes, y);
        return steep.Where((edge, k) => values[k].Any(edge.IsBeyond) && !values[k].All(edge.IsBeyond)).Any();
    }

    /// <summary>The edges that lie elsewhere in each sample, and so are crossed as the threshold moves.</summary>
    private static Edge[] Edges(Node density) =>
    [
        .. Cone.Of(density, static node => node.Has(Traits.Slides) && node.Has(Traits.Varies))
            .SelectMany(EdgesOf).Where(edge => edge.Node.Has(Traits.Slides)).Distinct().Take(MostEdges),
    ];

    private static Edge[] EdgesOf(Node node) => node.Op switch
    {
        Op.LogClamped or Op.Pow => [new(node.A, 0, 1e-100, 1e-200, -1)],
        Op.Root =>
        [
            new(node, -Slice.Reach, -6, -8, double.NegativeInfinity),
            new(node, Slice.Reach, 6, 8, double.PositiveInfinity),
        ],
        _ when Law.OfQuantile(node) is not null =>
        [
            new(node.A, 0, 1e-100, 1e-200, -1),
            new(node.A, 1, 1 - 1e-7, 1 - 1e-14, 2),
        ],
        _ => [],
    };

    /// <summary>The p at each edge: +∞ or NaN where nothing is left there.</summary>
    private static double[] Powers(Derivation derivation, Node formula, Edge[] edges, double y)
    {
        Graph graph = derivation.Graph;
        Node At(Edge edge, double? value) => value is null ? graph.Zero : formula.Replace(edge.Node, graph.Constant(value.Value));
        Node[] Approach(Edge edge) => [At(edge, edge.Near), At(edge, edge.Nearer), At(edge, edge.Outside)];
        Node[] moved = [.. edges.SelectMany(Approach)];
        return [.. derivation.Probe.Evaluate(moved, Probes, y).Chunk(3).Zip(edges, (values, edge) =>
        {
            // Terms that the edge does not touch are the same outside it.
            double Size(double[] inside) => inside
                .Zip(values[2], (value, outside) => Math.Abs(value - (double.IsFinite(outside) ? outside : 0)))
                .Where(double.IsFinite).Sum();
            return edge.Power(Math.Log(Size(values[0]) / Size(values[1])));
        })];
    }

    /// <summary>A node, the value at which its range ends, two values on the way there, and one past it.</summary>
    private readonly record struct Edge(Node Node, double End, double Near, double Nearer, double? Outside)
    {
        public bool IsBeyond(double value) => End > Near ? value >= End : value <= End;

        /// <summary>The power of the distance, given the log of the formula's size at Near over that at Nearer.</summary>
        public double Power(double logRatio)
        {
            if (Node.Op != Op.Root)
            {
                return logRatio / Math.Log((Near - End) / (Nearer - End));
            }

            // A root is a normal score. The probability beyond it goes as t^(p + 1), so this is p / (p + 1).
            static double Beyond(double z) => Primitives.Evaluate(Op.NormalCdf, -Math.Abs(z));
            double share = logRatio / Math.Log(Beyond(Near) / Beyond(Nearer));
            return share >= 1 ? double.PositiveInfinity : share / (1 - share);
        }
    }
}
