using GlrSensitivity.Execution;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Estimation;

/// <summary>
/// Solves the pooled, smoothed CDF for quantiles: Newton's method in a bracket, one pass a step for all levels.
/// </summary>
internal static class QuantileSolver
{
    private const int MostPasses = 300;

    /// <summary>
    /// A start whose error is under this fraction of the tail needs no pass: the estimate's own last step is enough.
    /// </summary>
    private const double CloseStart = 0.003;

    private const double CloseStartAtDefault = 0.012;

    /// <summary>The distance to the next number.</summary>
    public static double Ulp(double x) => Math.BitIncrement(Math.Abs(x)) - Math.Abs(x);

    /// <summary>What rounding and the special functions leave uncertain in a probability.</summary>
    public static double Rounding(Trial trial, double level) => (1e-10 * Trial.Tail(level)) + (2e-14 * Math.Abs(trial.Aim(level))) + (2e-16 * trial.Anchor);

    /// <summary>Whether one Newton step from here leaves an error, which is of second order, below the sampling error.</summary>
    public static bool OneStepAway(LinearizedEstimate cdf, double level, Trial trial)
    {
        double share = Math.Abs(cdf.Value - trial.Aim(level)) / Trial.Tail(level);
        return share < 0.03 && share * share * Trial.Tail(level) <= Noise(cdf, level, trial);
    }

    /// <summary>The quantiles, each with the CDF and the density last seen near it.</summary>
    /// <param name="trial">The model and its starting values.</param>
    /// <param name="sample">The points, as the formulas read them.</param>
    /// <param name="cdf">The CDF and the density.</param>
    /// <param name="levels">What to solve for.</param>
    /// <param name="verify">Whether to see each last step land, rather than trust that it does.</param>
    /// <param name="doubts">If given, no step is trusted, and each level is met to a small part of its doubt.</param>
    public static Root[] Solve(Trial trial, Sample sample, Formulas cdf, double[] levels, bool verify, double[]? doubts = null)
    {
        var query = new Means.Query([cdf.Value, cdf.Slope, cdf.Controls[0]]);
        Search[] searches = [.. levels.Select((level, row) => Begin(trial, level, verify, doubts?[row]))];
        Search[] open = Array.FindAll(searches, search => !search.IsDone);
        sample.Keep(open.Length == 0 ? [] : query.Outputs);
        for (int pass = 0; open.Length > 0; pass++)
        {
            if (pass == MostPasses)
            {
                throw new EstimationException(
                    $"No quantile was found at level {Text.Number(open[0].Level)}: the estimated CDF does not reach it. "
                    + "Use a level nearer the middle.");
            }

            Means means = trial.Run(query, sample, Array.ConvertAll(open, search => search.Y));
            foreach ((int row, Search search) in open.Index())
            {
                search.Step(means[row, cdf.Value], means.Derivative(row, cdf, 0), trial, verify);
            }

            open = Array.FindAll(open, search => !search.IsDone);
        }

        Array.ForEach(searches, search => trial.Starts.TryAdd(search.Level, new(search.Y, double.PositiveInfinity)));
        return Array.ConvertAll(searches, search => new Root(search.Y, search.Seen.Cdf, search.Seen.Density));
    }

    public static EstimationException NoGradient(double level, double y, string cause) => new(
        $"At level {Text.Number(level)} the quantile is about {Text.Number(y)}, where the estimated {cause}, "
        + "so it has no gradient that these samples can show. Use more samples, or another level.");

    private static Search Begin(Trial trial, double level, bool verify, double? doubt)
    {
        double? tolerance = doubt / 16;
        if (!trial.Starts.TryGetValue(level, out Trial.Start start))
        {
            return new Search(level, trial.Survey.Quantile(level), tolerance);
        }

        // One step leaves the square of a pilot's error, which must be lost in the noise of this many samples.
        double close = trial.IsAutomatic ? Math.Min(CloseStartAtDefault * Math.Pow((1 << 17) / (double)trial.Count, 0.5), CloseStartAtDefault) : CloseStart;
        bool trusted = !verify && doubt is null && start.Error < close * Trial.Tail(level);
        return new Search(level, start.Y, tolerance) { IsDone = trusted };
    }

    /// <summary>One replicate shows no error, so a tiny fraction of that of independent points stands in for it.</summary>
    private static double Noise(LinearizedEstimate cdf, double level, Trial trial)
    {
        double error = cdf.SamplingError;
        return double.IsNaN(error) ? 3e-5 * Math.Sqrt(Trial.Tail(level) * trial.Grain(level)) : error;
    }

    /// <summary>A quantile, with the CDF and the density at or near it.</summary>
    public readonly record struct Root(double Y, LinearizedEstimate Cdf, LinearizedEstimate Density);

    private sealed class Search(double level, double start, double? tolerance)
    {
        private double low = double.NegativeInfinity;
        private double high = double.PositiveInfinity;
        private double cdfAtLow = -1;
        private double cdfAtHigh = 1;
        private double lastMiss = double.PositiveInfinity;
        private int fallbacks;

        public double Level => level;

        public double Y { get; private set; } = start;

        public (LinearizedEstimate Cdf, LinearizedEstimate Density) Seen { get; private set; }

        public bool IsDone { get; set; }

        private bool HasBracket => !double.IsInfinity(high - low);

        public void Step(LinearizedEstimate cdf, LinearizedEstimate density, Trial trial, bool verify)
        {
            Seen = (cdf, density);
            Tighten(cdf.Value, trial.Aim(level));
            double next = Newton(cdf.Value, density.Value, trial.Anchor);
            double miss = Math.Abs(cdf.Value - trial.Aim(level));
            double noise = Noise(cdf, level, trial);
            double grain = cdf.Deviations is null ? Rounding(trial, level) : 2 * trial.Grain(level);

            bool met = miss <= (tolerance ?? (1e-3 * Rounding(trial, level)));
            bool cannotMove = density.Value > 0 && Math.Abs(next - Y) <= Ulp(Y);
            bool stalled = miss > 0.5 * lastMiss;
            bool asNearAsItGets = stalled && (tolerance is null ? miss <= grain + (noise / 2) : cdfAtHigh - cdfAtLow <= grain);
            if (met || cannotMove || asNearAsItGets)
            {
                IsDone = true;
                return;
            }

            bool inside = next > low && next < high && density.Value > 0;
            bool isLast = inside && tolerance is null && (verify ? miss <= noise : OneStepAway(cdf, level, trial));
            lastMiss = miss;
            Y = inside && (isLast || !stalled || !HasBracket) ? next : Fallback(trial);
            IsDone = isLast || Y <= low || Y >= high;
        }

        /// <summary>Integers in the order of the numbers, so that halfway between two is halfway in magnitude.</summary>
        private static long Order(double x) =>
            x < 0 ? -BitConverter.DoubleToInt64Bits(-x) : BitConverter.DoubleToInt64Bits(x + 0.0);

        private void Tighten(double cdf, double aim)
        {
            if (cdf < aim)
            {
                (low, cdfAtLow) = (Y, cdf);
            }
            else
            {
                (high, cdfAtHigh) = (Y, cdf);
            }
        }

        /// <summary>Newton's step on the log of the nearer tail, which is close to straight far out.</summary>
        private double Newton(double cdf, double density, double anchor)
        {
            double mass = level < 0.5 ? cdf + anchor : 1 - anchor - cdf;
            double sign = level < 0.5 ? -1 : 1;
            return Y + (sign * Math.Log(mass / Trial.Tail(level)) * mass / density);
        }

        /// <summary>Widens until there is a bracket, then halves it: by value, and in turn by order of magnitude.</summary>
        private double Fallback(Trial trial)
        {
            fallbacks++;
            if (!HasBracket)
            {
                double stride = Math.ScaleB(trial.Derivation.Survey.Spread + Ulp(Y), (2 * Math.Min(fallbacks, 100)) - 8);
                return double.IsInfinity(high) ? Y + stride : Y - stride;
            }

            if (fallbacks > 6 && fallbacks % 2 == 0 && Order(high) - 4 > Order(low))
            {
                long middle = (Order(low) >> 1) + (Order(high) >> 1);
                return Math.CopySign(BitConverter.Int64BitsToDouble(Math.Abs(middle)), middle);
            }

            return (low / 2) + (high / 2);
        }
    }
}
