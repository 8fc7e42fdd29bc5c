using MathNet.Numerics.LinearAlgebra;

namespace GlrSensitivity.Samples.PortfolioRisk;

/// <summary>
/// Finds a portfolio whose loss is always 0 although its prices move. Its risk has a kink there, and so no gradient.
/// </summary>
internal static class Hedge
{
    private const double Rounding = 1e-13;

    /// <summary>Whether the holdings net to 0 within every group of tickers that have the same returns.</summary>
    public static bool IsPerfect(IReadOnlyList<Holding> holdings, Matrix<double> covariance)
    {
        int[] risky = [.. Enumerable.Range(0, holdings.Count).Where(i => holdings[i].Value != 0 && covariance[i, i] > 0)];

        bool MoveAlike(int i, int j)
        {
            double varianceOfDifference = covariance[i, i] + covariance[j, j] - (2 * covariance[i, j]);
            return varianceOfDifference <= Rounding * covariance[i, i];
        }

        bool GroupNetsToZero(int i)
        {
            double net = risky.Where(j => MoveAlike(i, j)).Sum(j => holdings[j].Value);
            return Math.Abs(net) <= Rounding * Math.Abs(holdings[i].Value);
        }

        return risky.Length > 0 && risky.All(GroupNetsToZero);
    }
}
