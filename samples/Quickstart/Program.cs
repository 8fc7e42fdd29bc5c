using GlrSensitivity.Estimation;
using GlrSensitivity.Modeling;

IStochasticModel project = StochasticModel.Define(m =>
{
    Real y1 = m.Exponential("y1", rate: m.Parameter("lambda1", 1.0));
    Real y2 = m.Exponential("y2", rate: 1), y3 = m.Exponential("y3", rate: 1);
    Real y4 = m.LogNormal("y4", 0, 1), y5 = m.LogNormal("y5", 0, 1), y6 = m.LogNormal("y6", 0, 1);
    return Real.Max(y1 + y4, y2 + y5, y1 + y3 + y5) + y6;
});

SensitivityReport report = new QuantileSensitivityEstimator().Estimate(project, [0.5, 0.9]);
Console.WriteLine(report); // report[1].Gradient["lambda1"] has Value, StandardError, Lower and Upper.
