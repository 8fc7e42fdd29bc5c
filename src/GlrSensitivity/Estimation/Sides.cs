using GlrSensitivity.Execution;
using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;

namespace GlrSensitivity.Estimation;

/// <summary>Means below and above each <see cref="Place"/>. They give only slopes, so a costly model uses an eighth of the sample.</summary>
internal sealed class Sides
{
    private const long CostlyModel = 400;

    private readonly Means means;

    public Sides(Trial trial, Sample sample, Means.Query query, Place[] places, bool wholeSample)
    {
        Layout layout = sample.Layout;
        Layout part = layout.Replicates >= 8 ? layout with { Replicates = layout.Replicates / 8 } : layout with { Size = layout.Size / 8, Sections = 1 };
        IsPartial = !wholeSample && part.Total >= 512 && part.Size > 0 && (int.IsPow2(layout.Size) || layout.Replicates >= 8) && Cone.Cost(query.Outputs) > CostlyModel;
        using Sample? fewer = IsPartial ? sample.With(part) : null;
        means = query.Run(trial.Model, fewer ?? sample, [.. places.SelectMany(place => new[] { place.Below, place.Above })]);
    }

    public bool IsPartial { get; }

    public (Noisy Below, Noisy Above) this[int row, Node node] => (means[2 * row, node], means[(2 * row) + 1, node]);

    public (Noisy Below, Noisy Above) Derivative(int row, Formulas formulas, int k) => (means.Derivative(2 * row, formulas, k), means.Derivative((2 * row) + 1, formulas, k));

    /// <summary>How far a density here may stray by chance, as a fraction, given one from the whole sample; ∞ if that cannot be told.</summary>
    public double Noise(Noisy density) => Math.Abs(density.SamplingError / density.Value) is var share && double.IsNaN(density.SamplingError)
        ? (IsPartial ? double.PositiveInfinity : 0)
        : share < 1 ? Math.Min((IsPartial ? 9 : 3) * share, 1) : 1;
}
