using GlrSensitivity.Graphs;

namespace GlrSensitivity.Methods;

/// <summary>Per-sample expressions whose means are a target and its derivatives.</summary>
/// <param name="Value">The target.</param>
/// <param name="Derivatives">Its derivative in the threshold, then in each parameter.</param>
/// <param name="Controls">Of mean zero. A derivative is estimated as mean(derivative) − mean(value) · mean(control).</param>
/// <param name="Watched">An expression whose largest terms show whether a few samples carry the estimate.</param>
internal sealed record Formulas(Node Value, Node[] Derivatives, Node[] Controls, Node Watched)
{
    public Node Slope => Derivatives[0];

    /// <summary>How jumps were dealt with, as a clause; empty if there were none.</summary>
    public string Jumps { get; init; } = "";

    /// <summary>The terms among the derivatives that each lie on one boundary, by variable. Mapping the formulas drops this list.</summary>
    public IReadOnlyList<Dictionary<Node, Node>> Crossings { get; init; } = [];

    /// <summary>The value's absolute rounding error, where that is more than its last digits.</summary>
    public double Rounding { get; init; }

    /// <summary>For a biased method, the same with twice the step or bandwidth. The difference shows the bias.</summary>
    public Formulas? Coarser { get; init; }

    /// <summary>The likelihood ratio that every random expression has been multiplied by, if any.</summary>
    public Node? Weight { get; init; }

    /// <summary>Without the coarser ones.</summary>
    public Formulas Alone => Coarser is null ? this : this with { Coarser = null };

    public bool IsRandom => All.Any(node => node.Has(Traits.Random));

    public IEnumerable<Node> All => [Value, .. Derivatives, .. Controls, .. Coarser?.All ?? []];

    /// <summary>The same formulas under a change that keeps their means. It is given them all at once.</summary>
    public Formulas Map(Func<Node[], Node[]> change)
    {
        Node[] nodes = [.. All.Append(Watched).Distinct()];
        Dictionary<Node, Node> changed = nodes.Zip(change(nodes)).ToDictionary();
        Formulas Changed(Formulas formulas) => formulas with
        {
            Value = changed[formulas.Value],
            Derivatives = Array.ConvertAll(formulas.Derivatives, node => changed[node]),
            Controls = Array.ConvertAll(formulas.Controls, node => changed[node]),
            Watched = changed[Watched],
            Crossings = [],
        };

        return Changed(this) with { Coarser = Coarser is null ? null : Changed(Coarser) };
    }

    /// <summary>From formulas for the CDF, those for the CDF less one.</summary>
    public Formulas LessOne() =>
        this with { Value = -Complement.Of(Value), Derivatives = [.. Derivatives.Zip(Controls, (term, control) => term - control)] };
}
