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
        arguments = name == "normal CDF" ? Array.ConvertAll(arguments, u => Normal.InvCDF(0, 1, u)) : arguments;
        (table, theirs) = name switch
        {
            "normal CDF" => (null, x => Normal.CDF(0, 1, x)),
            "normal quantile" => (null, u => Normal.InvCDF(0, 1, u)),
            "Gamma" => (ShapeTable.Create(ShapeFunction.GammaQuantile, 2.5, 1), u => Gamma.InvCDF(2.5, 1, u)),
            "Beta" => (ShapeTable.Create(ShapeFunction.BetaQuantile, 2, 4), u => Beta.InvCDF(2, 4, u)),
            _ => ((ShapeTable?)ShapeTable.Create(ShapeFunction.StudentQuantile, 5, 1), (Func<double, double>)(u => StudentT.InvCDF(0, 1, 5, u))),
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

    /// <summary>The largest relative error of our quantile, judged by putting it through Math.NET's CDF, which is more accurate than its inverse.</summary>
    public double SamplingError()
    {
        Ours();
        IContinuousDistribution law = name == "Gamma" ? new Gamma(2.5, 1) : name == "Beta" ? new Beta(2, 4) : new StudentT(0, 1, 5);
        return arguments.Zip(Results).Where(pair => Math.Abs(pair.Second) > 0.01).Max(pair => Math.Abs((law.CumulativeDistribution(pair.Second) - pair.First) / law.Density(pair.Second) / pair.Second));
    }
}
