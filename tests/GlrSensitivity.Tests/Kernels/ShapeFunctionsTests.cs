using GlrSensitivity.Kernels;
using static GlrSensitivity.Kernels.ShapeFunction;

namespace GlrSensitivity.Tests.Kernels;

public class ShapeFunctionsTests
{
    private const double Inf = double.PositiveInfinity;

    [Theory]
    [InlineData("Gamma", GammaQuantile, GammaQuantileByShape, "none", GammaCdf, GammaCdfByShape, "none")]
    [InlineData("Beta", BetaQuantile, BetaQuantileByA, BetaQuantileByB, BetaCdf, BetaCdfByA, BetaCdfByB)]
    [InlineData("Student", StudentQuantile, StudentQuantileByFreedom, "none", StudentCdf, StudentCdfByFreedom, "none")]
    public void Evaluate_MatchesMpmath(string law, params object[] columns)
    {
        foreach ((_, double[] row) in Column.Rows(References.Shapes).Where(row => row.Name == law))
        {
            for (int i = 0; i < columns.Length; i++)
            {
                if (columns[i] is ShapeFunction f)
                {
                    double x = i < 3 ? row[2] : row[3];
                    double tolerance = i % 3 == 0 ? 1e-11 : 1e-10;
                    ShapeFunctions.Evaluate(f, x, row[0], row[1]).ShouldMatch(row[3 + i], tolerance, (f, x, row[0], row[1]));
                }
            }
        }
    }

    [Theory]
    [InlineData(GammaQuantile, 1e-6, 0.1, 0, 6.073048362408e-61, 1e-12)]
    [InlineData(GammaQuantile, 0.97223500127950224, 291703.90351168968, 0, 63137701.990 * 0.0046365152378220085, 1e-11)]
    [InlineData(GammaQuantile, 1 - 1e-10, 2.5, 0, 27.781199, 2e-8)]
    [InlineData(StudentQuantile, 0.9999, 1, 0, 3183.098757, 2e-10)]
    [InlineData(StudentQuantile, 0.99, 5, 0, 3.364930, 2e-7)]
    [InlineData(StudentQuantile, 1e-13, 5, 0, -624.384892, 1e-9)]
    [InlineData(BetaQuantile, 1e-13, 2, 1, 3.16227766e-7, 2e-9)]
    [InlineData(BetaQuantile, 0.99, 0.5, 0.5, 4052.18 / 4053.18, 1e-9)]
    public void Evaluate_WhereMathNetFails(object f, double u, double a, double b, double expected, double tolerance) =>
        ShapeFunctions.Evaluate((ShapeFunction)f, u, a, b).ShouldMatch(expected, tolerance, f);

    [Theory]
    [InlineData(GammaCdf, new[] { -Inf, 0, 1e308, Inf }, new[] { 0.0, 0, 1, 1 })]
    [InlineData(GammaCdfByShape, new[] { -Inf, 0, 1e308, Inf }, new[] { 0.0, 0, 0, 0 })]
    [InlineData(GammaQuantile, new[] { -1.0, 0, 1, 2 }, new[] { 0, 0, Inf, Inf })]
    [InlineData(BetaCdf, new[] { -Inf, 0, 1, Inf }, new[] { 0.0, 0, 1, 1 })]
    [InlineData(BetaQuantile, new[] { -1.0, 0, 1, 2 }, new[] { 0.0, 0, 1, 1 })]
    [InlineData(BetaQuantileByB, new[] { -1.0, 0, 1, 2 }, new[] { 0.0, 0, 0, 0 })]
    [InlineData(StudentCdf, new[] { -Inf, -1e308, 0, 1e-300, Inf }, new[] { 0, 0, 0.5, 0.5, 1 })]
    [InlineData(StudentQuantile, new[] { 0, 0.5, 1 }, new[] { -Inf, 0, Inf })]
    [InlineData(StudentQuantileByFreedom, new[] { 0, 0.5, 1 }, new[] { 0.0, 0, 0 })]
    public void Evaluate_AtTheEdges(object f, double[] x, double[] expected) =>
        x.Select(point => ShapeFunctions.Evaluate((ShapeFunction)f, point, 2.5, 3)).Should().Equal(expected);

    [Theory]
    [InlineData(0)]
    [InlineData(-1)]
    [InlineData(Inf)]
    [InlineData(double.NaN)]
    public void Evaluate_InvalidShape_GivesNaN(double shape)
    {
        Enum.GetValues<ShapeFunction>().Should().OnlyContain(f => double.IsNaN(ShapeFunctions.Evaluate(f, 0.3, shape, 1)));
        ShapeFunctions.Evaluate(BetaCdf, 0.3, 1, shape).Should().Be(double.NaN);
    }
}
