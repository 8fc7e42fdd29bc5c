using GlrSensitivity.Graphs;

namespace GlrSensitivity.Modeling;

/// <summary>Checks the arguments of one input: at once where they are known, and on every sample where they are random.</summary>
internal sealed class ArgumentCheck(ModelBuilder builder, string input)
{
    private readonly Graph graph = builder.Graph;

    public void Finite(string argument, Real value) => Require(argument, value, default(Real) < 1, "a finite number");

    public void Positive(string argument, Real value) => Require(argument, value, value > 0, "positive and finite", value);

    public void NotNegative(string argument, Real value) => Require(argument, value, value >= 0, "zero or more, and finite", value);

    /// <summary>Past 1e7 the special functions lose digits, and the law is as good as normal.</summary>
    public void Shape(string argument, Real value) =>
        Require(argument, value, value > 0 & value <= 1e7, "positive and at most 1e7 (past that, use a Normal)", value, 1e7 - value);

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
        var requirement = new Requirement(input, argument, value.In(graph), holds.Truth.In(graph), rule);
        bool fails = requirement.Holds.IsFixed && requirement.Holds.Value != 1;
        if (fails || (requirement.Value.IsFixed && !double.IsFinite(value.Known)))
        {
            throw requirement.Broken(value.Known, "");
        }

        if (!requirement.Holds.IsFixed)
        {
            builder.Requirements.Add(requirement);
        }

        builder.Margins.UnionWith(margins.Select(margin => margin.In(graph)).Where(margin => margin.IsFixed && !margin.IsConstant));
    }

    /// <summary>Where a parameter sets a spread to zero, the true derivative exists on one side at most.</summary>
    public void NoteIfConstant(Real spread)
    {
        if (spread.Known == 0 && spread.In(graph).Has(Traits.Parametric))
        {
            builder.Degenerate.Add(input);
        }
    }

    public static string Shown(Real value) => double.IsNaN(value.Known) ? "" : $" ({Text.Number(value.Known)})";
}
