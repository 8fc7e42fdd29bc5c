using System.Diagnostics.CodeAnalysis;
using GlrSensitivity.Graphs;

namespace GlrSensitivity.Modeling;

/// <summary>
/// Declares a model's parameters and random inputs. Inputs are independent given their arguments, which may depend on
/// parameters and on earlier inputs. Parameters need distinct names, and so do inputs. Not thread-safe.
/// </summary>
public sealed partial class ModelBuilder
{
    private readonly (string Name, double Step)? shift;

    /// <summary>The value that the model gave to the parameter that is shifted.</summary>
    private double unshifted;

    internal ModelBuilder((string Name, double Step)? shift) => this.shift = shift;

    internal Graph Graph { get; } = new();

    internal OrderedDictionary<string, Node> Parameters { get; } = [];

    internal OrderedDictionary<string, RandomInput> Inputs { get; } = [];

    internal List<Requirement> Requirements { get; } = [];

    /// <summary>Functions of the parameters that may not be negative.</summary>
    internal HashSet<Node> Margins { get; } = [];

    /// <summary>Inputs whose parameters leave them no spread.</summary>
    internal List<string> Degenerate { get; } = [];

    /// <summary>A number that results are differentiated in.</summary>
    public Real Parameter(string name, double value)
    {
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

    /// <summary>Uniform between low and high.</summary>
    public Real Uniform(string name, Real low, Real high) => Input(name, Distribution.Uniform(low, high));

    /// <summary>Normal; a constant when the standard deviation is zero.</summary>
    public Real Normal(string name, Real mean, Real standardDeviation) =>
        Input(name, Distribution.Normal(mean, standardDeviation));

    /// <summary>The exponential of a normal with mean mu and standard deviation sigma.</summary>
    public Real LogNormal(string name, Real mu, Real sigma) => Input(name, Distribution.LogNormal(mu, sigma));

    /// <summary>Exponential, with mean 1 / rate.</summary>
    public Real Exponential(string name, Real rate) => Input(name, Distribution.Exponential(rate));

    /// <summary>Gamma, with mean shape / rate.</summary>
    public Real Gamma(string name, Real shape, Real rate) => Input(name, Distribution.Gamma(shape, rate));

    /// <summary>Beta on (0, 1), with mean a / (a + b).</summary>
    public Real Beta(string name, Real a, Real b) => Input(name, Distribution.Beta(a, b));

    /// <summary>Weibull, with F(x) = 1 − exp(−(x / scale)^shape).</summary>
    public Real Weibull(string name, Real shape, Real scale) => Input(name, Distribution.Weibull(shape, scale));

    /// <summary>Pareto from x = scale, with F(x) = 1 − (scale / x)^shape.</summary>
    public Real Pareto(string name, Real scale, Real shape) => Input(name, Distribution.Pareto(scale, shape));

    /// <summary>location + scale · T, where T is Student's t with these degrees of freedom.</summary>
    public Real StudentT(string name, Real location, Real scale, Real freedom) =>
        Input(name, Distribution.StudentT(location, scale, freedom));

    /// <summary>Triangular; a constant when the three points are equal.</summary>
    public Real Triangular(string name, Real low, Real mode, Real high) => Input(name, Distribution.Triangular(low, mode, high));

    /// <summary>Beta-PERT, with mean (low + 4 · mode + high) / 6; a constant when the three points are equal.</summary>
    public Real Pert(string name, Real low, Real mode, Real high) => Input(name, Distribution.Pert(low, mode, high));

    /// <summary>1 with probability p, otherwise 0.</summary>
    public Real Bernoulli(string name, Real p) => Input(name, Distribution.Bernoulli(p));

    /// <summary>A Poisson count with this mean.</summary>
    public Real Poisson(string name, Real mean) => Input(name, Distribution.Poisson(mean));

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
