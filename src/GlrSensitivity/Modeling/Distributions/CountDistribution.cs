using GlrSensitivity.Graphs;

namespace GlrSensitivity.Modeling;

/// <summary>A law on the whole numbers whose quantile is a primitive, with these arguments after the probability.</summary>
internal abstract class CountDistribution(Op op, params Real[] law) : Distribution
{
    private const double NegligibleTail = 1e-15;
    private const int FewSteps = 200;
    private const int MostSteps = 5000;

    /// <summary>Above a bound with less than this beyond it, probabilities near 1 have too few digits.</summary>
    private const double FarTail = 1e-4;

    private CountRule Rule => Primitives.Of(op).Continuity.Count!;

    public override Real Quantile(Real probability)
    {
        // Inside a copula a few steps are written as conditions, which conditional Monte Carlo can integrate out.
        if (probability.Node is { Op: not Op.Coordinate, IsFixed: false } u && Apply(1 - NegligibleTail).Known <= FewSteps)
        {
            return Real.Sum(Tails(u.Graph, 0, NegligibleTail).Select(beyond => Real.If(probability > 1 - beyond, 1, 0)));
        }

        return Apply(probability);
    }

    /// <summary>The chances of the values below a whole number, and of the others.</summary>
    internal Split Before(Node whole)
    {
        Graph graph = whole.Graph;
        Node[] arguments = Array.ConvertAll(law, argument => argument.In(graph));
        return double.IsInfinity(whole.Value)
            ? Split.At(graph, whole.Value > 0 ? 1 : 0)
            : new(Rule.AtMost(arguments, whole - 1), Rule.Beyond(arguments, whole - 1));
    }

    /// <summary>The quantile of the law between two whole numbers, ends included.</summary>
    internal Real Between(Node first, Node last, Window window, Node u)
    {
        double reach = window.Low.Above.Value;
        if (!(reach < FarTail) || !last.IsFixed)
        {
            Real probability = Real.Apply(Op.Within, new Real(window.FromBelow(u)), 0, Math.BitDecrement(1.0));
            return Real.Apply(Op.Within, Quantile(probability), new Real(first), new Real(last));
        }

        var above = new Real(window.FromAbove(u));
        int most = (int)Math.Min(last.Value - first.Value, MostSteps);
        Real[] tails = [.. Tails(u.Graph, first.Value, NegligibleTail * reach).Take(most)];
        return tails.Length < MostSteps
            ? first.Value + Real.Sum(tails.Select(beyond => Real.If(above < beyond, 1, 0)))
            : throw new ModelException(
                $"A count truncated below at {Text.Number(first.Value)}, with a chance of {Text.Number(reach)} from there on, "
                + $"takes over {Text.Count(MostSteps)} values, the limit so far out. Truncate a Gamma or a Normal instead.");
    }

    private Real Apply(Real probability) =>
        law.Length == 1 ? Real.Apply(op, probability, law[0]) : Real.Apply(op, probability, law[0], law[1]);

    /// <summary>P(N &gt; k) from the first k on, for as long as it matters.</summary>
    private IEnumerable<Real> Tails(Graph graph, double first, double negligible)
    {
        Node[] arguments = Array.ConvertAll(law, argument => argument.In(graph));
        return Enumerable.Range(0, int.MaxValue)
            .Select(k => new Real(Rule.Beyond(arguments, graph.Constant(first + k))))
            .TakeWhile((beyond, k) => k == 0 || beyond.Known > negligible);
    }
}
