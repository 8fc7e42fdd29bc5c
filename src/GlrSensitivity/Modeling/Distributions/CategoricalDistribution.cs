using GlrSensitivity.Graphs;

namespace GlrSensitivity.Modeling;

/// <summary>The index k with probability probabilities[k] over their sum.</summary>
internal sealed class CategoricalDistribution(Real[] probabilities) : Distribution
{
    private const double Slack = 1e-6;

    internal override double? Chance => 1 - probabilities.FirstOrDefault().Known;

    public override Real Quantile(Real probability)
    {
        // The chance of each index or a later one. Summing from the end keeps the digits of rare last categories.
        var from = new Real[probabilities.Length + 1];
        for (int k = probabilities.Length - 1; k >= 0; k--)
        {
            from[k] = from[k + 1] + probabilities[k];
        }

        Real[] edges = [.. from[1..Math.Max(1, probabilities.Length)].Select(tail => 1 - (tail / from[0]))];
        if (edges.Length < Tables.FewPieces || !Array.TrueForAll(edges, edge => edge.IsConstant))
        {
            return Real.Sum(edges.Select(edge => Real.If(probability > edge, 1, 0)));
        }

        // A binary search, whose last entry no probability passes.
        var table = new LookupTable([.. edges.Select(edge => edge.Known), 2]);
        Real index = 0;
        for (int step = 1 << int.Log2(edges.Length); step > 0; step /= 2)
        {
            index += Real.If(probability > Tables.At(index + (step - 1), table), step, 0);
        }

        return Real.Apply(Op.Within, index, 0, edges.Length);
    }

    internal override void Check(ArgumentCheck check)
    {
        for (int k = 0; k < probabilities.Length; k++)
        {
            check.NotNegative($"probabilities[{k}]", probabilities[k]);
        }

        Real total = Real.Sum(probabilities);
        Condition sumsToOne = check.IsShifted ? total > 0 : Real.Abs(total - 1) <= Slack;
        check.Require("the sum of the probabilities", total, sumsToOne, "1. Divide weights by their sum");
    }
}
