using GlrSensitivity.Graphs;

namespace GlrSensitivity.Methods;

/// <summary>Per-sample expressions whose means are a target and its derivatives.</summary>
/// <param name="Value">The target.</param>
/// <param name="Derivatives">Its derivative in the threshold, then in each parameter.</param>
/// <param name="Controls">Of mean zero. A derivative is estimated as mean(derivative) − mean(value) · mean(control).</param>
/// <param name="Witness">An expression whose largest terms show whether a few samples carry the estimate.</param>
internal sealed record Formulas(Node Value, Node[] Derivatives, Node[] Controls, Node Witness)
{
    public Node Slope => Derivatives[0];

    /// <summary>How jumps were dealt with, as a clause; empty if there were none.</summary>
    public string Jumps { get; init; } = "";

    public bool IsRandom => All.Any(node => node.Has(Traits.Random));

    public IEnumerable<Node> All => [Value, .. Derivatives, .. Controls];
}
