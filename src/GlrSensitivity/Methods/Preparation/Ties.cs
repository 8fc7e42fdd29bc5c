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
            Node[] kinks = TiedKinks(model, probe, probes);
            if (kinks.Length == 0)
            {
                return (model, names ?? []);
            }

            names ??= Breakers(model, probe, kinks, probes);
            if (names.Length == 0)
            {
                return (model, names);
            }

            // Turning the other ties may settle a mixed one, so those wait for the last round.
            List<WrongTie> wrong = WrongTies(model, probe, kinks, probes);
            bool last = round == MostRounds || wrong.TrueForAll(tie => tie.Mixed);
            model = TurnAll(model, last ? wrong : wrong.FindAll(tie => !tie.Mixed));
            if (last)
            {
                return (Part(model, probe, probes), names);
            }
        }
    }

    /// <summary>The second branch is taken where Low is below High.</summary>
    private static (Node Low, Node High) Sides(Node kink) => kink.Op switch
    {
        Op.Abs => (kink.A, kink.Graph.Zero),
        Op.Min => (kink.B, kink.A),
        _ => (kink.A, kink.B),
    };

    private static Node Tied(Node kink)
    {
        (Node low, Node high) = Sides(kink);
        return Equal(low, high);
    }

    private static bool IsMovingKink(Node node) =>
        node.Op is Op.Max or Op.Min or Op.Abs or Op.Seam && Array.Exists(node.Arguments, side => side.Has(Traits.Shifts));

    private static Node[] TiedKinks(TracedModel model, Probe probe, int probes)
    {
        Node[] kinks = [.. Cone.Of(model.Y, static node => node.Has(Traits.Parametric)).Where(IsMovingKink)];
        if (kinks.Length == 0)
        {
            return [];
        }

        double[] counts = probe.Sum(Array.ConvertAll(kinks, Tied), probes);
        return [.. kinks.Where((_, k) => counts[k] != 0).Take(MostTies)];
    }

    /// <summary>The parameters that move the sides of a tie apart.</summary>
    private static string[] Breakers(TracedModel model, Probe probe, Node[] kinks, int probes)
    {
        var seeds = new List<(Node, Node)>();
        foreach ((int k, Node kink) in kinks.Index())
        {
            (Node low, Node high) = Sides(kink);
            Node tied = Indicator(Tied(kink));
            seeds.Add((low, Hair.Weight(k) * tied));
            seeds.Add((high, -Hair.Weight(k) * tied));
        }

        Node[] slopes = Derivatives.Gradient(seeds, model.Theta);
        double[] sizes = probe.Sum(Array.ConvertAll(slopes, Abs), probes);
        return [.. model.ParameterNames.Where((_, k) => sizes[k] > 0)];
    }

    private static List<WrongTie> WrongTies(TracedModel model, Probe probe, Node[] kinks, int probes)
    {
        Graph graph = model.Graph;
        Dictionary<Node, Node> rising = model.Theta.Select((theta, k) => (theta, graph.Constant(Hair.Weight(k)))).ToDictionary();
        Dictionary<Node, Node> speeds = Derivatives.Tangents(kinks.SelectMany(kink => kink.Arguments), rising);
        Node Speed(Node side) => speeds.GetValueOrDefault(side, graph.Zero);
        Node[] drifts = Array.ConvertAll(kinks, kink => Gate(Tied(kink), Speed(Sides(kink).Low) - Speed(Sides(kink).High)));

        var wrong = new List<WrongTie>();
        foreach ((Node kink, Node drift, double[] values) in kinks.Zip(drifts, probe.Evaluate(drifts, probes)))
        {
            if (Array.Exists(values, value => value < 0))
            {
                wrong.Add(new WrongTie(kink, drift, Mixed: Array.Exists(values, value => value > 0)));
            }
        }

        return wrong;
    }

    private static TracedModel TurnAll(TracedModel model, List<WrongTie> ties)
    {
        if (ties.Count == 0)
        {
            return model;
        }

        Dictionary<Node, WrongTie> byKink = ties.ToDictionary(tie => tie.Kink);
        return model.Rewrite((node, copy) =>
        {
            if (!byKink.TryGetValue(node, out WrongTie tie) || copy.Op != node.Op)
            {
                return copy;
            }

            return tie.Mixed ? TurnWhereNegative(copy, tie.Drift) : Turn(copy);
        });
    }

    /// <summary>
    /// Where both branches vary, the second gives way by a hair. Otherwise their thresholds would tie in turn once they are
    /// pushed back to a shared input, and that tie could go either way.
    /// </summary>
    private static TracedModel Part(TracedModel model, Probe probe, int probes)
    {
        Node[] kinks = Array.FindAll(TiedKinks(model, probe, probes), kink =>
            kink.Op is Op.Max or Op.Min && kink.A.Has(Traits.Varies) && kink.B.Has(Traits.Varies));
        if (kinks.Length == 0)
        {
            return model;
        }

        Dictionary<Node, double> hairs = kinks
            .Zip(probe.Evaluate(kinks, 64), (kink, values) => (kink, Hair.Of(Probe.TypicalSize(values))))
            .ToDictionary();
        return model.Rewrite((node, copy) => hairs.TryGetValue(node, out double hair) && copy.Op == node.Op
            ? copy.Graph.Make(copy.Op, copy.A, copy.B + (copy.Op == Op.Max ? -hair : hair))
            : copy);
    }

    /// <summary>The kink with its second branch taken at a tie.</summary>
    private static Node Turn(Node kink) => kink.Op switch
    {
        Op.Abs => Abs(-kink.A),
        Op.Seam => !Seam(kink.B, kink.A),
        _ => kink.Graph.Make(kink.Op, kink.B, kink.A),
    };

    /// <summary>The kink with its second branch taken also where the drift is negative.</summary>
    private static Node TurnWhereNegative(Node kink, Node drift)
    {
        (Node low, Node high) = Sides(kink);
        Node second = !(!Seam(low, high) & !Seam(drift, kink.Graph.Zero));
        return kink.Op switch
        {
            Op.Seam => second,
            Op.Abs => Select(second, -kink.A, kink.A),
            _ => Select(second, kink.B, kink.A),
        };
    }

    /// <summary>A tie that larger parameters break toward its second branch.</summary>
    /// <param name="Kink">Where it is.</param>
    /// <param name="Drift">The speed of Low − High in the samples that are tied.</param>
    /// <param name="Mixed">Whether other samples break it toward the first branch.</param>
    private readonly record struct WrongTie(Node Kink, Node Drift, bool Mixed);
}
