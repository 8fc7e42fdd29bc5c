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
    private readonly Axis[] axes;
    private readonly double radiusSquared;
    private readonly double thickness;

    /// <summary>The region for these estimates, which may be of any rows and parameters.</summary>
    /// <exception cref="EstimationException">The run has too few replicates for this many estimates.</exception>
    public ConfidenceRegion(params IEnumerable<Estimate> estimates)
    {
        ArgumentNullException.ThrowIfNull(estimates);
        Estimate[] all = [.. estimates];
        int[] counts = [.. all.Select(estimate => estimate?.Linearized.Deviations?.Length).OfType<int>().Distinct()];
        bool oneReport = counts.Length <= 1 && all.All(estimate => estimate is not null && estimate.Rule == all[0].Rule);
        if (all.Length == 0 || !oneReport)
        {
            throw new ArgumentException("A region needs one or more estimates, all from the same report.", nameof(estimates));
        }

        this.estimates = all;
        int batches = counts.FirstOrDefault(2);
        if (batches < 2)
        {
            throw TooFew(batches);
        }

        scales = Array.ConvertAll(all, Scale);
        double[] floors = [.. all.Select((estimate, i) => estimate.Linearized.Budget.Total / scales[i])];
        axes = Axes(ScaledDeviations(batches), floors);
        if (Rank == batches - 1 && all.Count(estimate => estimate.Linearized.SamplingError > 0) > Rank)
        {
            throw TooFew(batches);
        }

        double confidence = all[0].Rule.Confidence;
        radiusSquared = Hotelling(confidence, Rank, batches);

        int exact = all.Count(estimate => estimate.StandardError == 0);
        thickness = (1e-4 * Math.Sqrt(all.Length)) + (3 * Math.Sqrt(floors.Sum(floor => floor * floor))) + exact;

        double scheffe = Math.Sqrt(radiusSquared);
        double bonferroni = IntervalRule.Student(1 - ((1 - confidence) / 2 / all.Length), batches);
        double factor = Rank == 0 ? 3 : Math.Min(scheffe, bonferroni);
        SimultaneousIntervals = Array.ConvertAll(all, estimate => new Estimate(estimate.Linearized, estimate.Rule, estimate.IsProbability, factor));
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
            throw new ArgumentException(
                $"There are {values.Count} values, {values.Count(double.IsNaN)} of them NaN. "
                + $"Give one number for each of the {estimates.Length} estimates.",
                nameof(values));
        }

        Vector<double> rest = Vector<double>.Build.Dense(values.Count, i => (values[i] - estimates[i].Value) / scales[i]);
        double distance = 0;
        foreach ((Vector<double> direction, double variance) in axes)
        {
            double along = direction * rest;
            distance += along * along / variance;
            rest -= along * direction;
        }

        return distance <= radiusSquared && rest.L2Norm() <= thickness;
    }

    private static double Scale(Estimate estimate) =>
        estimate.StandardError > 0 ? estimate.StandardError : Math.Max(1e-12 * Math.Abs(estimate.Value), 1e-300);

    /// <summary>Hotelling's T² = (b − 1) · B / (1 − B) for B ~ Beta(d / 2, (b − d) / 2): the paper's multiple of F.</summary>
    private static double Hotelling(double confidence, int d, int b)
    {
        double beta = d == 0 ? 0 : ShapeFunctions.Evaluate(ShapeFunction.BetaQuantile, confidence, d / 2.0, (b - d) / 2.0);
        return (b - 1) * beta / (1 - beta);
    }

    /// <summary>The singular vectors of the deviations are the axes of the ellipsoid. Those that are flat are left out.</summary>
    private static Axis[] Axes(Matrix<double> deviations, double[] floors)
    {
        bool wide = deviations.ColumnCount >= deviations.RowCount;
        Matrix<double> gram = wide
            ? deviations.TransposeAndMultiply(deviations)
            : deviations.TransposeThisAndMultiply(deviations);
        Evd<double> evd = gram.Evd(Symmetricity.Symmetric);
        List<Axis> axes = [];
        for (int k = 0; k < evd.EigenValues.Count; k++)
        {
            Vector<double> direction = wide ? evd.EigenVectors.Column(k) : (deviations * evd.EigenVectors.Column(k)).Normalize(2);
            double variance = evd.EigenValues[k].Real;
            double floorVariance = direction.Zip(floors, (part, floor) => part * part * floor * floor).Sum();
            if (variance > (Flat * Flat * 100 * deviations.RowCount) + (1e-4 * floorVariance))
            {
                axes.Add(new Axis(direction, variance + floorVariance));
            }
        }

        return [.. axes];
    }

    /// <summary>A row for each estimate, in units of its standard error, and a column for each batch.</summary>
    private Matrix<double> ScaledDeviations(int batches) => Matrix<double>.Build.Dense(
        estimates.Length,
        batches,
        (i, b) => (estimates[i].Linearized.Deviations?[b] ?? 0) / scales[i] / Math.Sqrt(batches * (batches - 1.0)));

    private EstimationException TooFew(int batches) => new(
        $"A region for {estimates.Length} estimates needs at least {estimates.Length + 1} batches, but the run has {batches}. "
        + $"Set Replicates to {estimates.Length + 1} or more; twice that gives a much smaller region.");

    private readonly record struct Axis(Vector<double> Direction, double Variance);
}
