using GlrSensitivity.Execution;
using GlrSensitivity.Graphs;
using GlrSensitivity.Tests.Kernels;

namespace GlrSensitivity.Tests.Graphs;

/// <summary>What every entry of the table of primitives must satisfy.</summary>
public class PrimitiveContract
{
    private const int Samples = 64;

    public static TheoryData<int> Cases => [.. Enumerable.Range(0, PrimitiveCase.All.Count)];

    /// <summary>Leaves compute nothing, and the solver is tested through conditional Monte Carlo.</summary>
    [Fact]
    public void EveryPrimitive_HasACase() => Enum.GetValues<Op>().Except(PrimitiveCase.All.Select(entry => entry.Op))
        .Should().BeEquivalentTo([Op.Constant, Op.Parameter, Op.Variable, Op.Coordinate, Op.Data, Op.Root, Op.Turn]);

    [Theory]
    [MemberData(nameof(Cases))]
    public void Kernel_OnColumnsAndFolded_MatchesTheOracleAndKeepsToItsRange(int number)
    {
        PrimitiveCase entry = PrimitiveCase.All[number];
        var graph = new Graph();
        Node[] arguments = [.. entry.Arguments.Select((_, i) => entry.Argument(i, graph.NewCoordinate()))];
        Node node = entry.Apply(arguments);
        double[][] columns = Evaluate([node, .. arguments]);

        for (int k = 0; k < Samples; k++)
        {
            double[] x = [.. columns.Skip(1).Select(column => column[k])];
            columns[0][k].ShouldMatch(entry.Oracle(x), 1e-9, entry, 1e-12);
            entry.Apply(Array.ConvertAll(x, graph.Constant)).Value.ShouldMatch(columns[0][k], 1e-13, entry, 1e-14);
            columns[0][k].Should().BeInRange(node.Range.Low, node.Range.High, "it is {0}", entry);
        }

        (node.Range.AlmostNeverZero && columns[0].Contains(0)).Should().BeFalse("{0} says that it keeps from zero", entry);
        node.MayBeUndefined.Should().BeFalse("{0} is within its domain", entry);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Derivative_InBothSweeps_MatchesDifferencesOfTheOracle(int number)
    {
        PrimitiveCase entry = PrimitiveCase.All[number];
        foreach (double[] point in Column.Uniforms(4 * entry.Arguments.Length, number).Chunk(entry.Arguments.Length))
        {
            var graph = new Graph();
            Node[] fractions = Array.ConvertAll(point, graph.NewParameter);
            Node node = entry.Apply([.. fractions.Select((fraction, i) => entry.Argument(i, fraction))]);
            foreach ((int i, Node by) in fractions.Index())
            {
                if (i >= entry.HasDerivatives)
                {
                    Assert.Throws<RefusalException>(() => Derivatives.Forward(node, by));
                    continue;
                }

                double At(double step) => entry.Oracle(
                    [.. point.Select((value, j) => entry.Argument(j, graph.Constant(j == i ? value + step : value)).Value)]);
                double expected = (At(1e-6) - At(-1e-6)) / 2e-6;
                Derivatives.Forward(node, by).Value.ShouldMatch(expected, 1e-5, entry, 1e-5);
                Derivatives.Gradient(node, [by])[0].Value.ShouldMatch(expected, 1e-5, entry, 1e-5);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void MonotonyAndInverse_InEachArgument_HoldOnSamples(int number)
    {
        PrimitiveCase entry = PrimitiveCase.All[number];
        for (int i = 0; i < entry.Arguments.Length; i++)
        {
            var graph = new Graph();
            Node u = graph.NewCoordinate();
            Node[] arguments = [.. entry.Arguments.Select((_, j) => entry.Argument(j, j == i ? u : graph.NewParameter(0.3)))];
            Node node = entry.Apply(arguments);
            if (node.Op != entry.Op || node.IsFixed)
            {
                continue;
            }

            double[][] columns = Evaluate([u, node]);
            Array.Sort(columns[0], columns[1]);
            int[] moves = [.. columns[1].Zip(columns[1].Skip(1), (before, after) => Math.Sign(after - before))];
            Monotony claim = Monotony.Of(node, new Dependence([u]));
            moves.Should().NotContain(move => move * claim.Direction < 0, "{0} is monotone in argument {1}", entry, i);
            moves.Should().NotContain(move => move == 0 && claim.Flat == Monotony.Plateau.None, "{0} is never flat", entry);

            foreach (double t in new[] { -50, -0.7, 0.31, 0.9, 2.2, 500 })
            {
                if (node.Rules.Inverse(node, Array.IndexOf(node.Arguments, arguments[i]), graph.Constant(t)) is { } inner)
                {
                    double[][] sides = Evaluate([node, inner.Argument - inner.Threshold]);
                    sides[1].Select(gap => inner.Falls ? gap >= 0 : gap <= 0)
                        .Should().Equal(sides[0].Select(value => value <= t), "{0} is inverted at {1}", entry, t);
                }
            }
        }
    }

    /// <summary>For φ = 1{N ≤ k}, both forms of a count's rule must give the derivative of the CDF.</summary>
    [Theory]
    [InlineData((int)Op.PoissonQuantile, 3.7, 0)]
    [InlineData((int)Op.BinomialQuantile, 9, 0.3)]
    [InlineData((int)Op.BinomialQuantile, 6, 0.7)]
    [InlineData((int)Op.NegativeBinomialQuantile, 1.6, 3.7)]
    public void CountRule_SummedOverTheLaw_GivesTheDerivativeOfTheCdf(int op, double a, double b)
    {
        const int K = 3;
        var graph = new Graph();
        Node[] law = b == 0 ? [graph.NewParameter(a)] : [graph.NewParameter(a), graph.NewParameter(b)];
        Node CountAt(double u, Node[] arguments) => graph.Make((Op)op, [graph.NewParameter(u), .. arguments]);
        double Cdf(int k, Node[] arguments) => PrimitiveCase.Invert(k + 0.5, u => CountAt(u, arguments).Value, 0, 1);
        double[] cdf = [0, .. Enumerable.Range(0, K + 2).Select(k => Cdf(k, law))];

        CountRule rule = Primitives.Of((Op)op).Continuity.Count;
        rule.AtMost(law, graph.Constant(K)).Value.ShouldMatch(cdf[K + 1], 1e-12, "at most");
        rule.Beyond(law, graph.Constant(K)).Value.ShouldMatch(1 - cdf[K + 1], 1e-12, "beyond");

        foreach (Node by in law.Skip((Op)op == Op.BinomialQuantile ? 1 : 0))
        {
            (double byRates, double byScore) = (0, 0);
            for (int k = 0; k <= K + 1; k++)
            {
                Node count = CountAt((cdf[k] + cdf[k + 1]) / 2, law);
                double mass = cdf[k + 1] - cdf[k], here = k <= K ? 1 : 0, there = rule.Neighbour(count).Value <= K ? 1 : 0;
                byRates += mass * Derivatives.Gradient(rule.Rates(count), [by])[0].Value * (there - here);
                byScore += mass * Derivatives.Gradient([rule.Score(count).Value], [by])[0].Value * here;
            }

            double Moved(double step) => Cdf(K, Array.ConvertAll(law, argument => argument == by ? argument + step : argument));
            double expected = (Moved(1e-5) - Moved(-1e-5)) / 2e-5;
            byRates.ShouldMatch(expected, 1e-6, "rates");
            byScore.ShouldMatch(expected, 1e-6, "score");
        }
    }

    [Theory]
    [InlineData((int)Op.Log)]
    [InlineData((int)Op.Sqrt)]
    [InlineData((int)Op.Pow)]
    public void MayBeUndefined_WhereASampleIsNaN_IsTrue(int op)
    {
        var graph = new Graph();
        Node x = graph.NewCoordinate() - 0.5;
        Node node = (Op)op == Op.Pow ? graph.Make(Op.Pow, x, graph.Constant(0.3)) : graph.Make((Op)op, x);

        Evaluate([node])[0].Should().Contain(value => double.IsNaN(value));
        node.MayBeUndefined.Should().BeTrue();
    }

    private static double[][] Evaluate(Node[] nodes) =>
        new Probe(new Engine(1, null, null, default), nodes[0].Graph.NewVariable()).Evaluate(nodes, Samples);
}
