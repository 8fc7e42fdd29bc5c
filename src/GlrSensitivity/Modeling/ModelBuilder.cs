using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using GlrSensitivity.Graphs;

namespace GlrSensitivity.Modeling;

/// <summary>
/// Declares a model's parameters and random inputs. Inputs are independent given their arguments, which may depend on
/// parameters and on earlier inputs. Parameters need distinct names, and so do inputs. Not thread-safe.
/// </summary>
public sealed partial class ModelBuilder
{
    private static readonly ConditionalWeakTable<Graph, ModelBuilder> Owners = [];

    private readonly (string Name, double Step)? shift;

    /// <summary>The value that the model gave to the parameter that is shifted.</summary>
    private double unshifted;

    internal ModelBuilder((string Name, double Step)? shift)
    {
        this.shift = shift;
        Owners.Add(Graph, this);
    }

    internal bool IsShifted => shift is not null;

    internal Graph Graph { get; } = new();

    internal OrderedDictionary<string, Node> Parameters { get; } = [];

    internal OrderedDictionary<string, RandomInput> Inputs { get; } = [];

    internal List<Requirement> Requirements { get; } = [];

    /// <summary>Functions of the parameters that may not be negative.</summary>
    internal HashSet<Node> Margins { get; } = [];

    /// <summary>Inputs whose parameters leave them no spread.</summary>
    internal List<string> Degenerate { get; } = [];

    /// <summary>Values that take the place of the declared ones.</summary>
    internal IReadOnlyDictionary<string, double>? Overrides { get; set; }

    /// <summary>If set, the parameters that it does not name are recorded as constants, and cost no derivative.</summary>
    internal IReadOnlySet<string>? Differentiated { get; set; }

    /// <summary>A number that results are differentiated in.</summary>
    public Real Parameter(string name, double value)
    {
        value = name is not null && Overrides is not null ? Overrides.GetValueOrDefault(name, value) : value;
        if (name is not null && Differentiated?.Contains(name) == false)
        {
            return value;
        }

        if (scope != "" && name is not null && termParameters.TryGetValue(name, out double first))
        {
            return first == value ? new Real(Parameters[name]) : throw new ModelException(
                $"Parameter {Text.Name(name)} is {Text.Number(first)} in one term of a random sum and {Text.Number(value)} in "
                + "another. All terms share it, so give it one value.");
        }

        RequireNew("parameter", name, Parameters.ContainsKey);
        if (!double.IsFinite(value))
        {
            throw new ModelException($"Parameter {Text.Name(name)} is {Text.Number(value)}, but must be a finite number.");
        }

        Node parameter = Graph.NewParameter(name == shift?.Name ? value + shift.Value.Step : value);
        Parameters[name] = parameter;
        unshifted = name == shift?.Name ? value : unshifted;
        if (scope != "")
        {
            termParameters[name] = value;
        }

        return new Real(parameter);
    }

    /// <summary>An input of any distribution, your own included.</summary>
    public Real Input(string name, Distribution distribution)
    {
        ArgumentNullException.ThrowIfNull(distribution);
        RequireNewInput(name);
        Check(name, distribution);
        Node coordinate = Graph.NewCoordinate();
        Node value = distribution.Quantile(new Real(coordinate)).In(Graph);
        RequireNewInput(name);
        Inputs[scope + name] = new RandomInput(scope + name, coordinate, value, distribution.Chance);
        return new Real(value);
    }

    /// <summary>The builder that these values came from; a new one if all are constants.</summary>
    internal static ModelBuilder Owning(IEnumerable<Real> values) =>
        values.FirstOrDefault(value => value.Node is not null).Node is { } node && Owners.TryGetValue(node.Graph, out var owner)
            ? owner
            : new ModelBuilder(null);

    private static void RequireNew(string kind, [NotNull] string? name, Func<string, bool> taken)
    {
        if (string.IsNullOrWhiteSpace(name))
        {
            string fault = name is null ? "null" : "blank";
            throw new ModelException($"The name of this {kind} is {fault}. Give every {kind} a name.");
        }

        if (taken(name))
        {
            throw new ModelException(
                $"The {kind} name {Text.Name(name)} is used twice. "
                + $"Each {kind} needs a name of its own; to use one twice, keep the Real it returns.");
        }
    }

    /// <summary>A group of inputs is known by its first member, whose name ends in <paramref name="suffix"/>.</summary>
    private void RequireNewInput(string name, string suffix = "") =>
        RequireNew("input", name, _ => Inputs.ContainsKey(scope + name) || Inputs.ContainsKey(scope + name + suffix));

    private void Check(string name, Distribution distribution) =>
        distribution.Check(new ArgumentCheck(this, scope + name));
}
