using GlrSensitivity.Estimation;
using GlrSensitivity.Examples;
using GlrSensitivity.Methods;
using GlrSensitivity.Sampling;
using static GlrSensitivity.Tests.Estimation.Runs;

namespace GlrSensitivity.Tests.Estimation;

/// <summary>Tables 1 and 2 of Peng, Fu, Hu, L'Ecuyer and Tuffin (2021), against independently computed values.</summary>
public class PaperRowTests
{
    private static readonly double[] Levels = [0.1, 0.5, 0.9];

    [Theory]
    [InlineData("GLR-1", 0.005)]
    [InlineData("CGLR-1", 0.004)]
    [InlineData("CGLRQ-1", 0.002)]
    [InlineData("GLR-2", 0.03)]
    [InlineData("CGLR-2", 0.03)]
    [InlineData("CGLRQ-2", 0.003)]
    [InlineData("FDC(0.01)", 0.05)]
    [InlineData("FDC(0.1)", 0.015)]
    public void Estimate_ToyRow_MatchesTheTruth(string row, double largestError)
    {
        double truth = row switch { "FDC(0.1)" => 0.909627893972, "FDC(0.01)" => 0.889892140, _ => 0.887592626672 };
        EstimatorOptions options = Options(row, new UniformGlrWeightBuilder("u"), new GlrWeightBuilder("x1"), "x2");
        SensitivityReport report = Quantiles(Models.Toy, options, Levels);

        report[0].Gradient["theta"].ShouldMatch(-truth, largestError);
        report[1].Gradient["theta"].ShouldMatch(0, largestError);
        report[2].Gradient["theta"].ShouldMatch(truth, largestError);
        report[2].Risk.ShouldMatch(2.349962573444, 0.007);
    }

    [Theory]
    [InlineData("GLR-1", 0.06)]
    [InlineData("CGLR-1", 0.06)]
    [InlineData("CGLRQ-1", 0.006)]
    [InlineData("FDC(0.01)", 0.12)]
    [InlineData("FDC(0.1)", 0.04)]
    public void Estimate_NetworkRow_MatchesTheTruth(string row, double largestError)
    {
        // The forward differences are of quantiles from NumPy, on 2^22 Sobol points with y6 integrated out.
        double[] truth = row switch
        {
            "FDC(0.1)" => [-0.42254, -0.82584, -1.22210],
            "FDC(0.01)" => [-0.45237, -0.89825, -1.35968],
            _ => [-0.45595616, -0.90711214, -1.3767152],
        };
        SensitivityReport report = Quantiles(Models.Network, NetworkOptions(row), Levels);

        for (int k = 0; k < Levels.Length; k++)
        {
            report[k].Gradient["lambda1"].ShouldMatch(truth[k], largestError, 2e-4);
        }
    }

    /// <summary>
    /// These rows' ratios are heavy-tailed, so the numerator and the denominator are checked instead, on a larger sample.
    /// </summary>
    [Theory]
    [Trait("Category", "Heavy")]
    [InlineData("GLR-2")]
    [InlineData("CGLR-2")]
    [InlineData("CGLRQ-2")]
    public void Estimate_HeavyTailedNetworkRow_HasTheTrueNumeratorAndDenominator(string row)
    {
        EstimatorOptions options = NetworkOptions(row) with { SampleSize = 1 << 17 };
        DistributionReport report = Curve(Models.Network, options, 2.8044225, 5.2379657, 10.070461);

        double[] densities = [0.12703187, 0.15616123, 0.0315495];
        double[] slopes = [-0.45595616, -0.90711214, -1.3767152];
        foreach ((DistributionRow at, double density, double slope) in report.Zip(densities, slopes))
        {
            at.Density.ShouldMatch(density, 0.005);
            at.CdfGradient["lambda1"].ShouldMatch(-slope * density, 0.005);
        }
    }

    private static EstimatorOptions NetworkOptions(string row) =>
        Options(row, new UniformGlrWeightBuilder("y1", "y2"), new GlrWeightBuilder("y4", "y5"), "y6");

    private static EstimatorOptions Options(string row, IWeightBuilder first, IWeightBuilder second, string smoothed)
    {
        IDerivativeMethod method = row[0] == 'F'
            ? new FiniteDifferenceMethod(row == "FDC(0.1)" ? 0.1 : 0.01)
            : new GlrMethod(row[^1] == '1' ? first : second, row[0] == 'C' ? new ConditionalSmoother(smoothed) : null);
        return By(method, 1 << 14) with { Points = row.Contains('Q') ? new ScrambledSobol() : new PseudoRandom() };
    }
}
