using GlrSensitivity.Estimation;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Optimization;

/// <summary>
/// Maximum likelihood. The search runs on a few dozen values that stand for the observations. What that loses is then measured
/// on all of them, and either goes into the error bars or calls for more values.
/// </summary>
internal static class Fitting
{
    /// <summary>In normal scores.</summary>
    private const double FirstBand = 0.6;

    /// <summary>As a share of a statistical standard error; for the log-likelihood, as it stands.</summary>
    private const double Negligible = 0.01;

    public static Solution Run(DecisionModel model, Observations observations)
    {
        IEnumerable<double[]> starts = Starts(model, observations);
        for (double band = FirstBand; ; band /= 4)
        {
            WeightedValue[] terms = observations.Condensed(band);
            if (Maximize(model, observations, terms, starts) is not { } fit)
            {
                continue;
            }

            if ((terms == observations.All ? fit : Checked(fit, observations, terms)) is { } result)
            {
                var information = new Information(result);
                return new Solution(model.Named(result.Point.At), result.Converged, string.Join(" ", [result.Status, .. information.Caveats]), result.Report)
                {
                    StandardErrors = model.Named(information.StandardErrors),
                    SimulationErrors = model.Named(information.SimulationErrors),
                };
            }

            starts = starts.Prepend(fit.Point.At);
        }
    }

    /// <summary>Null if what had no likelihood was a stand-in, as one between two counts has none.</summary>
    private static SearchResult? Maximize(DecisionModel model, Observations observations, WeightedValue[] terms, IEnumerable<double[]> starts)
    {
        var likelihood = new Likelihood(observations, terms);
        try
        {
            return new Search(model, likelihood).Run(starts);
        }
        catch (ModelException) when (likelihood.Impossible.Count > 0)
        {
            double y = likelihood.Impossible.MaxBy(one => (one.Value, observations.IndexOf(one.Key) >= 0)).Key;
            return observations.IndexOf(y) < 0 ? null : throw new ArgumentException(
                $"observations[{observations.IndexOf(y)}], which is {Text.Number(y)}, is outside the model's support, or too far in a tail "
                + "to have a likelihood, and no values tried gave every observation one. Correct it, widen the decisions' ranges, "
                + "or declare values nearer to the data.",
                nameof(observations));
        }
    }

    /// <summary>The fit with the stand-ins' error in its bars, or null if that matters. On common points a small sample measures it.</summary>
    private static SearchResult? Checked(SearchResult fit, Observations observations, WeightedValue[] terms)
    {
        var difference = new Likelihood(observations, [.. observations.All, .. terms.Select(term => term with { Weight = -term.Weight })]);
        if (new Search(fit.Model, difference).Coarse(allParameters: true).Planned(fit.Point.At) is not { } gap)
        {
            return null;
        }

        static bool IsSmall(LinearizedEstimate entry, double unit) => Math.Abs(entry.Value) <= (Negligible * unit) + (3 * entry.SamplingError);
        Evaluation evaluation = fit.Point.Evaluation;
        return IsSmall(gap.Value, 1) && gap.Gradient.Index().All(entry => IsSmall(entry.Item, Math.Sqrt(evaluation.ScoreProducts![entry.Index][entry.Index])))
            ? fit with { Point = fit.Point with { Evaluation = Likelihood.WithErrors(evaluation, gap.Evaluation, fit.Model) } }
            : null;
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
