using GlrSensitivity.Samples.Common.Reporting;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace GlrSensitivity.Samples.PortfolioRisk;

internal enum ReturnDistribution
{
    Gaussian,
    Student,
}

/// <summary>A zero-mean distribution of log returns.</summary>
/// <param name="Covariance">The mean of r rᵀ over the returns r.</param>
/// <param name="Freedom">The degrees of freedom of a Student fit; null for a Gaussian.</param>
/// <param name="Count">The number of returns used.</param>
/// <param name="Warnings">Reasons to doubt the fit.</param>
internal sealed record ReturnFit(Matrix<double> Covariance, double? Freedom, int Count, IReadOnlyList<string> Warnings)
{
    // Toward 2 the variance, which the fit matches, is lost in the tails. At 100 the law is all but Gaussian.
    private const double LeastFreedom = 3, MostFreedom = 100;
    private const int FewReturns = 60;

    public static ReturnFit From(PriceHistory history, IReadOnlyList<string> tickers, ReturnDistribution distribution)
    {
        var warnings = new List<string>();
        DateOnly[] dates = [.. history.Days.Select(day => day.Date)];
        int usual = DateReader.UsualGap(dates);
        if (!DateReader.IsDaily(dates))
        {
            warnings.Add($"The dates are usually {usual} days apart, so the figures are for that long, not for one day.");
        }

        // The change across a hole in the history is not one day's return.
        int longest = Math.Max(10, 3 * usual);
        var steps = history.Days.Zip(history.Days.Skip(1)).Where(step => step.Second.Date.DayNumber - step.First.Date.DayNumber <= longest).ToList();
        if (steps.Count < dates.Length - 1)
        {
            warnings.Add($"Left out {Numbers.Count(dates.Length - 1 - steps.Count, "return")} across gaps of more than {longest} days.");
        }

        // Variance grows with the span. Public holidays alone stay below a tenth.
        int[] spans = [.. steps.Select(step => Weekdays(step.First.Date, step.Second.Date))];
        if (DateReader.IsDaily(dates) && spans.Average() is > 1.1 and var span)
        {
            warnings.Add($"{Numbers.Fixed(spans.Count(days => days > 1), 0)} of the {Numbers.Count(spans.Length, "return")} span more than one weekday but count as one day, "
                + $"so the figures are about {Numbers.Percent(Math.Round(Math.Sqrt(span) - 1, 2))} too large. Fill in the missing prices, or leave out the tickers that lack them.");
        }

        if (steps.Count < Math.Max(FewReturns, tickers.Count))
        {
            warnings.Add($"The fit rests on only {Numbers.Count(steps.Count, "return")} for {Numbers.Count(tickers.Count, "ticker")}, so it is far less certain than the intervals suggest.");
        }

        Matrix<double> returns = Matrix<double>.Build.Dense(steps.Count, tickers.Count, (t, i) => Math.Log(steps[t].Second.Prices[i]) - Math.Log(steps[t].First.Prices[i]));
        (int day, int ticker, double largest) = returns.EnumerateIndexed().MaxBy(entry => Math.Abs(entry.Item3));
        if (Math.Abs(largest) > Math.Log(1.9))
        {
            warnings.Add($"{tickers[ticker]} moved by a factor of {Numbers.Fixed(Math.Exp(Math.Abs(largest)), 1)} on {steps[day].Second.Date:O}. Check for a split or a wrong price.");
        }

        Matrix<double> covariance = returns.TransposeThisAndMultiply(returns) / steps.Count;
        return new ReturnFit(covariance, distribution == ReturnDistribution.Student ? FitFreedom(returns, covariance) : null, steps.Count, warnings);
    }

    private static int Weekdays(DateOnly from, DateOnly to) =>
        Math.Max(1, Enumerable.Range(1, to.DayNumber - from.DayNumber).Count(days => from.AddDays(days).DayOfWeek is not (DayOfWeek.Saturday or DayOfWeek.Sunday)));

    // Every margin of a multivariate Student has the same freedom, so the margins' likelihoods are pooled.
    // Unlike the joint likelihood, this needs no inverse of a covariance that may be singular.
    private static double FitFreedom(Matrix<double> returns, Matrix<double> covariance)
    {
        double[] squares = [.. returns.EnumerateIndexed()
            .Where(entry => covariance[entry.Item2, entry.Item2] > 0)
            .Select(entry => entry.Item3 * entry.Item3 / covariance[entry.Item2, entry.Item2])];
        if (squares.Length == 0)
        {
            return MostFreedom;
        }

        // Minus the mean log density of a Student variable of variance 1, less a constant.
        double Loss(double v) => SpecialFunctions.GammaLn(v / 2) - SpecialFunctions.GammaLn((v + 1) / 2) + (Math.Log(v - 2) / 2)
            + ((v + 1) / 2 * squares.Average(square => Math.Log(1 + (square / (v - 2)))));

        (double low, double high) = (LeastFreedom, MostFreedom);
        while (high - low > 0.002)
        {
            double middle = (low + high) / 2;
            (low, high) = Loss(middle + 0.0005) < Loss(middle - 0.0005) ? (middle, high) : (low, middle);
        }

        return Math.Round((low + high) / 2, 2);
    }
}
