using GlrSensitivity.Execution;
using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Estimation;

/// <summary>The model at its parameters, as a function of its inputs' normal scores, in a graph of its own.</summary>
internal sealed class ScoreSpace
{
    /// <summary>The search's random streams start here, clear of the main run's, the pilot's and the witness's.</summary>
    private const int FirstStream = 1 << 29;

    private const double HighCount = 3.5;
    private const int MostCounts = 4;
    private const int MostRoutes = 1 << 10;

    private readonly TracedModel model;
    private readonly Engine engine;
    private readonly long seed;
    private readonly Dictionary<Node, Node> leaves = [];
    private readonly Dictionary<Node, Node> atScores = [];
    private readonly Dictionary<Node, int> positions;
    private int streams;

    public ScoreSpace(TracedModel model, Engine engine, long seed)
    {
        (this.model, this.engine, this.seed) = (model, engine, seed);
        (Graph.Cancellation, Graph.MostBytes) = (model.Graph.Cancellation, model.Graph.MostBytes);
        Coordinates = Cone.Coordinates(model.Y);
        positions = Coordinates.Index().ToDictionary(pair => pair.Item, pair => pair.Index);
        Scores = Array.ConvertAll(Coordinates, _ => Graph.NewData());
        (Route, Outer, Side) = (Graph.NewData(), Graph.NewData(), Graph.NewData());
        Threshold = Graph.NewVariable();
        Array.ForEach(model.Theta, theta => leaves[theta] = Graph.Constant(theta.Value));
        foreach ((Node u, Node z) in Coordinates.Zip(Scores))
        {
            leaves[u] = Graph.NewCoordinate();
            Methods.Coordinates.SetScore(atScores, leaves[u], z, farUp: true);
        }

        Output = Copy([model.Y])[0];
    }

    public Graph Graph { get; } = new();

    /// <summary>The model's own coordinates, in the order of the scores.</summary>
    public Node[] Coordinates { get; }

    public Node[] Scores { get; }

    /// <summary>One more column beside the scores, which says which of several functions a point is evaluated in.</summary>
    public Node Route { get; }

    /// <summary>Another such column, for the branch that the route lies within. See <see cref="Within"/>.</summary>
    public Node Outer { get; }

    /// <summary>And another, for a second choice within the route.</summary>
    public Node Side { get; }

    public Node Threshold { get; }

    public Node Output { get; }

    public int Dimensions => Scores.Length;

    /// <summary>For each score, null unless its input is one.</summary>
    public Switch?[] Switches => field ??= Estimation.Switches.Find(this);

    public DependentSwitches Dependent => field ??= new(this);

    /// <summary>The point at which the counts switch on nearly every term that they ever do; the origin if there are many counts.</summary>
    public double[] HighCounts => field ??= Coordinates.Zip(Switches, (u, own) => own is null && model.InputOf(u) is { IsDiscrete: true } ? HighCount : 0).ToArray()
        is var point && point.Sum() <= MostCounts * HighCount ? point : new double[Dimensions];

    /// <summary>The positions of the inputs that the model reads as standard exponentials.</summary>
    public HashSet<int> Exponentials => field ??=
        [.. Cone.Random(model.Y).Where(node => node is { Op: Op.ExponentialQuantile, A.Op: Op.Coordinate }).Select(node => positions[node.A])];

    public TracedModel Model => model;

    public CancellationToken Cancellation => engine.Cancellation;

    /// <summary>Whether an input only decides one yes or no.</summary>
    public bool IsSwitch(int position) => Switches[position] is not null || Dependent.At[position] is not null;

    /// <summary>The number of one route taken within another.</summary>
    public static int Within(int outer, int route) => (outer * MostRoutes) + route;

    /// <summary>What a route puts in a column after the scores.</summary>
    public int RouteColumn(int column, int route) => column == Dimensions ? route % MostRoutes : column == Dimensions + 1 ? route / MostRoutes : 0;

    /// <summary>Which score belongs to one of the model's coordinates; null if the output ignores it.</summary>
    public int? PositionOf(Node coordinate) => positions.TryGetValue(coordinate, out int position) ? position : null;

    /// <summary>Expressions of the model, in the scores. An input that the output ignores is at its median.</summary>
    public Node[] Copy(IReadOnlyList<Node> nodes)
    {
        foreach (Node idle in Cone.Coordinates(nodes))
        {
            leaves.TryAdd(idle, Graph.Constant(0.5));
        }

        return Rewriting.Replace(Rewriting.Transplant(nodes, Graph, leaves), atScores);
    }

    public PointEvaluator Compile(IReadOnlyList<Node> nodes) => new(engine, nodes, Threshold);

    /// <summary>Fresh standard normals, in new memory or in that of a cloud which is done with.</summary>
    public Cloud Draw(int count, Cloud? spare = null)
    {
        // Those that are picked from a cloud are copied.
        engine.Caches.Budget.Require("The search for this model's tail", 2L * count * Dimensions * sizeof(double));
        Cancellation.ThrowIfCancellationRequested();
        Cloud cloud = (spare ?? new([.. Scores.Select(_ => new double[count])], count)).Redraw(seed, FirstStream + streams++);
        Cancellation.ThrowIfCancellationRequested();
        return cloud;
    }

    public double[][] Evaluate(PointEvaluator function, Cloud cloud, double threshold = 0, int[]? routes = null, int[]? sides = null) => function.Run(
        cloud.Count,
        (column, start, destination) =>
        {
            if (column < Dimensions)
            {
                cloud.Columns[column].AsSpan(start, destination.Length).CopyTo(destination);
                return;
            }

            for (int j = 0; j < destination.Length; j++)
            {
                destination[j] = column == Side.Index ? sides?[start + j] ?? 0 : RouteColumn(column, routes?[start + j] ?? 0);
            }
        },
        threshold);
}
