using GlrSensitivity.Kernels;
using static GlrSensitivity.Kernels.ShapeFunction;

namespace GlrSensitivity.Tests.Kernels;

public unsafe class ShapeTableTests
{
    public static TheoryData<string> Functions => [.. Enum.GetNames<ShapeFunction>()];

    [Theory]
    [MemberData(nameof(Functions))]
    public void Evaluate_MatchesTheScalarFunction(string name)
    {
        ShapeFunction f = Enum.Parse<ShapeFunction>(name);
        ShapeFunction quantile = f >= GammaUpperCdf ? GammaUpperQuantile
            : f < BetaCdf ? GammaQuantile : f < StudentCdf ? BetaQuantile : StudentQuantile;
        bool atPoints = name.Contains("Cdf");
        bool isDerivative = name.Contains("By");
        double[] u = Column.Uniforms(100, 1);
        double[] levels = [.. u, .. u.Select(v => Math.Pow(1e-280, v)), .. u.Select(v => 1 - Math.Pow(1e-9, v)), 0.5 + 1e-12];
        foreach ((double a, double b) in new[] { (0.01, 0.01), (0.3, 7), (1, 0.01), (1.7, 4.3), (40, 1e4), (1e6, 1e6) })
        {
            IEnumerable<double> inside = atPoints ? levels.Select(p => ShapeFunctions.Evaluate(quantile, p, a, b)) : levels;
            double[] x =
            [
                double.NaN, double.NegativeInfinity, -1e300, -1, 0, 0.5, 1, 2, 1e300, double.PositiveInfinity,
                .. inside.Where(double.IsNormal),
            ];
            foreach ((double point, double actual) in x.Zip(Column.Apply(ShapeTable.Create(f, a, b).Evaluate, x)))
            {
                double expected = ShapeFunctions.Evaluate(f, point, a, b);
                actual.ShouldMatch(expected, isDerivative ? 3e-9 : 1e-10, (f, point, a, b), 1e-295);
                if (atPoints && !isDerivative)
                {
                    actual.ShouldMatch(expected, 0, (f, point, a, b), 2e-13);
                }
            }
        }
    }

    [Fact]
    public void Create_PertShapes_IsSmall()
    {
        foreach (ShapeFunction f in new[] { BetaQuantile, BetaQuantileByA, BetaQuantileByB })
        {
            Column.Uniforms(20, 2).Should().OnlyContain(u => ShapeTable.Create(f, 1 + 4 * u, 5 - 4 * u).Bytes < 2000);
        }
    }

    [Fact]
    public void Create_InvalidShape_GivesNaN() =>
        Column.Apply(ShapeTable.Create(GammaCdf, -1, 0).Evaluate, 0, 0.5).Should().Equal(double.NaN, double.NaN);

    [Fact]
    public void Evaluate_ConstantOperand_MatchesAColumn()
    {
        ShapeTable table = ShapeTable.Create(StudentQuantile, 4, 0);
        double[] constant = [.. Enumerable.Repeat(0.3, 8)];
        double[] result = new double[320];
        fixed (double* x = constant, r = result)
        {
            table.Evaluate(new Operand(x, 0), r, result.Length);
        }

        result.Should().AllBeEquivalentTo(Column.Apply(table.Evaluate, 0.3)[0]);
    }
}
