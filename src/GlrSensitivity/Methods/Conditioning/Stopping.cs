using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary>
/// A recursion that goes on until one of its conditions first turns, as at a stop-loss, a barrier, an early redemption or ruin.
/// </summary>
/// <param name="Steps">The conditions in their order.</param>
internal sealed record Stopping(Stopping.Step[] Steps)
{
    /// <summary>With fewer steps, following every jump is as cheap.</summary>
    private const int FewestSteps = 4;

    private const int Probes = 256;

    /// <summary>Probes are also taken with the normal scores this many times as wide, where rare conditions turn together.</summary>
    private const double Widening = 5;

    /// <summary>What is left of the output after a stop may take this many nodes a step to write.</summary>
    private const int NodesPerStep = 40;

    /// <summary>Null unless each condition has a newer input than the last, and the first that turns settles the output.</summary>
    public static Stopping? Find(Derivation derivation)
    {
        Node output = derivation.Model.Y;
        Node[] conditions = [.. Cone.Random(output)
            .Where(node => node.Op == Op.Less && Discontinuities.EitherSideHas(node, Traits.Varies))
            .OrderBy(node => node.NewestSource)];
        if (conditions.Length < FewestSteps || conditions.Zip(conditions.Skip(1)).Any(pair => pair.First.NewestSource == pair.Second.NewestSource))
        {
            return null;
        }

        // A path usually survives its first steps, so they show which way means going on.
        double[] holding = derivation.Probe.Sum(conditions[..1], Probes);
        bool usual = holding[0] > Probes / 2;
        return Try(derivation, conditions, usual) ?? Try(derivation, conditions, !usual);
    }

    private static Stopping? Try(Derivation derivation, Node[] conditions, bool goesOnIfTrue)
    {
        (Graph graph, Node output) = (derivation.Graph, derivation.Model.Y);
        Dictionary<int, Node> coordinates = Cone.Coordinates(output).ToDictionary(u => u.Id);
        var steps = new Step[conditions.Length];
        try
        {
            // From the last step back, so that each stopped output is a small change to the next one.
            _ = graph.Within(Cone.Of(output).Count + ((long)NodesPerStep * steps.Length), () =>
            {
                Node stopped = output;
                for (int t = steps.Length - 1; t >= 0; t--)
                {
                    stopped = stopped.Replace(conditions[t], goesOnIfTrue ? graph.Zero : graph.One);
                    steps[t] = new Step(conditions[t], goesOnIfTrue, coordinates[conditions[t].NewestSource], stopped);
                }

                return stopped;
            });
        }
        catch (RefusalException)
        {
            return null;
        }

        // The output must be the stopped one of the first condition that turns.
        Node rebuilt = Enumerable.Reverse(steps).Aggregate(output, (later, step) => Select(step.GoesOn, later, step.Stopped));
        var widened = new Dictionary<Node, Node>();
        Array.ForEach([.. coordinates.Values], u => Coordinates.SetScore(widened, u, Widening * NormalQuantile(u), farUp: false));
        double[][] values = derivation.Probe.Evaluate([output, rebuilt, .. Rewriting.Replace([output, rebuilt], widened)], Probes);
        return values.Chunk(2).Any(both => both[0].Zip(both[1]).Any(pair => Math.Abs(pair.First - pair.Second) > Hair.Of(0, pair.First))) ? null : new(steps);
    }

    /// <param name="Condition">The comparison.</param>
    /// <param name="GoesOnIfTrue">Which way lets the path go on.</param>
    /// <param name="Input">The coordinate that decides it, given the past.</param>
    /// <param name="Stopped">The output if the path stops here.</param>
    public sealed record Step(Node Condition, bool GoesOnIfTrue, Node Input, Node Stopped)
    {
        public Node GoesOn => GoesOnIfTrue ? Condition : !Condition;
    }
}
