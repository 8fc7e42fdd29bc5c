using GlrSensitivity.Modeling;

namespace GlrSensitivity.Optimization;

/// <summary>Maximum likelihood, with the standard errors of its estimates.</summary>
internal static class Fitting
{
    public static Solution Run(DecisionModel model, Observations observations)
    {
        var likelihood = new Likelihood(observations);
        SearchResult result;
        try
        {
            result = new Search(model, likelihood).Run(Starts(model, observations));
        }
        catch (ModelException) when (likelihood.Impossible is { } y)
        {
            throw new ArgumentException(
                $"{observations.Name(y)} is outside the model's support, or too far in a tail to have a likelihood, and no values "
                + "tried gave every observation one. Correct it, widen the decisions' ranges, or declare values nearer to the data.",
                nameof(observations));
        }

        var information = new Information(result);
        return new Solution(model.Named(result.Point.At), result.Converged, string.Join(" ", [result.Status, .. information.Caveats]), result.Report)
        {
            StandardErrors = model.Named(information.StandardErrors),
            SimulationErrors = model.Named(information.SimulationErrors),
        };
    }

    /// <summary>The declared values; then, only if they fail, those that match the observations' quantiles, and some beyond.</summary>
    private static IEnumerable<double[]> Starts(DecisionModel model, Observations observations)
    {
        yield return model.Start;
        Surface surface = new Search(model, new QuantileDistance(observations)).Coarse();
        if (surface.Planned(model.Start) is { } start)
        {
            double[] matched = new Descent().Run(surface, start, new Stationarity(1, 1e-3, start.Value.Value)).Point.At;
            foreach (double beyond in (double[])[0, 0.1, 1])
            {
                yield return model.Feasible.Nearest(Dense.Plus(matched, beyond, Dense.Difference(matched, model.Start)));
            }
        }
    }
}
