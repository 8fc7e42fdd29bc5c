using GlrSensitivity.Kernels;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace GlrSensitivity.Estimation;

/// <summary>
/// A joint confidence ellipsoid for estimates from one report (Lei, Alexopoulos, Peng and Wilson, eqs. 11 to 14), at the
/// run's confidence and by its <see cref="ErrorMethod"/>. Exact identities between the estimates make it flat. Immutable.
/// </summary>
public sealed class ConfidenceRegion
{
    private const double Flat = 1e-7;

    private readonly Estimate[] estimates;
    private readonly double[] scales;
    private readonly (Vector<double> Direction, double Variance)[] axes;
    private readonly double radiusSquared;
    private readonly double thickness;

    /// <summary>The region for these estimates, which may be of any rows and parameters.</summary>
    /// <exception cref="EstimationException">The run has too few replicates for this many estimates.</exception>
    public ConfidenceRegion(params IEnumerable<Estimate> estimates)
    {
        ArgumentNullException.ThrowIfNull(estimates);
        Estimate[] all = this.estimates = [.. estimates];
        int[] counts = [.. all.Select(estimate => estimate?.Noisy.Deviations?.Length).OfType<int>().Distinct()];
        if (all.Length == 0 || Array.Exists(all, estimate => estimate is null || estimate.Rule != all[0].Rule) || counts.Length > 1)
        {
            throw new ArgumentException("A region needs one or more estimates, all from the same report.", nameof(estimates));
        }

        int batches = counts.FirstOrDefault(2);
        if (batches < 2)
        {
            throw TooFew(batches);
        }

        // In units of each standard error, the singular vectors of the deviations are the axes of the ellipsoid.
        scales = Array.ConvertAll(all, estimate => estimate.StandardError > 0 ? estimate.StandardError : Math.Max(1e-12 * Math.Abs(estimate.Value), 1e-300));
        Matrix<double> deviations = Matrix<double>.Build.Dense(all.Length, batches, (i, b) => (all[i].Noisy.Deviations?[b] ?? 0) / scales[i] / Math.Sqrt(batches * (batches - 1.0)));
        bool wide = batches >= all.Length;
        Evd<double> evd = (wide ? deviations.TransposeAndMultiply(deviations) : deviations.TransposeThisAndMultiply(deviations)).Evd(Symmetricity.Symmetric);
        double[] floors = [.. all.Select((estimate, i) => estimate.Noisy.Floor / scales[i])];
        axes = [.. evd.EigenValues.Select((value, k) => (Direction: wide ? evd.EigenVectors.Column(k) : (deviations * evd.EigenVectors.Column(k)).Normalize(2), Variance: value.Real))
            .Select(axis => (axis.Direction, axis.Variance, Floor: axis.Direction.Zip(floors, (part, floor) => part * part * floor * floor).Sum()))
            .Where(axis => axis.Variance > (Flat * Flat * 100 * all.Length) + (1e-4 * axis.Floor)).Select(axis => (axis.Direction, axis.Variance + axis.Floor))];
        if (Rank == batches - 1 && all.Count(estimate => estimate.Noisy.SamplingError > 0) > Rank)
        {
            throw TooFew(batches);
        }

        // Hotelling's T² = (b − 1) · B / (1 − B) for B ~ Beta(d / 2, (b − d) / 2): the paper's multiple of F.
        double confidence = all[0].Rule.Confidence;
        double beta = Rank == 0 ? 0 : ShapeFunctions.Evaluate(ShapeFunction.BetaQuantile, confidence, Rank / 2.0, (batches - Rank) / 2.0);
        radiusSquared = (batches - 1) * beta / (1 - beta);
        thickness = (1e-4 * Math.Sqrt(all.Length)) + (3 * Math.Sqrt(floors.Sum(floor => floor * floor))) + all.Count(estimate => estimate.StandardError == 0);
        double bonferroni = IntervalRule.Student(1 - ((1 - confidence) / 2 / all.Length), batches);
        SimultaneousIntervals = Array.ConvertAll(all, estimate => new Estimate(estimate.Noisy, estimate.Rule, Rank == 0 ? 3 : Math.Min(Math.Sqrt(radiusSquared), bonferroni)));
    }

    /// <summary>In how many directions the region extends: fewer than the estimates where identities link them.</summary>
    public int Rank => axes.Length;

    /// <summary>The estimates with intervals that all cover at once: the narrower of Scheffé's and Bonferroni's.</summary>
    public IReadOnlyList<Estimate> SimultaneousIntervals { get; }

    /// <summary>Whether the region holds these values, given in the order of the estimates.</summary>
    public bool Contains(IReadOnlyList<double> values)
    {
        ArgumentNullException.ThrowIfNull(values);
        if (values.Count != estimates.Length || values.Any(double.IsNaN))
        {
            throw new ArgumentException($"There are {values.Count} values, {values.Count(double.IsNaN)} of them NaN. Give one number for each of the {estimates.Length} estimates.", nameof(values));
        }

        Vector<double> rest = Vector<double>.Build.Dense(values.Count, i => (values[i] - estimates[i].Value) / scales[i]);
        double distance = 0;
        foreach ((Vector<double> direction, double variance) in axes)
        {
            double along = direction * rest;
            (distance, rest) = (distance + (along * along / variance), rest - (along * direction));
        }

        return distance <= radiusSquared && rest.L2Norm() <= thickness;
    }

    private EstimationException TooFew(int batches) => new(
        $"A region for {estimates.Length} estimates needs at least {estimates.Length + 1} batches, but the run has {batches}. Set Replicates to {estimates.Length + 1} or more; twice that gives a much smaller region.");
}
