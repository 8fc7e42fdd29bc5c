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

    public bool IsExact => Array.TrueForAll(pilot, outcome => Array.TrueForAll(outcome.Entries, entry => entry.Deviations is null));

    /// <summary>Whether Σ θ · ∂q/∂θ = q.</summary>
    public bool IsHomogeneous => pilot[0].Entries is var entries && entries.Length == model.Theta.Length + 1
        && Math.Abs(entries.Skip(1).Zip(model.Theta, (slope, theta) => slope.Value * theta.Value).Sum() - entries[0].Value) <= 1e-6 * Math.Abs(entries[0].Value);

    public bool IsDistrusted => Enumerable.Range(0, Rows).Any(SawTooLittle);

    /// <summary>Whether so few samples carried the sum, or none, that its variance on the pilot says nothing.</summary>
    public bool SawTooLittle(int row) => pilot[row].Peak > Outcome.HeavyPeak;

    /// <summary>A pilot understates a variance that rests on a few samples.</summary>
    public double Distrust(int row) => 1 + Math.Pow(Math.Min(pilot[row].Peak, 2) / (Outcome.HeavyPeak / 2), 2);

    /// <summary>Summed over the entries, each derivative scaled by its parameter so that all have the same units.</summary>
    public double Covariance(Contender other, int row)
    {
        (Noisy[] mine, Noisy[] theirs) = (pilot[row].Entries, other.Entries(row));
        int first = mine.Length - model.Theta.Length;
        double sum = 0;
        for (int k = 0; k < mine.Length; k++)
        {
            double scale = k >= first && model.Theta[k - first].Value is var theta and not 0 ? theta : 1, product = 0;
            for (int g = 0; g < mine[k].Deviations?.Length && theirs[k].Deviations is not null; g++)
            {
                product += mine[k].Deviations![g] * theirs[k].Deviations![g] / mine[k].Deviations!.Length / mine[k].Deviations!.Length;
            }

            // On a grid the entry before the gradient is a slope, whose units differ from the value's; it decides alone.
            sum += first == 2 && k == 0 ? 0 : scale * scale * (product + (other == this ? mine[k].Floor * mine[k].Floor : 0));
        }

        return sum;
    }

    private Noisy[] Entries(int row) => pilot[row].Entries;
}
