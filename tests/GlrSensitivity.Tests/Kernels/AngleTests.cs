using GlrSensitivity.Kernels;

namespace GlrSensitivity.Tests.Kernels;

public unsafe class AngleTests
{
    [Fact]
    public void Angles_FromTinyToHuge_MatchSystemMath()
    {
        double[] sizes = [.. Column.Uniforms(3000, 1).Select(u => Math.Pow(10, (30 * u) - 18))];
        IEnumerable<double> zeros = Enumerable.Range(0, 99).Select(k => k * Math.PI / 2);
        double[] x = [double.NaN, .. sizes, .. sizes.Select(size => -size), .. zeros];
        (Column.Unary, Func<double, double>)[] cases =
        [
            (Columns.Map<SinOperator>, Math.Sin), (Columns.Map<CosOperator>, Math.Cos),
            (Columns.Map<AtanOperator>, Math.Atan), (Columns.Map<TanhOperator>, Math.Tanh),
        ];
        foreach ((Column.Unary kernel, Func<double, double> expected) in cases)
        {
            foreach ((double point, double actual) in x.Zip(Column.Apply(kernel, x)))
            {
                actual.ShouldMatch(expected(point), 1e-15, (expected.Method.Name, point));
            }
        }

        Column.Apply(Columns.Map<AtanOperator>, double.NegativeInfinity).Should().Equal(-Math.PI / 2);
        Column.Apply(Columns.Map<TanhOperator>, double.PositiveInfinity).Should().Equal(1);
    }
}
