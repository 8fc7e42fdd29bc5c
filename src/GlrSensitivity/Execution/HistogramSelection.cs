using GlrSensitivity.Graphs;
using Found = GlrSensitivity.Execution.Selection.Found;

namespace GlrSensitivity.Execution;

/// <summary>Order statistics of values that are weighted or not kept: each pass cuts up the bins that hold a wanted rank.</summary>
internal static class HistogramSelection
{
    private const int BinsPerPass = 65_536;
    private const int FewestPieces = 64;
    private const int MostPieces = 4096;

    /// <summary>Every replicate clears and adds up its own bins, which must not rival the pass itself.</summary>
    private const int SamplesPerPiece = 128;

    /// <summary>
    /// The least keys at which the weights add up to these ranks, or the largest key if they never do. Null if a key is
    /// not finite. The values in <paramref name="guide"/> are the first edges.
    /// </summary>
    public static Found[]? Of(Sample sample, Node key, Node weight, double[] ranks, double[] guide)
    {
        var found = new Found?[ranks.Length];
        List<double> wanted = [.. guide, double.MinValue, double.MaxValue];
        while (Array.Exists(found, answer => answer is null))
        {
            double[] edges = [.. wanted.Distinct().Order()];
            (double[] counts, double[] weights, double[] largest) = sample.Histogram(key, weight, edges);
            double notFinite = counts[0] + counts[^2] + counts[^1];
            if (notFinite > 0)
            {
                return null;
            }

            double[] upTo = new double[edges.Length];
            for (int bin = 1; bin < edges.Length; bin++)
            {
                upTo[bin] = upTo[bin - 1] + weights[bin];
            }

            int[] open = [.. Enumerable.Range(0, ranks.Length).Where(k => found[k] is null)];
            int pieces = (int)Math.Clamp(Math.Min(BinsPerPass / open.Length, sample.Layout.Total / SamplesPerPiece), FewestPieces, MostPieces);
            wanted = [double.MinValue, double.MaxValue];
            foreach (int k in open)
            {
                int bin = Selection.CountBelow(upTo, Math.Clamp(ranks[k], double.Epsilon, upTo[^1]));
                (double bottom, double top) = (edges[bin - 1], largest[bin]);
                if (counts[bin] == 1 || Math.BitDecrement(top) <= bottom)
                {
                    found[k] = new Found(top + 0.0, (long)upTo[bin - 1], (long)counts[bin]) { Weight = weights[bin] };
                }
                else
                {
                    wanted.AddRange([bottom, Math.BitDecrement(top), top, .. InnerEdges(bottom, top, pieces)]);
                }
            }
        }

        return Array.ConvertAll(found, answer => answer!.Value);
    }

    private static IEnumerable<double> InnerEdges(double bottom, double top, int pieces)
    {
        // Below the guide's range nothing bounds the bin, so its edges step down by every power of two.
        const int LeastPower = -1074;
        const int Powers = 2096;
        return bottom == double.MinValue
            ? Enumerable.Range(LeastPower, Powers).Select(power => top - Math.ScaleB(1, power)).Where(double.IsFinite)
            : Enumerable.Range(1, pieces - 1).Select(i => double.Lerp(bottom, top, (double)i / pieces));
    }
}
