using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Estimation;

/// <summary>A valid recipe with its results on the pilot.</summary>
internal sealed class Contender(Recipe recipe, Outcome[] pilot, long cost, TracedModel model)
{
    public Recipe Recipe => recipe;

    public int Rows => pilot.Length;

    /// <summary>Operations a sample. Clocks never decide, so that the choice repeats.</summary>
    public long Cost => cost;

    public bool IsExact => pilot.All(outcome => outcome.Entries.All(entry => entry.Deviations is null));

    /// <summary>Whether Σ θ · ∂q/∂θ = q.</summary>
    public bool IsHomogeneous
    {
        get
        {
            LinearizedEstimate[] entries = pilot[0].Entries;
            if (entries.Length != model.Theta.Length + 1)
            {
                return false;
            }

            double q = entries[0].Value;
            double euler = entries.Skip(1).Zip(model.Theta, (slope, theta) => slope.Value * theta.Value).Sum();
            return Math.Abs(euler - q) <= 1e-6 * Math.Abs(q);
        }
    }

    public bool IsDistrusted => Enumerable.Range(0, Rows).Any(SawTooLittle);

    public bool IsWellSpread => Enumerable.Range(0, Rows).All(row => Distrust(row) < 2);

    /// <summary>Whether so few samples carried the sum, or none, that its variance on the pilot says nothing.</summary>
    public bool SawTooLittle(int row) => pilot[row].Peak > Outcome.HeavyPeak;

    /// <summary>A pilot understates a variance that rests on a few samples.</summary>
    public double Distrust(int row) => 1 + Math.Pow(Math.Min(pilot[row].Peak, 2) / (Outcome.HeavyPeak / 2), 2);

    /// <summary>Summed over the entries, each derivative scaled by its parameter so that all have the same units.</summary>
    public double Covariance(Contender other, int row)
    {
        (LinearizedEstimate[] mine, LinearizedEstimate[] theirs) = (pilot[row].Entries, other.Entries(row));
        int firstDerivative = mine.Length - model.Theta.Length;

        // On a grid the entry before the gradient is a slope, whose units differ from the value's; it decides alone.
        int start = firstDerivative == 2 ? 1 : 0;
        double sum = 0;
        for (int k = start; k < mine.Length; k++)
        {
            double theta = k >= firstDerivative ? model.Theta[k - firstDerivative].Value : 0;
            double scale = theta == 0 ? 1 : theta;
            double floorVariance = other == this ? mine[k].Floor * mine[k].Floor : 0;
            sum += scale * scale * (CovarianceOfMeans(mine[k].Deviations, theirs[k].Deviations) + floorVariance);
        }

        return sum;
    }

    private static double CovarianceOfMeans(double[]? a, double[]? b)
    {
        if (a is null || b is null)
        {
            return 0;
        }

        double sum = 0;
        for (int g = 0; g < a.Length; g++)
        {
            sum += a[g] * b[g] / a.Length / a.Length;
        }

        return sum;
    }

    private LinearizedEstimate[] Entries(int row) => pilot[row].Entries;
}
