using GlrSensitivity.Execution;
using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;

namespace GlrSensitivity.Estimation;

/// <summary>
/// Means below and above each <see cref="QuantileBracket"/>. They give only slopes, so a costly model uses an eighth of the sample.
/// </summary>
internal sealed class BracketMeans
{
    private const long CostlyModel = 400;
    private const int Thinning = 8;
    private const int FewestSamples = 512;
    private const int AmpleSamples = 1 << 14;
    private const int FewColumns = 24;

    private readonly Means means;

    public BracketMeans(Trial trial, Sample sample, Means.Query query, QuantileBracket[] places, bool wholeSample)
    {
        Layout layout = sample.Layout;
        bool byReplicates = layout.Replicates >= Thinning;
        Layout part = byReplicates
            ? layout with { Replicates = layout.Replicates / Thinning }
            : layout with { Size = layout.Size / Thinning, Sections = 1 };
        bool canThin = part.Total >= FewestSamples && part.Size > 0 && (byReplicates || int.IsPow2(layout.Size));
        IsPartial = !wholeSample && canThin && (trial.IsAutomatic ? part.Total >= AmpleSamples || !IsCheap(query) : Cone.Cost(query.Outputs) > CostlyModel);

        using Sample? fewer = IsPartial ? sample.With(part) : null;
        fewer?.KeepIfCostly(query.Outputs);
        means = trial.Run(query, fewer ?? sample, [.. places.SelectMany(place => new[] { place.Below, place.Above })]);
    }

    public bool IsPartial { get; }

    public (LinearizedEstimate Below, LinearizedEstimate Above) this[int row, Node node] => (means[2 * row, node], means[(2 * row) + 1, node]);

    public (LinearizedEstimate Below, LinearizedEstimate Above) Derivative(int row, Formulas formulas, int k) =>
        (means.Derivative(2 * row, formulas.Alone, k), means.Derivative((2 * row) + 1, formulas.Alone, k));

    /// <summary>
    /// How far a density here may stray by chance, as a fraction, given one from the whole sample; ∞ if that cannot be
    /// told.
    /// </summary>
    public double Noise(LinearizedEstimate density)
    {
        double error = density.SamplingError;
        if (double.IsNaN(error))
        {
            return IsPartial ? double.PositiveInfinity : 0;
        }

        // Two standard errors, as a false alarm only costs a closer look. An eighth of the sample has thrice the error.
        double share = Math.Abs(error / density.Value);
        return share < 1 ? Math.Min((IsPartial ? 6 : 2) * share, 1) : 1;
    }

    /// <summary>Whether a further row costs little: the threshold meets so few columns that a default run keeps them.</summary>
    private static bool IsCheap(Means.Query query) => Cone.Cost(query.Outputs) <= CostlyModel
        || (TapeCompiler.Frontier(query.Outputs).Length <= FewColumns && ItemSize.Of(query.Outputs, manyRows: true).RowCost <= CostlyModel);
}
