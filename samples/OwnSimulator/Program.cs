// The tenth customer's time in a queue, from a simulator in plain doubles, differentiated in the mean service time.
using GlrSensitivity.Estimation;

const int Customers = 10, Dimensions = 2 * Customers, Runs = 100_000;
const double Service = 0.8;
RiskMeasure[] measures = [RiskMeasure.Quantile(0.9), RiskMeasure.ExpectedShortfall(0.9)];
var estimator = new RiskSensitivityEstimator();

// As a black box, which the library reruns at shifted parameters on the same random numbers.
var simulator = new Simulator(
    Dimensions,
    [("service", Service)],
    (uniforms, parameters) => Simulate(uniforms, parameters[0]).Time);
Console.WriteLine(estimator.Estimate(simulator, measures));
Console.WriteLine();

// From runs that you make yourself, each with its derivative.
var random = new Random(1);
double[] times = new double[Runs], slopes = new double[Runs];
for (int run = 0; run < Runs; run++)
{
    double[] uniforms = [.. Enumerable.Range(0, Dimensions).Select(_ => random.NextDouble())];
    (times[run], slopes[run]) = Simulate(uniforms, Service);
}

Console.WriteLine(estimator.Estimate(Samples.Pathwise(times).WithParameter("service", slopes), measures));

// Lindley's recursion, carrying the derivative along.
static (double Time, double Slope) Simulate(ReadOnlySpan<double> uniforms, double service)
{
    double time = 0, slope = 0;
    for (int i = 0; i < Customers; i++)
    {
        double gap = -Math.Log(1 - uniforms[2 * i]);
        double work = -Math.Log(1 - uniforms[(2 * i) + 1]);
        bool waits = time > gap;
        time = (waits ? time - gap : 0) + (service * work);
        slope = (waits ? slope : 0) + work;
    }

    return (time, slope);
}
