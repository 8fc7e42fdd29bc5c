using GlrSensitivity.Graphs;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Estimation;

/// <summary>
/// A summary of the output's distribution. The output is a loss, so the tail is the upper one. A distortion measure is
/// ∫ ω(P(Y &gt; z)) dz, extended to outputs of either sign. Immutable.
/// </summary>
public sealed class RiskMeasure
{
    private readonly string name;

    private RiskMeasure(Family kind, string name, double? level, Func<double, double> omega)
    {
        Kind = kind;
        this.name = name;
        Level = level;
        Omega = omega;
    }

    internal enum Family
    {
        Quantile,
        Shortfall,
        Mean,
        Distortion,
        Above,
        Below,
    }

    /// <summary>The expectation. The output may jump, as a digital or barrier option's payoff does.</summary>
    public static RiskMeasure Mean { get; } = new(Family.Mean, "mean", null, survival => survival);

    /// <summary>The level of a quantile or an expected shortfall; otherwise null.</summary>
    public double? Level { get; }

    /// <summary>Names the row of a fit's report. No estimator takes it.</summary>
    internal static RiskMeasure LogLikelihood { get; } = new(Family.Mean, "log-likelihood", null, survival => survival);

    internal Family Kind { get; }

    /// <summary>The threshold of a probability; otherwise null.</summary>
    internal double? Threshold { get; private init; }

    internal Func<double, double> Omega { get; }

    /// <summary>Value at risk: the smallest y with P(Y ≤ y) ≥ level.</summary>
    public static RiskMeasure Quantile(double level) =>
        new(Family.Quantile, $"quantile {Shown(level)}", level, survival => survival > 1 - level ? 1 : 0);

    /// <summary>The mean of the quantiles above the level.</summary>
    public static RiskMeasure ExpectedShortfall(double level) =>
        new(Family.Shortfall, $"expected shortfall {Shown(level)}", level, survival => Math.Min(survival / (1 - level), 1));

    /// <summary>P(Y &gt; threshold), such as that of a loss past the capital. A tiny one keeps its relative precision.</summary>
    public static RiskMeasure ProbabilityAbove(double threshold) => Probability(Family.Above, ">", threshold);

    /// <summary>P(Y ≤ threshold), such as that of a safety margin of zero or less. A tiny one keeps its relative precision.</summary>
    public static RiskMeasure ProbabilityBelow(double threshold) => Probability(Family.Below, "<=", threshold);

    /// <summary>
    /// Wang's transform, ω(s) = Φ(Φ⁻¹(s) + lambda). For a normal output it is the mean plus lambda standard deviations.
    /// </summary>
    public static RiskMeasure Wang(double lambda)
    {
        EstimatorOptions.Require(double.IsFinite(lambda), nameof(lambda), lambda, "finite");
        double Omega(double s) => Primitives.Evaluate(Op.NormalCdf, Primitives.Evaluate(Op.NormalQuantile, s) + lambda);
        return new(Family.Distortion, $"Wang {Text.Number(lambda)}", null, Omega);
    }

    /// <summary>The proportional hazard transform, ω(s) = s^exponent. An exponent below 1 weighs the tail more.</summary>
    public static RiskMeasure ProportionalHazard(double exponent)
    {
        EstimatorOptions.Require(exponent > 0 && double.IsFinite(exponent), nameof(exponent), exponent, "positive and finite");
        return new(Family.Distortion, $"proportional hazard {Text.Number(exponent)}", null, s => Math.Pow(s, exponent));
    }

    /// <summary>
    /// Your own distortion ω of the survival probability: continuous and non-decreasing, from ω(0) = 0 to ω(1) = 1.
    /// </summary>
    public static RiskMeasure Distortion(Func<double, double> distortion, string name = "distortion")
    {
        ArgumentNullException.ThrowIfNull(distortion);
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        CheckDistortion(distortion);
        return new(Family.Distortion, Text.Plain(name), null, distortion);
    }

    /// <summary>Its name, such as "quantile 0.9".</summary>
    public override string ToString() => name;

    private static RiskMeasure Probability(Family kind, string relation, double threshold)
    {
        EstimatorOptions.Require(double.IsFinite(threshold), nameof(threshold), threshold, "finite");
        return new(kind, $"P(Y {relation} {Text.Number(threshold)})", null, survival => survival) { Threshold = threshold };
    }

    private static void CheckDistortion(Func<double, double> distortion)
    {
        const int Steps = 1024;
        const int Halvings = 40;
        void Require(bool holds, double s, string rule)
        {
            if (!holds)
            {
                throw new ArgumentException(
                    $"The distortion is {Text.Number(distortion(s))} at {Text.Number(s)}, but must {rule}.", nameof(distortion));
            }
        }

        Require(Math.Abs(distortion(0)) <= 1e-9, 0, "be 0 there");
        Require(Math.Abs(distortion(1) - 1) <= 1e-9, 1, "be 1 there");
        for (int k = 0; k < Steps; k++)
        {
            (double low, double high) = ((double)k / Steps, (k + 1.0) / Steps);
            Require(distortion(high) >= distortion(low) - 1e-12, high, "be a number and never decrease");

            // Following the steeper half down to nothing leaves a rise only at a jump.
            for (int halving = 0; halving < Halvings; halving++)
            {
                double middle = (low + high) / 2;
                bool lowerIsSteeper = distortion(middle) - distortion(low) > distortion(high) - distortion(middle);
                (low, high) = lowerIsSteeper ? (low, middle) : (middle, high);
            }

            bool continuous = low == 0 || high == 1 || distortion(high) - distortion(low) < 1e-4;
            Require(continuous, high, "not jump there; a jump is a RiskMeasure.Quantile");
        }
    }

    private static string Shown(double level)
    {
        EstimatorOptions.Require(level is > 0 and < 1, nameof(level), level, "strictly between 0 and 1, such as 0.95 for 95%");
        return FormattableString.Invariant($"{level}");
    }
}
