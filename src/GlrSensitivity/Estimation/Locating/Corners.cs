using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;

namespace GlrSensitivity.Estimation;

/// <summary>
/// Points at which two branches of a formula meet exactly, as they often do at a round number. Both or neither might count
/// there, so derivatives are taken a hair above.
/// </summary>
internal static class Corners
{
    /// <summary>The points, with those on a corner moved just above it.</summary>
    public static double[] Avoid(Trial trial, Formulas formulas, double[] points)
    {
        double spread = trial.Derivation.Survey.Spread;
        double Step(double z) => z == trial.Model.Y.Range.Low ? 0 : Hair.Of(z == 0 ? spread : Math.Min(Math.Abs(z), spread), z);

        Node mix = Algebra.Sum(trial.Model.Graph, formulas.Derivatives.Select((derivative, k) => Hair.Weight(k) * derivative));
        double[] rows = [.. points.SelectMany(z => new[] { z, z + Step(z), z + (2 * Step(z)) })];
        double[] sums = trial.Derivation.Probe.Sum([mix, formulas.Slope], (int)Math.Clamp(trial.Count / 16, 256, 16_384), rows);

        // Away from a corner the first step changes a formula as much as the second does.
        static bool Leaps(double at, double above, double further) =>
            double.IsFinite(above) && !(Math.Abs(above - at) <= (10 * Math.Abs(further - above)) + (1e-9 * Math.Abs(above)));

        return [.. points.Zip(sums.Chunk(6), (z, s) => Leaps(s[0], s[2], s[4]) || Leaps(s[1], s[3], s[5]) ? z + Step(z) : z)];
    }
}
