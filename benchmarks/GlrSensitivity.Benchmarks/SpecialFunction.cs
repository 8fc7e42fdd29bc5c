using GlrSensitivity.Kernels;
using GlrSensitivity.Sampling;
using MathNet.Numerics.Distributions;

namespace GlrSensitivity.Benchmarks;

/// <summary>One of our column functions beside Math.NET's scalar one, on the same arguments.</summary>
internal sealed unsafe class SpecialFunction
{
    public const int Count = 4096;

    private readonly double[] arguments = new double[Count];
    private readonly string name;
    private readonly ShapeTable? table;
    private readonly Func<double, double> theirs;

    public SpecialFunction(string name)
    {
        this.name = name;
        new PseudoRandom().CreateSet(0, 0, 1, Count).Fill(0, 0, arguments);
        if (name == "normal CDF")
        {
            arguments = Array.ConvertAll(arguments, u => Normal.InvCDF(0, 1, u));
        }

        table = name switch
        {
            "normal CDF" or "normal quantile" => null,
            "Gamma" => ShapeTable.Create(ShapeFunction.GammaQuantile, 2.5, 1),
            "Beta" => ShapeTable.Create(ShapeFunction.BetaQuantile, 2, 4),
            _ => ShapeTable.Create(ShapeFunction.StudentQuantile, 5, 1),
        };
        theirs = name switch
        {
            "normal CDF" => x => Normal.CDF(0, 1, x),
            "normal quantile" => u => Normal.InvCDF(0, 1, u),
            "Gamma" => u => Gamma.InvCDF(2.5, 1, u),
            "Beta" => u => Beta.InvCDF(2, 4, u),
            _ => u => StudentT.InvCDF(0, 1, 5, u),
        };
    }

    public static string[] Names { get; } = ["normal CDF", "normal quantile", "Gamma", "Beta", "Student"];

    public double[] Results { get; } = new double[Count];

    public void Ours()
    {
        fixed (double* x = arguments, result = Results)
        {
            if (table is not null)
            {
                table.Evaluate(new Operand(x, 1), result, Count);
            }
            else if (name == "normal CDF")
            {
                Columns.NormalCdf(new Operand(x, 1), result, Count);
            }
            else
            {
                Columns.NormalQuantile(new Operand(x, 1), result, Count);
            }
        }
    }

    public void Theirs()
    {
        for (int i = 0; i < Count; i++)
        {
            Results[i] = theirs(arguments[i]);
        }
    }

    /// <summary>
    /// The largest relative error of our quantile, judged by putting it through Math.NET's CDF, which is more accurate
    /// than its inverse.
    /// </summary>
    public double SamplingError()
    {
        Ours();
        IContinuousDistribution law = name switch
        {
            "Gamma" => new Gamma(2.5, 1),
            "Beta" => new Beta(2, 4),
            _ => new StudentT(0, 1, 5),
        };
        double RelativeError(double u, double x) => Math.Abs((law.CumulativeDistribution(x) - u) / law.Density(x) / x);
        return arguments.Zip(Results, (u, x) => (U: u, X: x))
            .Where(pair => Math.Abs(pair.X) > 0.01)
            .Max(pair => RelativeError(pair.U, pair.X));
    }
}
