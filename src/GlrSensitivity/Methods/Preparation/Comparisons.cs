using GlrSensitivity.Execution;
using GlrSensitivity.Graphs;
using GlrSensitivity.Modeling;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary>Conditions that samples tie on, or whose boundaries meet.</summary>
internal static class Comparisons
{
    private const int MostConditions = 256;
    private const int MostSuspects = 1024;
    private const int TieProbes = 2048;
    private const int Probes = 256;

    /// <summary>
    /// The parameters that would flip a condition for many samples at once, as θ does in If(count &gt; θ) when whole.
    /// </summary>
    public static string[] TiedIn(TracedModel model, Engine engine)
    {
        HashSet<Node> parameters = [.. model.Theta];
        (Node Parameter, Node Speed)[] suspects = [.. Cone.Of(model.Y)
            .Where(node => node.Op == Op.Less && (node.A.Has(Traits.Shifts) || node.B.Has(Traits.Shifts)))
            .Where(node => !(node.A - node.B).Range.AlmostNeverZero)
            .Take(MostConditions)
            .SelectMany(
                node => Derivatives.Sparse([(node.A - node.B, model.Graph.One)], parameters, Traits.Shifts),
                (node, speed) => (speed.Key, Gate(AtMost(node.A, node.B) & AtMost(node.B, node.A), speed.Value)))
            .Take(MostSuspects)];
        if (suspects.Length == 0)
        {
            return [];
        }

        double[][] speeds = new Probe(engine, model.Cutoff).Evaluate([.. suspects.Select(suspect => suspect.Speed)], TieProbes);
        return [.. suspects
            .Where((_, k) => Array.Exists(speeds[k], speed => Math.Abs(speed) > 0))
            .Select(suspect => model.NameOf(suspect.Parameter))
            .Distinct()];
    }

    /// <summary>
    /// Moves by a hair the conditions that formulas could otherwise decide differently: those that samples tie on, as in
    /// x &lt; x · bernoulli, and those whose boundaries meet only at these parameters, as x &gt; a and x &lt; b do at a = b.
    /// </summary>
    /// <returns>The model, and the parameters that would part such boundaries.</returns>
    public static (TracedModel Model, string[] Parameters) Part(TracedModel model, Engine engine)
    {
        Node[] conditions = [.. Cone.Random(model.Y).Where(node => node.Op == Op.Less && (node.A - node.B).Has(Traits.Varies))];
        if (conditions.Length == 0)
        {
            return (model, []);
        }

        var probe = new Probe(engine, model.Cutoff);
        Node[] distances = Array.ConvertAll(conditions, condition => Abs(condition.A - condition.B));
        double[][] values = probe.Evaluate(distances, Probes);
        var hairs = new Dictionary<Node, double>();
        var parting = new SortedSet<int>();
        foreach (IGrouping<double, int> group in Enumerable.Range(0, conditions.Length).GroupBy(k => values[k].Sum()))
        {
            double[] shared = values[group.First()];
            bool meet = group.Count() > 1 && shared.Distinct().Count() == Probes;
            int[] movers = meet ? Movers(model, probe, [.. group.Select(k => distances[k])]) : [];
            parting.UnionWith(movers);
            foreach (int k in group)
            {
                bool ties = values[k].Contains(0) && conditions[k].A.Has(Traits.Varies) && conditions[k].B.Has(Traits.Varies);
                if (ties || movers.Length > 0)
                {
                    hairs[conditions[k]] = Hair.Weight(k) * Hair.Of(Probe.TypicalSize(values[k]));
                }
            }
        }

        // A tie counts as false, and stays so.
        Node Moved(Node node, Node copy) =>
            hairs.TryGetValue(node, out double hair) && copy.Op == Op.Less ? Less(copy.A + hair, copy.B) : copy;

        return (hairs.Count == 0 ? model : model.Rewrite(Moved), [.. parting.Select(k => model.ParameterNames[k])]);
    }

    /// <summary>The parameters that change these equal distances at different rates.</summary>
    private static int[] Movers(TracedModel model, Probe probe, Node[] distances)
    {
        Node mismatch = Sum(model.Graph, distances.Skip(1).Select((distance, k) => Hair.Weight(k) * (distance - distances[0])));
        Node[] slopes = [.. Derivatives.Gradient(mismatch, model.Theta), .. Derivatives.Gradient(distances[0], model.Theta)];
        double[] sizes = slopes.Length == 0 ? [] : probe.Sum(Array.ConvertAll(slopes, Abs), Probes);
        return [.. Enumerable.Range(0, model.Theta.Length).Where(k => sizes[k] > 1e-9 * sizes[model.Theta.Length + k])];
    }
}
