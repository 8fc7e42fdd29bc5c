using GlrSensitivity.Estimation;
using GlrSensitivity.Examples;
using GlrSensitivity.Experiments;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Samples.PaperTables;

/// <summary>The variance comparisons of Peng, Fu, Hu, L'Ecuyer and Tuffin (2022), as curves over z.</summary>
internal static class VarianceFigures
{
    public static void Print(bool full, DirectoryInfo folder)
    {
        folder.Create();
        (int runs, int size, int points) = full ? (100, 1 << 13, 40) : (10, 1 << 11, 8);
        Markdown.Heading(
            "Peng et al. (2022), Figures 6 to 14: variances of distribution sensitivities",
            $"{runs} runs of 2^{int.Log2(size)} points. The peak is the largest variance over z; "
                + $"it is 0 where no run saw the event.\nThe curves are in {folder}.");
        foreach (Example example in Examples(points))
        {
            DistributionReport[][] reports = Array.ConvertAll(example.Methods, method =>
                Repeats.Run(runs, method.Options with { SampleSize = size }, example.Run));
            foreach (Quantity quantity in example.Quantities)
            {
                Compare(example, quantity, reports, folder);
            }
        }
    }

    private static void Compare(Example example, Quantity quantity, DistributionReport[][] reports, DirectoryInfo folder)
    {
        Summary At(int method, int point) => Summary.Of(reports[method], report => quantity.Read(report[point]).Value);
        double[] Variances(int method) => [.. example.Grid.Select((_, z) => Math.Pow(At(method, z).Spread, 2))];
        (string Name, double[] Variances)[] curves = [.. example.Methods.Select((method, m) => (method.Name, Variances(m)))];
        string title = $"{quantity.Symbol} of the {example.Name}";
        string path = Path.Combine(folder.FullName, $"{example.Name}-{quantity.File}.svg");
        File.WriteAllText(path, VarianceChart.ToSvg(title, example.Grid, curves));

        string[] Row(int method)
        {
            Summary atCheckpoint = At(method, example.Grid.Length);
            double peak = curves[method].Variances.Max();
            double firstPeak = curves[0].Variances.Max();
            return [curves[method].Name, atCheckpoint.ToString("G4"), $"{peak:0.0e0}", $"{peak / firstPeak:0.0e0}"];
        }

        Console.WriteLine(
            $"{title}, which is {quantity.Truth:G5} at z = {example.Checkpoint:G5}. In the paper, {quantity.Finding}.\n");
        Markdown.Table(
            ["estimator", $"mean at z = {example.Checkpoint:G5}", "peak variance", $"over {curves[0].Name}'s"],
            Enumerable.Range(0, curves.Length).Select(Row));
    }

    // The true values are from conditional Monte Carlo on 24 scrambles of 2^19 Sobol points or more.
    private static IEnumerable<Example> Examples(int points)
    {
        double[] Grid(double end) => [.. Enumerable.Range(1, points).Select(i => end * i / points)];
        static GlrWeightBuilder WeightsOn(string prefix, int count) =>
            new([.. Enumerable.Range(1, count).Select(i => $"{prefix}{i}")]);

        var last = new ConditionalSmoother("y6");
        yield return new("network", Models.Network, Grid(20), Checkpoint: 5.2379657,
            [
                .. Estimators.Glr(new UniformGlrWeightBuilder("y1", "y2"), last, "-1"),
                Estimators.Glr(new GlrWeightBuilder("y4", "y5"), last, "-2")[0],
                .. Estimators.Spa(last),
                .. Estimators.Differences(),
            ],
            [Quantity.Density(0.15616123, "GLR-1 is far below GLR-2 and FDC, and CGLRQ is comparable to SPAQ")]);

        var arrival = new ConditionalSmoother("a10");
        yield return new("queue", Models.Queue(), Grid(30), Checkpoint: 5,
            [.. Estimators.Glr(WeightsOn("s", 9), arrival), .. Estimators.Spa(arrival), .. Estimators.Differences()],
            [
                Quantity.CdfSlope(-0.74049113, "CGLRQ peaks at about 1/6 of GLR and CGLR"),
                Quantity.DensitySlope(0.033932906, "GLR, CGLR and CGLRQ are alike, and FDC(0.01) is far above them"),
            ]);

        yield return new("barrier", Models.BarrierOption, Grid(19.5), Checkpoint: 10,
            [
                .. Estimators.Glr(WeightsOn("x", 10), new ConditionalSmoother("x2")),
                .. Estimators.Spa(new ConditionalSmoother("x1")),
                .. Estimators.Differences(),
            ],
            [
                Quantity.Density(4.0462826e-5, "CGLRQ peaks at about 1/3 of GLR and CGLR"),
                Quantity.CdfSlope(1.2521711e-6, "CGLRQ peaks at about 1/3 of GLR and CGLR, and SPA and SPAQ are below it"),
            ]);
    }

    private sealed record Example(
        string Name,
        IStochasticModel Model,
        double[] Grid,
        double Checkpoint,
        (string Name, EstimatorOptions Options)[] Methods,
        Quantity[] Quantities)
    {
        public DistributionReport Run(EstimatorOptions options) =>
            new DistributionEstimator(options).Estimate(Model, [.. Grid, Checkpoint]);
    }

    private sealed record Quantity(string Symbol, string File, Func<DistributionRow, Estimate> Read, double Truth, string Finding)
    {
        public static Quantity Density(double truth, string finding) =>
            new("∂F/∂z", "density", row => row.Density, truth, finding);

        public static Quantity CdfSlope(double truth, string finding) =>
            new("∂F/∂θ", "cdf-gradient", row => row.CdfGradient.Values.Single(), truth, finding);

        public static Quantity DensitySlope(double truth, string finding) =>
            new("∂²F/∂z∂θ", "density-gradient", row => row.DensityGradient.Values.Single(), truth, finding);
    }
}
