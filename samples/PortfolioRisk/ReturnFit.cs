using GlrSensitivity.Samples.Common.Reporting;
using GlrSensitivity.Samples.PortfolioRisk.Prices;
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
/// <param name="Returns">The returns used, each on the date on which it ends.</param>
/// <param name="Warnings">Reasons to doubt the fit.</param>
internal sealed record ReturnFit(
    Matrix<double> Covariance,
    double? Freedom,
    IReadOnlyList<(DateOnly Date, double[] LogReturns)> Returns,
    IReadOnlyList<string> Warnings)
{
    // Toward 2 the variance, which the fit matches, is lost in the tails. At 100 the law is all but Gaussian.
    private const double LeastFreedom = 3, MostFreedom = 100;
    private const int FewReturns = 60;

    // Public holidays alone add less than a tenth to the mean number of weekdays that a return spans.
    private const double LongestMeanSpan = 1.1;

    // Just short of a three-for-two split, and of a one-for-two reverse split.
    private const double SuspectFall = 1.4;
    private const double SuspectRise = 1.9;

    public ReturnDistribution Distribution => Freedom is null ? ReturnDistribution.Gaussian : ReturnDistribution.Student;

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
        List<Step> steps = [.. history.Days
            .Zip(history.Days.Skip(1), (from, to) => new Step(from.Date, to.Date, from.Prices, to.Prices))
            .Where(step => step.Days <= longest || history.IsCompounded)];
        int leftOut = dates.Length - 1 - steps.Count;
        if (leftOut > 0)
        {
            warnings.Add($"Left out {Numbers.Count(leftOut, "return")} across gaps of more than {longest} days.");
        }

        int[] spans = [.. steps.Select(step => step.Weekdays())];
        if (!history.IsCompounded && DateReader.IsDaily(dates) && spans.Average() > LongestMeanSpan)
        {
            // Variance grows with the span.
            double excess = Math.Sqrt(spans.Average()) - 1;
            warnings.Add($"{Numbers.Fixed(spans.Count(days => days > 1), 0)} of the {Numbers.Count(spans.Length, "return")} "
                + "span more than one weekday but count as one day, "
                + $"so the figures are about {Numbers.Percent(Math.Round(excess, 2))} too large. "
                + "Fill in the missing prices, or leave out the tickers that lack them.");
        }

        if (steps.Count < Math.Max(FewReturns, tickers.Count))
        {
            warnings.Add($"The fit rests on only {Numbers.Count(steps.Count, "return")} "
                + $"for {Numbers.Count(tickers.Count, "ticker")}, so it is far less certain than the intervals suggest.");
        }

        Matrix<double> returns = Matrix<double>.Build.Dense(steps.Count, tickers.Count, (t, i) => steps[t].LogReturn(i));
        (int day, int ticker, double largest) = returns.EnumerateIndexed().MaxBy(entry => Suspicion(entry.Item3));
        if (Suspicion(largest) > 1)
        {
            warnings.Add($"{tickers[ticker]} moved by a factor of {Numbers.Fixed(Math.Exp(Math.Abs(largest)), 1)} "
                + $"on {steps[day].To:O}. Check for a split or a wrong price.");
        }

        Matrix<double> covariance = returns.TransposeThisAndMultiply(returns) / steps.Count;
        double? freedom = distribution == ReturnDistribution.Student ? FitFreedom(returns, covariance) : null;
        return new ReturnFit(covariance, freedom, [.. steps.Select(step => step.To).Zip(returns.ToRowArrays())], warnings);
    }

    private static double Suspicion(double logReturn) =>
        Math.Abs(logReturn) / Math.Log(logReturn < 0 ? SuspectFall : SuspectRise);

    // Every margin of a multivariate Student has the same freedom, so the margins' likelihoods are pooled.
    // Unlike the joint likelihood, this needs no inverse of a covariance that may be singular.
    private static double FitFreedom(Matrix<double> returns, Matrix<double> covariance)
    {
        var squares = new List<double>();
        foreach ((_, int ticker, double logReturn) in returns.EnumerateIndexed())
        {
            double variance = covariance[ticker, ticker];
            if (variance > 0)
            {
                squares.Add(logReturn * logReturn / variance);
            }
        }

        if (squares.Count == 0)
        {
            return MostFreedom;
        }

        // Minus the mean log density of a Student variable of variance 1, less a constant.
        double Loss(double v) => SpecialFunctions.GammaLn(v / 2) - SpecialFunctions.GammaLn((v + 1) / 2) + (Math.Log(v - 2) / 2)
            + ((v + 1) / 2 * squares.Average(square => Math.Log(1 + (square / (v - 2)))));

        const double Tolerance = 0.002, Nudge = 0.0005;
        double low = LeastFreedom, high = MostFreedom;
        while (high - low > Tolerance)
        {
            double middle = (low + high) / 2;
            bool isFalling = Loss(middle + Nudge) < Loss(middle - Nudge);
            (low, high) = isFalling ? (middle, high) : (low, middle);
        }

        return Math.Round((low + high) / 2, 2);
    }

    /// <summary>The move in prices from one date to the next.</summary>
    private sealed record Step(DateOnly From, DateOnly To, double[] Before, double[] After)
    {
        public int Days => To.DayNumber - From.DayNumber;

        public int Weekdays() => Math.Max(1, Enumerable.Range(1, Days).Select(From.AddDays).Count(IsWeekday));

        public double LogReturn(int ticker) => Math.Log(After[ticker]) - Math.Log(Before[ticker]);

        private static bool IsWeekday(DateOnly date) => date.DayOfWeek is not (DayOfWeek.Saturday or DayOfWeek.Sunday);
    }
}
