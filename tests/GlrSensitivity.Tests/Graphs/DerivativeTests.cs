using GlrSensitivity.Graphs;
using GlrSensitivity.Kernels;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Tests.Graphs;

public class DerivativeTests
{
    private static readonly double[] Point = [0.37, 0.62, 1.9];

    public static TheoryData<string> Rules =>
    [
        .. Enum.GetValues<Op>()
            .Where(op => op is >= Op.Negate and <= Op.TriangularQuantile and not Op.Digamma)
            .Select(op => op.ToString()),
        .. Enum.GetNames<ShapeFunction>().Where(name => !name.Contains("By")),
        "Linear",
        "Select",
    ];

    [Theory]
    [MemberData(nameof(Rules))]
    public void Sweeps_ForEveryPrimitive_MatchFiniteDifferences(string rule)
    {
        (Node root, Node[] x) = Build(rule, Point);
        Node[] reverse = Derivatives.Gradient(root, x);

        for (int k = 0; k < x.Length; k++)
        {
            double At(double step) => Build(rule, [.. Point.Select((value, i) => i == k ? value + step : value)]).Root.Value;
            double expected = (At(1e-5) - At(-1e-5)) / 2e-5;
            reverse[k].Value.Should().BeApproximately(expected, 1e-6 * (1 + Math.Abs(expected)));
            Derivatives.Forward(root, x[k]).Value.Should().BeApproximately(expected, 1e-6 * (1 + Math.Abs(expected)));
        }
    }

    private static (Node Root, Node[] Parameters) Build(string rule, double[] at)
    {
        var graph = new Graph();
        Node[] x = Array.ConvertAll(at, graph.NewParameter);
        Node root = rule switch
        {
            "Linear" => Linear(graph, [(2, x[0]), (-3, x[1]), (0.5, x[2]), (7, x[0] * x[1])]),
            "Select" => Select(Less(x[0], x[1]), x[2] * x[0], Sqrt(-x[1])),
            _ when Enum.TryParse(rule, out ShapeFunction function) =>
                Shaped(function, x[0], x[2], rule.StartsWith("Beta", StringComparison.Ordinal) ? x[1] : graph.One),
            _ when Enum.Parse<Op>(rule) < Op.Add => graph.Make(Enum.Parse<Op>(rule), x[0]),
            _ => graph.Make(Enum.Parse<Op>(rule), x[0], x[1]),
        };
        return (root, x);
    }
}
