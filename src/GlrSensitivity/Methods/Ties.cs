using GlrSensitivity.Execution;
using GlrSensitivity.Graphs;
using GlrSensitivity.Modeling;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary>
/// Kinks on which some samples sit exactly, as Min(order, demand) does at a whole order. A derivative follows the first
/// branch there, so two such kinks could each take another side. They are all turned to the side of larger parameters.
/// </summary>
internal static class Ties
{
    private const int MostTies = 1024;
    private const int MostRounds = 4;

    /// <summary>The same model with its ties turned one way, and the parameters that would break them.</summary>
    public static (TracedModel Model, string[] Parameters) Settle(TracedModel model, Engine engine, int probes)
    {
        var probe = new Probe(engine, model.Cutoff);
        string[]? names = null;

        // Turning one tie changes the speeds at later ones.
        for (int round = 1; ; round++)
        {
            Node[] kinks = [.. Cone.Of(model.Y, static node => node.Has(Traits.Parametric)).Where(node => node.Op is Op.Max or Op.Min or Op.Abs or Op.Seam && Array.Exists(node.Arguments, side => side.Has(Traits.Shifts)))];
            kinks = kinks.Length == 0 ? [] : [.. kinks.Zip(probe.Sum(Array.ConvertAll(kinks, Tied), probes)).Where(pair => pair.Second != 0).Select(pair => pair.First).Take(MostTies)];
            if (kinks.Length == 0 || (names ??= Breakers(model, probe, kinks, probes)).Length == 0)
            {
                return (model, names ?? []);
            }

            Dictionary<Node, Node> speeds = Derivatives.Tangents(kinks.SelectMany(kink => kink.Arguments), model.Theta.Index().ToDictionary(pair => pair.Item, pair => model.Graph.Constant(Weight(pair.Index))));
            Node Speed(Node side) => speeds.GetValueOrDefault(side, model.Graph.Zero);
            Node[] drifts = Array.ConvertAll(kinks, kink => Gate(Tied(kink), Speed(Sides(kink).Low) - Speed(Sides(kink).High)));
            (Node Kink, Node Drift, bool Mixed)[] wrong = [.. kinks.Zip(drifts, probe.Evaluate(drifts, probes))
                .Where(tie => Array.Exists(tie.Third, drift => drift < 0)).Select(tie => (tie.First, tie.Second, Array.Exists(tie.Third, drift => drift > 0)))];
            bool last = round == MostRounds || Array.TrueForAll(wrong, tie => tie.Mixed);
            Dictionary<Node, Node?> turns = wrong.Where(tie => last || !tie.Mixed).ToDictionary(tie => tie.Kink, tie => tie.Mixed ? tie.Drift : null);
            model = turns.Count == 0 ? model : model.Rewrite((node, copy) => turns.TryGetValue(node, out Node? drift) && copy.Op == node.Op ? Turn(copy, drift) : copy);
            if (last)
            {
                return (model, names);
            }
        }
    }

    /// <summary>No two are in a whole ratio, so no speeds cancel by accident.</summary>
    public static double Weight(int index) => 1 + ((index + 1) * Math.Sqrt(2) % 1);

    /// <summary>The second branch is taken where Low is below High.</summary>
    private static (Node Low, Node High) Sides(Node kink) => kink.Op == Op.Abs ? (kink.A, kink.Graph.Zero) : kink.Op == Op.Min ? (kink.B, kink.A) : (kink.A, kink.B);

    private static Node Tied(Node kink) => !Seam(Sides(kink).Low, Sides(kink).High) & !Seam(Sides(kink).High, Sides(kink).Low);

    private static string[] Breakers(TracedModel model, Probe probe, Node[] kinks, int probes)
    {
        Node[] slopes = Derivatives.Gradient(
            [.. kinks.SelectMany((kink, k) => new[] { (Sides(kink).Low, Weight(k) * Indicator(Tied(kink))), (Sides(kink).High, -Weight(k) * Indicator(Tied(kink))) })], model.Theta);
        return [.. model.ParameterNames.Zip(probe.Sum(Array.ConvertAll(slopes, Abs), probes)).Where(pair => pair.Second > 0).Select(pair => pair.First)];
    }

    /// <summary>The kink with its second branch taken at a tie: always, or where the drift is negative.</summary>
    private static Node Turn(Node kink, Node? drift)
    {
        if (drift is null)
        {
            return kink.Op == Op.Abs ? Abs(-kink.A) : kink.Op == Op.Seam ? !Seam(kink.B, kink.A) : kink.Graph.Make(kink.Op, kink.B, kink.A);
        }

        Node second = !(!Seam(Sides(kink).Low, Sides(kink).High) & !Seam(drift, kink.Graph.Zero));
        return kink.Op == Op.Seam ? second : Select(second, kink.Op == Op.Abs ? -kink.A : kink.B, kink.A);
    }
}
