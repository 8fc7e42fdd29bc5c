using GlrSensitivity.Graphs;

namespace GlrSensitivity.Modeling;

/// <summary>Checks the arguments of one input: at once where they are known, and on every sample where they are random.</summary>
internal sealed class ArgumentCheck(Graph graph, string input, List<Requirement> deferred, List<string> notes)
{
    public void Finite(string argument, Real value) => Require(argument, value, default(Real) < 1, "a finite number");

    public void Positive(string argument, Real value) => Require(argument, value, value > 0, "positive and finite");

    public void NotNegative(string argument, Real value) => Require(argument, value, value >= 0, "zero or more, and finite");

    /// <summary>Past 1e7 the special functions lose digits, and the law is as good as normal.</summary>
    public void Shape(string argument, Real value) =>
        Require(argument, value, value > 0 & value <= 1e7, "positive and at most 1e7 (past that, use a Normal)");

    public void Ordered(Real low, Real mode, Real high)
    {
        Finite(nameof(low), low);
        Finite(nameof(high), high);
        Require(nameof(mode), mode, low <= mode & mode <= high, $"between low{Shown(low)} and high{Shown(high)}");
        NoteIfConstant(high - low);
    }

    public void Require(string argument, Real value, Condition holds, string rule)
    {
        var requirement = new Requirement(input, argument, value.In(graph), holds.Truth.In(graph), rule);
        bool fails = requirement.Holds.IsFixed && requirement.Holds.Value != 1;
        if (fails || (requirement.Value.IsFixed && !double.IsFinite(value.Known)))
        {
            throw requirement.Broken(value.Known, "");
        }

        if (!requirement.Holds.IsFixed)
        {
            deferred.Add(requirement);
        }
    }

    /// <summary>Where a parameter sets a spread to zero, the true derivative exists on one side at most.</summary>
    public void NoteIfConstant(Real spread)
    {
        if (spread.Known == 0 && spread.In(graph).Has(Traits.Parametric))
        {
            notes.Add(input);
        }
    }

    public static string Shown(Real value) => double.IsNaN(value.Known) ? "" : $" ({Text.Number(value.Known)})";
}
