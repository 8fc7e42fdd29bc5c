using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary>
/// A <see cref="SamplingMeasure"/> in a graph: E φ(u) = E[weight · φ(moved u)]. The weight is free of the parameters, so
/// every derived formula stays valid under it.
/// </summary>
internal sealed class Reweighting
{
    /// <summary>
    /// Samples whose weight is under this share of the rarest probability hold less than that share of it in all. They
    /// are left out, so that a model need not be defined where it makes no difference.
    /// </summary>
    private const double Negligible = 1e-8;

    private readonly Dictionary<Node, Node> moved = [];

    /// <param name="measure">The mixture.</param>
    /// <param name="selector">The coordinate that chooses each sample's component.</param>
    public Reweighting(SamplingMeasure measure, Node selector)
    {
        Graph graph = selector.Graph;
        Node[] chosen = Indicators(measure, selector);
        var scores = new Dictionary<int, Node>();
        var switches = new Dictionary<int, (Node Rare, Node Near)>();
        var byInput = measure.Components.Zip(chosen)
            .SelectMany(pair => pair.First.Shifts, (pair, shift) => (Shift: shift, Chosen: pair.Second))
            .GroupBy(part => part.Shift.Input);
        foreach (var parts in byInput)
        {
            Node u = graph.Sources[parts.Key];
            if (parts.First().Shift.Switch is { } own)
            {
                switches[parts.Key] = own.Draw(moved, u, [.. parts.Select(part => (own.ChanceUnder(part.Shift.Mean, part.Shift.Scale), part.Chosen))]);
                continue;
            }

            Node mean = Linear(graph, parts.Select(part => (part.Shift.Mean, part.Chosen)));
            Node scale = Linear(graph, parts.Select(part => (part.Shift.Scale - 1, part.Chosen))) + 1;
            scores[parts.Key] = mean + (scale * NormalQuantile(u));
            Coordinates.SetScore(moved, u, scores[parts.Key], farUp: parts.Any(part => part.Shift.Mean + (4 * part.Shift.Scale) > 6));
        }

        Node mixture = Sum(graph, measure.Components.Select(component => Exp(LogRatio(graph, component, scores, switches))));
        Node weight = 1 / (mixture + measure.UnshiftedShare);
        Weight = measure.IsPlain ? graph.One : Gate(Seam(graph.Constant(Negligible * measure.Rarest), weight), weight);
    }

    /// <summary>The density of the inputs over that of the mixture.</summary>
    public Node Weight { get; }

    /// <summary>The expressions at the mixture's samples.</summary>
    public Node[] Move(IReadOnlyList<Node> nodes) => Rewriting.Replace(nodes, moved);

    /// <summary>Outputs at the mixture's samples; a finite stand-in where those have no weight.</summary>
    public Node[] MoveOutputs(IReadOnlyList<Node> outputs, double standIn) => Array.ConvertAll(
        Move(outputs), output => Select(Seam(Weight.Graph.Zero, Weight), output, Weight.Graph.Constant(standIn)));

    /// <summary>Expressions with the same means as these.</summary>
    public Node[] Weigh(IReadOnlyList<Node> nodes) =>
        Array.ConvertAll(Move(nodes), node => node.Has(Traits.Random) ? Times(Weight, node) : node);

    private static Node[] Indicators(SamplingMeasure measure, Node selector)
    {
        var indicators = new Node[measure.Components.Count];
        (double edge, Node before) = (0, selector.Graph.Zero);
        for (int k = 0; k < indicators.Length; k++)
        {
            edge += measure.Components[k].Share;
            Node upTo = Seam(selector, selector.Graph.Constant(edge));
            (indicators[k], before) = (upTo - before, upTo);
        }

        return indicators;
    }

    /// <summary>log(share · the component's density / the plain density), a quadratic in the scores.</summary>
    private static Node LogRatio(
        Graph graph, SamplingMeasure.Component component, Dictionary<int, Node> scores, Dictionary<int, (Node Rare, Node Near)> switches)
    {
        var terms = new List<(double, Node)>();
        double constant = Math.Log(component.Share);
        foreach ((int input, double mean, double scale, Switch? own) in component.Shifts)
        {
            if (own?.Densities(own.ChanceUnder(mean, scale)) is var (rare, strip, rest))
            {
                terms.AddRange([(Math.Log(rare / strip), switches[input].Rare), (Math.Log(strip / rest), switches[input].Near)]);
                constant += Math.Log(rest);
                continue;
            }

            double precision = 1 / (scale * scale);
            terms.Add((mean * precision, scores[input]));
            terms.Add(((1 - precision) / 2, Square(scores[input])));
            constant -= (mean * mean * precision / 2) + Math.Log(scale);
        }

        return Linear(graph, terms) + constant;
    }
}
