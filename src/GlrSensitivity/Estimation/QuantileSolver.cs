using GlrSensitivity.Execution;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Estimation;

/// <summary>Solves the pooled, smoothed CDF for quantiles: Newton's method in a bracket, one pass a step for all levels.</summary>
internal static class QuantileSolver
{
    private const int MostPasses = 300;

    /// <summary>A start whose error is under this fraction of the tail needs no pass: the estimate's own last step is enough.</summary>
    private const double CloseStart = 0.003;

    /// <summary>The distance to the next number.</summary>
    public static double Ulp(double x) => Math.BitIncrement(Math.Abs(x)) - Math.Abs(x);

    /// <summary>What rounding and the special functions leave uncertain in a probability.</summary>
    public static double Rounding(double level) => (1e-10 * Trial.Tail(level)) + (2e-14 * level);

    /// <summary>Whether one Newton step from here leaves an error, which is of second order, below the sampling error.</summary>
    public static bool OneStepAway(Noisy cdf, double level, Trial trial) =>
        Math.Abs(cdf.Value - level) / Trial.Tail(level) is < 0.03 and var share && share * share * Trial.Tail(level) <= Noise(cdf, level, trial);

    /// <summary>The quantiles, each with the CDF and the density last seen near it.</summary>
    /// <param name="trial">The model and its starting values.</param>
    /// <param name="sample">The points, as the formulas read them.</param>
    /// <param name="cdf">The CDF and the density.</param>
    /// <param name="levels">What to solve for.</param>
    /// <param name="verify">Whether to see each last step land, rather than trust that it does.</param>
    /// <param name="doubts">If given, no step is trusted, and each level is met to a small part of its doubt.</param>
    public static (double Y, Noisy Cdf, Noisy Density)[] Solve(Trial trial, Sample sample, Formulas cdf, double[] levels, bool verify, double[]? doubts = null)
    {
        var query = new Means.Query([cdf.Value, cdf.Slope, cdf.Controls[0]]);
        Search[] searches = [.. levels.Select((level, row) => trial.Starts.TryGetValue(level, out Trial.Start start)
            ? new Search(level, start.Y, doubts?[row] / 16) { IsDone = !verify && doubts is null && start.Error < CloseStart * Trial.Tail(level) }
            : new Search(level, trial.Derivation.Scout.Quantile(level), doubts?[row] / 16))];
        sample.Keep(Array.TrueForAll(searches, search => search.IsDone) ? [] : query.Outputs);
        for (int pass = 0; Array.FindAll(searches, search => !search.IsDone) is { Length: > 0 } open; pass++)
        {
            if (pass == MostPasses)
            {
                throw new EstimationException($"No quantile was found at level {Text.Number(open[0].Level)}: the estimated CDF does not reach it. Use a level nearer the middle.");
            }

            Means means = query.Run(trial.Model, sample, Array.ConvertAll(open, search => search.Y));
            foreach ((int row, Search search) in open.Index())
            {
                search.Step(means[row, cdf.Value], means.Derivative(row, cdf, 0), trial, verify);
            }
        }

        Array.ForEach(searches, search => trial.Starts.TryAdd(search.Level, new(search.Y, double.PositiveInfinity)));
        return Array.ConvertAll(searches, search => (search.Y, search.Seen.Cdf, search.Seen.Density));
    }

    /// <summary>One replicate shows no error, so a tiny fraction of that of independent points stands in for it.</summary>
    private static double Noise(Noisy cdf, double level, Trial trial) =>
        cdf.SamplingError is var error && double.IsNaN(error) ? 3e-5 * Math.Sqrt(Trial.Tail(level) / trial.Count) : error;

    private sealed class Search(double level, double start, double? tolerance)
    {
        private double low = double.NegativeInfinity;
        private double high = double.PositiveInfinity;
        private (double Low, double High) bracketed = (0, 1);
        private double lastMiss = double.PositiveInfinity;
        private int fallbacks;

        public double Level => level;

        public double Y { get; private set; } = start;

        public (Noisy Cdf, Noisy Density) Seen { get; private set; }

        public bool IsDone { get; set; }

        public void Step(Noisy cdf, Noisy slope, Trial trial, bool verify)
        {
            double miss = Math.Abs(cdf.Value - level), tail = Trial.Tail(level), density = slope.Value;
            double noise = Noise(cdf, level, trial), grain = cdf.Deviations is null ? Rounding(level) : 2.0 / trial.Count;
            (low, high, bracketed) = cdf.Value < level ? (Y, high, (cdf.Value, bracketed.High)) : (low, Y, (bracketed.Low, cdf.Value));
            Seen = (cdf, slope);

            // Newton's step on the log of the nearer tail, which is close to straight far out.
            double mass = level < 0.5 ? cdf.Value : 1 - cdf.Value;
            double next = Y + ((level < 0.5 ? -1 : 1) * Math.Log(mass / tail) * mass / density);
            bool inside = next > low && next < high && density > 0;
            bool stalled = miss > 0.5 * lastMiss;
            bool asNearAsItGets = stalled && (tolerance is null ? miss <= grain + (noise / 2) : bracketed.High - bracketed.Low <= grain);
            if (miss <= (tolerance ?? (1e-3 * Rounding(level))) || (density > 0 && Math.Abs(next - Y) <= Ulp(Y)) || asNearAsItGets)
            {
                IsDone = true;
                return;
            }

            IsDone = inside && tolerance is null && (verify ? miss <= noise : OneStepAway(cdf, level, trial));
            lastMiss = miss;
            Y = inside && (IsDone || !stalled || double.IsInfinity(high - low)) ? next : Fallback(trial);
            IsDone |= Y <= low || Y >= high;
        }

        /// <summary>Widens until there is a bracket, then halves it: by value, and in turn by order of magnitude.</summary>
        private double Fallback(Trial trial)
        {
            static long Order(double x) => x < 0 ? -BitConverter.DoubleToInt64Bits(-x) : BitConverter.DoubleToInt64Bits(x + 0.0);
            fallbacks++;
            if (double.IsInfinity(high - low))
            {
                return Y + ((double.IsInfinity(high) ? 1 : -1) * Math.ScaleB(trial.Derivation.Scout.Spread + Ulp(Y), (2 * Math.Min(fallbacks, 100)) - 8));
            }

            long middle = (Order(low) >> 1) + (Order(high) >> 1);
            return fallbacks > 6 && fallbacks % 2 == 0 && Order(high) - 4 > Order(low) ? Math.CopySign(BitConverter.Int64BitsToDouble(Math.Abs(middle)), middle) : (low / 2) + (high / 2);
        }
    }
}
