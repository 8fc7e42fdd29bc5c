using GlrSensitivity.Graphs;

namespace GlrSensitivity.Modeling;

/// <summary>A model as recorded, for those who write a weight builder or a smoother. Not thread-safe.</summary>
public sealed class TracedModel
{
    internal const int LargestModel = 3_000_000;

    private readonly ModelBuilder builder;
    private Dictionary<Node, RandomInput>? byCoordinate;

    internal TracedModel(ModelBuilder builder, Node output)
    {
        this.builder = builder;
        Y = output;
        Cutoff = Graph.NewVariable();
        Theta = [.. builder.Parameters.Values];
        ParameterNames = [.. builder.Parameters.Keys];
    }

    /// <summary>The model's output Y.</summary>
    public Real Output => new(Y);

    /// <summary>The y in P(Y ≤ y). The estimator gives it its values.</summary>
    public Real Threshold => new(Cutoff);

    /// <summary>The parameters, in the order of their declaration.</summary>
    public IReadOnlyList<Real> Parameters => Array.ConvertAll(Theta, parameter => new Real(parameter));

    internal Graph Graph => builder.Graph;

    internal Node Y { get; }

    internal Node Cutoff { get; }

    internal Node[] Theta { get; }

    internal string[] ParameterNames { get; }

    internal IEnumerable<RandomInput> Inputs => builder.Inputs.Values;

    internal IReadOnlyList<Requirement> Requirements => builder.Requirements;

    internal IReadOnlyCollection<Node> Margins => builder.Margins;

    internal IReadOnlyList<string> Degenerate => builder.Degenerate;

    /// <summary>The value of the input with this name.</summary>
    public Real Input(string name) => new(Find(name).Value);

    /// <summary>The pathwise derivative of an expression in a parameter, an input or the threshold. It ignores jumps.</summary>
    public Real Derivative(Real expression, Real by) => new(Derivatives.Forward(expression.In(Graph), Symbol(by)));

    /// <summary>The expression with an input, a parameter or the threshold replaced.</summary>
    public Real Substitute(Real expression, Real old, Real replacement) =>
        new(expression.In(Graph).Replace(Symbol(old), replacement.In(Graph)));

    internal static TracedModel Trace(IStochasticModel model, (string Name, double Step)? shift = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        var builder = new ModelBuilder(shift);
        try
        {
            Node output = builder.Graph.Within(LargestModel, () => model.Simulate(builder).In(builder.Graph));

            // Past 0 or 1 a quantile is infinite, which a comparison would hide.
            builder.Margins.UnionWith(Cone.Of(output).Where(node => node is { Op: Op.NormalQuantile, IsFixed: true }).SelectMany(node => new[] { node.A, 1 - node.A }));
            return new TracedModel(builder, output);
        }
        catch (RefusalException)
        {
            throw new ModelException(
                $"The model has more than {Text.Count(LargestModel)} operations, which is the limit. "
                + "Use fewer steps, or merge inputs.");
        }
    }

    /// <summary>The model with each node replaced by an equal one, given the node and its copy on the new arguments.</summary>
    internal TracedModel Rewrite(Func<Node, Node, Node> replace)
    {
        Dictionary<Node, Node> copies = Rewriting.Map(Cone.Of(Y), replace);
        foreach (RandomInput input in Inputs.ToArray())
        {
            builder.Inputs[input.Name] = input with { Value = copies.GetValueOrDefault(input.Value, input.Value) };
        }

        return new(builder, copies[Y]);
    }

    internal RandomInput Find(string name) => builder.Inputs.GetValueOrDefault(name)
        ?? throw new ModelException(
            $"The model has no input named {Text.Name(name)}. Its inputs are {Text.Names(builder.Inputs.Keys)}.");

    internal RandomInput? InputOf(Node coordinate)
    {
        byCoordinate ??= Inputs.ToDictionary(input => input.Coordinate);
        return byCoordinate.GetValueOrDefault(coordinate);
    }

    internal string NameOf(Node parameter) => ParameterNames[Array.IndexOf(Theta, parameter)];

    internal string NamesOf(IEnumerable<Node> coordinates, int most = 8)
    {
        string Shown(Node coordinate) => InputOf(coordinate) is { } input ? Text.Name(input.Name) : "the Gaussian direction";
        return Text.List(coordinates.OrderBy(node => node.Id).Select(Shown), most);
    }

    private Node Symbol(Real value) => value.In(Graph) is { IsConstant: false } node
        ? node
        : throw new ModelException($"The constant {value} was given where an input, a parameter or the threshold is needed.");
}
