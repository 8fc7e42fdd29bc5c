using GlrSensitivity.Graphs;

namespace GlrSensitivity.Modeling;

/// <summary>Checks the arguments of one input: at once where they are known, and on every sample where they are random.</summary>
internal sealed class ArgumentCheck(ModelBuilder builder, string input)
{
    public Graph Graph => builder.Graph;

    /// <summary>What an error is about.</summary>
    public string Subject { get; init; } = $"Input {Text.Name(input)}";

    /// <summary>Whether a finite difference has moved a parameter, and with it what the user balanced by hand.</summary>
    public bool IsShifted => builder.IsShifted;

    /// <summary>For the arguments of a function, which belong to a model if any of them does.</summary>
    public static ArgumentCheck Of(string function, IEnumerable<Real> arguments) =>
        new(ModelBuilder.Owning(arguments), function) { Subject = function };

    public void Finite(string argument, Real value) => Require(argument, value, default(Real) < 1, "a finite number");

    public void Positive(string argument, Real value) => Require(argument, value, value > 0, "positive and finite", value);

    public void NotNegative(string argument, Real value) =>
        Require(argument, value, value >= 0, "zero or more, and finite", value);

    /// <summary>Past 1e7 the special functions lose digits, and the law is as good as its limit.</summary>
    public void Shape(string argument, Real value, string limit = "Normal") => Require(
        argument, value, value > 0 & value <= 1e7, $"positive and at most 1e7 (past that, use a {limit})", value, 1e7 - value);

    public void Probability(string argument, Real value) =>
        Require(argument, value, value >= 0 & value <= 1, "between 0 and 1", value, 1 - value);

    public void CountMean(Real mean) => Require(nameof(mean), mean, mean >= 0 & mean <= 1e9, "between 0 and 1e9", mean);

    public void Shaped(Real location, Real scale, Real shape)
    {
        Finite(nameof(location), location);
        Positive(nameof(scale), scale);
        Finite(nameof(shape), shape);
    }

    public void Ordered(Real low, Real mode, Real high)
    {
        Finite(nameof(low), low);
        Finite(nameof(high), high);
        string rule = $"between low{Shown(low)} and high{Shown(high)}";
        Require(nameof(mode), mode, low <= mode & mode <= high, rule, mode - low, high - mode);
        NoteIfConstant(high - low);
    }

    /// <summary>The margins are the argument's distances from the ends of its range, which a difference must not step over.</summary>
    public void Require(string argument, Real value, Condition holds, string rule, params Real[] margins)
    {
        var requirement = new Requirement(Subject, argument, value.In(Graph), holds.Truth.In(Graph), rule);
        bool fails = requirement.Holds.IsFixed && requirement.Holds.Value != 1;
        if (fails || (requirement.Value.IsFixed && !double.IsFinite(value.Known)))
        {
            throw requirement.Broken(value.Known, "");
        }

        // A variable stands for a probability while a quantile function is studied, and no sample has one.
        if (!requirement.Holds.IsFixed && !requirement.Holds.Has(Traits.Variable))
        {
            builder.Requirements.Add(requirement);
        }

        builder.Margins.UnionWith(margins.Select(margin => margin.In(Graph)).Where(margin => margin.IsFixed && !margin.IsConstant));
    }

    /// <summary>Where a parameter sets a spread to zero, the true derivative exists on one side at most.</summary>
    public void NoteIfConstant(Real spread)
    {
        if (spread.Known == 0 && spread.In(Graph).Has(Traits.Parametric))
        {
            builder.Degenerate.Add(input);
        }
    }

    public static string Shown(Real value) => double.IsNaN(value.Known) ? "" : $" ({Text.Number(value.Known)})";
}
