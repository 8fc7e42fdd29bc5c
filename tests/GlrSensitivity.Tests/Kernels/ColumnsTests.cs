using GlrSensitivity.Kernels;

namespace GlrSensitivity.Tests.Kernels;

public unsafe class ColumnsTests
{
    private const double Inf = double.PositiveInfinity;
    private const double NaN = double.NaN;

    private static readonly double[] Awkward =
        [NaN, -Inf, -1e300, -746, -720, -3, -1, -0.5, 0, 5e-324, 1e-310, 1e-17, 0.5, 1, 1 + 1e-9, 2, 3, 709.7, 710, 1e300, Inf];

    [Fact]
    public void SpecialFunctions_MatchMpmath()
    {
        foreach ((string name, double[] row) in Column.Rows(References.Unary))
        {
            Column.Apply(Column.UnaryNamed(name), row[0])[0].ShouldMatch(row[1], 2e-14, (name, row[0]));
        }
    }

    [Fact]
    public void UnaryFunctions_MatchSystemMath()
    {
        double[] u = Column.Uniforms(2000, 1);
        double[] x =
        [
            .. Awkward,
            .. u.Select(v => 1400 * v - 700),
            .. u.Select(v => Math.Exp(1400 * v - 700)),
            .. u.Select(v => 2 * v),
        ];
        (string, Func<double, double>)[] cases =
        [
            ("Copy", v => v), ("Negate", v => -v), ("Abs", Math.Abs), ("Sqrt", Math.Sqrt), ("Exp", Math.Exp), ("Log", Math.Log),
            ("LogClamped", v => v <= 0 ? -Inf : Math.Log(v)),
        ];
        foreach ((string name, Func<double, double> expected) in cases)
        {
            foreach ((double point, double actual) in x.Zip(Column.Apply(Column.UnaryNamed(name), x)))
            {
                actual.ShouldMatch(expected(point), 5e-16, (name, point), double.Epsilon);
            }
        }
    }

    [Fact]
    public void BinaryFunctions_MatchSystemMath()
    {
        double[] a = [.. Awkward.SelectMany(x => Awkward.Select(_ => x))];
        double[] b = [.. Awkward.SelectMany(_ => Awkward)];
        (string, Func<double, double, double>)[] cases =
        [
            ("Add", (x, y) => x + y), ("Subtract", (x, y) => x - y), ("Multiply", (x, y) => x * y), ("Divide", (x, y) => x / y),
            ("Times", (x, y) => x == 0 || y == 0 ? 0 : x * y), ("Max", Math.Max), ("Min", Math.Min),
            ("Less", (x, y) => double.IsNaN(x) || double.IsNaN(y) ? NaN : x < y ? 1 : 0),
            ("Pow", (x, y) => double.IsNaN(x) || double.IsNaN(y) ? NaN : Math.Pow(x, y)),
        ];
        foreach ((string name, Func<double, double, double> expected) in cases)
        {
            foreach ((double x, double y, double actual) in a.Zip(b, Column.Apply(Column.BinaryNamed(name), a, b)))
            {
                actual.ShouldMatch(expected(x, y), name == "Pow" ? 1e-13 : 0, (name, x, y), double.Epsilon);
            }
        }
    }

    [Theory]
    [InlineData("NormalCdf", new[] { -Inf, -40, 0, 40, Inf, NaN }, new[] { 0, 0, 0.5, 1, 1, NaN })]
    [InlineData("NormalPdf", new[] { -Inf, -40, 1e200, Inf, NaN }, new[] { 0, 0, 0, 0, NaN })]
    [InlineData("NormalQuantile", new[] { -Inf, -1, 0, 0.5, 1, 2, Inf, NaN }, new[] { -Inf, -Inf, -Inf, 0, Inf, Inf, Inf, NaN })]
    [InlineData("ExponentialQuantile",
        new[] { -Inf, -1, 0, 1e-17, 1, 2, Inf, NaN },
        new[] { 0, 0, 0, 1e-17, Inf, Inf, Inf, NaN })]
    [InlineData("ExponentialCdf", new[] { -Inf, -1, 0, 800, Inf, NaN }, new[] { 0, 0, 0, 1, 1, NaN })]
    [InlineData("LogGamma", new[] { 1, 2, Inf, NaN }, new[] { 0, 0, Inf, NaN })]
    [InlineData("Digamma", new[] { Inf, NaN }, new[] { Inf, NaN })]
    public void UnaryFunctions_AtTheEdges(string name, double[] x, double[] expected) =>
        Column.Apply(Column.UnaryNamed(name), x).Should().Equal(expected);

    [Theory]
    [InlineData("Gate", new[] { 1, 1, 0, 0, NaN }, new[] { 3, NaN, NaN, Inf, 0 }, new[] { 3, NaN, 0, 0, NaN })]
    [InlineData("Pow", new[] { 3.0, 7, 10, -5 }, new[] { 2.0, 5, 12, 3 }, new[] { 9, 16807, 1e12, -125 })]
    [InlineData("TriangularQuantile",
        new[] { -1, 0, 1, 2, 0.25, 0.75, NaN, 0.5 },
        new[] { 0.3, 0, 1, 0.3, 1, 0, 0.5, NaN },
        new[] { 0, 0, 1, 1, 0.5, 0.5, NaN, NaN })]
    [InlineData("TriangularCdf",
        new[] { -Inf, 0, 1, Inf, 0.5, 0.5, NaN, 2 },
        new[] { 0, 0, 1, 0.3, 1, 0, 0.5, NaN },
        new[] { 0, 0, 1, 1, 0.25, 0.75, NaN, NaN })]
    [InlineData("PoissonQuantile",
        new[] { 0.9, 1, 0, 0, 1, NaN, 0.5, 0.5 },
        new[] { 0, 0, 3, 99, 3, 3, NaN, -1 },
        new[] { 0, 0, 0, 0, Inf, NaN, NaN, NaN })]
    public void BinaryFunctions_AtTheEdges(string name, double[] a, double[] b, double[] expected) =>
        Column.Apply(Column.BinaryNamed(name), a, b).Should().Equal(expected);

    [Fact]
    public void TriangularCdf_InvertsTheQuantile()
    {
        double[] u = [1e-17, .. Column.Uniforms(200, 1)];
        double[] mode = [0, .. Column.Uniforms(200, 2)];
        double[] back = Column.Apply(Columns.TriangularCdf, Column.Apply(Columns.TriangularQuantile, u, mode), mode);
        foreach ((double expected, double actual) in u.Zip(back))
        {
            actual.ShouldMatch(expected, 1e-14, expected);
        }
    }

    [Fact]
    public void PoissonQuantile_MatchesMpmath()
    {
        foreach ((_, double[] row) in Column.Rows(References.Poisson))
        {
            Column.Apply(Columns.PoissonQuantile, [row[0]], [row[1]])[0].ShouldMatch(row[2], 0, (row[0], row[1]));
        }
    }

    [Theory]
    [InlineData(5)]
    [InlineData(24)]
    [InlineData(60.3)]
    [InlineData(5000)]
    public void PoissonQuantile_OnEitherSideOfEveryJump(double mean)
    {
        double reach = 4.5 * Math.Sqrt(mean);
        for (int k = (int)Math.Max(0, mean - reach); k < mean + reach; k++)
        {
            double jump = 1 - ShapeFunctions.Evaluate(ShapeFunction.GammaCdf, mean, k + 1, 0);
            Column.Apply(Columns.PoissonQuantile, [jump - 1e-13, jump + 1e-13], [mean, mean]).Should().Equal(k, k + 1);
        }
    }

    [Fact]
    public void Operators_GiveTheSameBitsAtEveryWidth()
    {
        double[] u = Column.Uniforms(600, 3);
        double[] x = [.. Awkward, .. u, .. u.Select(v => 80 * v - 40), .. u.Select(v => Math.Exp(-30 * v))];
        double[] y = [.. Enumerable.Reverse(x)];
        Compare<ExpOperator>(Columns.Exp);
        Compare<LogOperator>(Columns.Log);
        Compare<NormalCdfOperator>(Columns.NormalCdf);
        Compare<NormalQuantileOperator>(Columns.NormalQuantile);
        Compare<ExponentialQuantileOperator>(Columns.ExponentialQuantile);
        Compare<ExponentialCdfOperator>(Columns.ExponentialCdf);
        Column.Apply(Loops<PortableLanes>.Map<PowOperator>, x, y).Should().Equal(Column.Apply(Columns.Pow, x, y));
        Column.Apply(Loops<ScalarLane>.Map<PowOperator>, x, y).Should().Equal(Column.Apply(Columns.Pow, x, y));

        void Compare<TOperator>(Column.Unary widest) where TOperator : struct, IUnaryOperator
        {
            Column.Apply(Loops<PortableLanes>.Map<TOperator>, x).Should().Equal(Column.Apply(widest, x));
            Column.Apply(Loops<ScalarLane>.Map<TOperator>, x).Should().Equal(Column.Apply(widest, x));
        }
    }

    [Fact]
    public void Select_WithConstantBranches_LeaksNoNaN()
    {
        double* constants = stackalloc double[16];
        new Span<double>(constants, 8).Fill(7);
        new Span<double>(constants + 8, 8).Fill(NaN);
        Operand seven = new(constants, 0), missing = new(constants + 8, 0);

        Column.Apply((c, result, n) => Columns.Select(c, seven, missing, result, n), 1, 0, NaN).Should().Equal(7, NaN, NaN);
        Column.Apply((c, result, n) => Columns.Select(c, missing, seven, result, n), 1, 0, NaN).Should().Equal(NaN, 7, NaN);
    }

    [Theory]
    [InlineData(0, 32)]
    [InlineData(5, 96)]
    public void Linear_SumsEveryTerm(int terms, int count)
    {
        double[] data = Column.Uniforms(terms * count, 4);
        double[] weights = Column.Uniforms(terms, 5);
        double[] result = Column.Uniforms(count, 6);
        double** columns = stackalloc double*[terms];
        fixed (double* d = data, w = weights, r = result)
        {
            for (int term = 0; term < terms; term++)
            {
                columns[term] = d + term * count;
            }

            Columns.Linear(w, columns, terms, r, count);
        }

        for (int i = 0; i < count; i++)
        {
            result[i].ShouldMatch(weights.Select((w, term) => w * data[term * count + i]).Sum(), 1e-15, i);
        }
    }

    [Fact]
    public void Accumulate_AddsToLanesInOneOrder()
    {
        double[] x = Column.Uniforms(160, 7);
        double[] widest = [1, 1, 1, 1, 1, 1, 1, 1];
        double[] scalar = [.. widest];
        fixed (double* p = x, a = widest, b = scalar)
        {
            Columns.Accumulate(new Operand(p, 1), a, x.Length);
            Loops<ScalarLane>.Accumulate(new Operand(p, 1), b, x.Length);
        }

        widest.Should().Equal(scalar);
        widest[3].ShouldMatch(1 + x.Where((_, i) => i % 8 == 3).Sum(), 1e-15, "lane 3");
    }
}
