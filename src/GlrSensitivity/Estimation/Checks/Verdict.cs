namespace GlrSensitivity.Estimation;

/// <summary>What the witness made of an estimator's numbers.</summary>
/// <param name="Comparisons">Every one that it made.</param>
/// <param name="Samples">The most that it used for any.</param>
/// <param name="Refuted">The one that shows the estimator wrong, if any does.</param>
internal sealed record Verdict(Verdict.Comparison[] Comparisons, long Samples, Verdict.Comparison? Refuted)
{
    public double Distance => Comparisons.Select(one => one.Distance).DefaultIfEmpty().Max();

    /// <summary>One number, as claimed and as counted.</summary>
    /// <param name="Direction">Which of the witness's steps; −1 for none.</param>
    /// <param name="What">As the report puts it.</param>
    /// <param name="Claimed">The estimator's.</param>
    /// <param name="Seen">The witness's.</param>
    /// <param name="Error">The standard error of their difference.</param>
    /// <param name="Distance">How many of those they are apart, beyond the allowance for the step.</param>
    public sealed record Comparison(int Direction, string What, double Claimed, double Seen, double Error, double Distance)
    {
        /// <summary>Special functions and hairs leave differences of this share, which mean nothing.</summary>
        private const double Immaterial = 1e-6;

        /// <summary>A step that is off by this share of the slope is too long for any allowance to clear a claim.</summary>
        private const double Gross = 0.5;

        /// <summary>A further look has about this many times the samples, and leaves that much less unseen.</summary>
        private const double Further = 8;

        /// <summary>How far apart a further look might find the two. It allows only for smooth curvature, and where they differ grossly not even that.</summary>
        public double Suspicion { get; private init; }

        public static Comparison Of(int direction, string what, LinearizedEstimate claim, Ladder seen, double unit, double claimError)
        {
            double error = double.Hypot(claimError, seen.Estimate.StandardError);
            double gap = Math.Abs(claim.Value - seen.Estimate.Value) - (direction < 0 ? 0 : Immaterial * Math.Abs(claim.Value));
            double Apart(double excess, LinearizedEstimate slope) => excess > 0
                ? excess / double.Hypot(claimError, (slope with { Budget = slope.Budget with { Unseen = slope.Budget.Unseen / Further } }).StandardError)
                : 0;
            double Grossly(LinearizedEstimate slope) => Math.Abs(claim.Value - slope.Value) is var whole
                && whole > Gross * Math.Max(Math.Abs(claim.Value), Math.Abs(slope.Value)) ? Apart(whole, slope) : 0;

            return new(direction, what, claim.Value / unit, seen.Estimate.Value / unit, error / Math.Abs(unit), gap > seen.Allowance ? (gap - seen.Allowance) / error : 0)
            {
                Suspicion = double.IsFinite(seen.Allowance)
                    ? Math.Max(Apart(gap - seen.Allowance + seen.Abrupt, seen.Estimate), Math.Max(Grossly(seen.Estimate), Grossly(seen.Coarsest ?? seen.Estimate)))
                    : double.PositiveInfinity,
            };
        }

        public override string ToString() =>
            FormattableString.Invariant($"its {What} was {Claimed:G4}, and the check's {Seen:G4} ± {Error:G2}");
    }
}
