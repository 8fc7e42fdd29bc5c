using GlrSensitivity.Graphs;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Methods;

/// <summary>
/// Draws a series of inputs, such as a path's steps, from coarse to fine: the sum of all their normal scores, then the
/// difference of its halves, and so on (Caflisch, Morokoff and Owen 1997). The rotation keeps their law, and gives Sobol's
/// best dimensions to what a path depends on most.
/// </summary>
internal static class Bridge
{
    private const int ShortestSeries = 8;

    /// <summary>The steps of each recursion: continuous inputs whose names differ only in their digits, and are no more than the model is deep.</summary>
    public static Node[][] Series(TracedModel model)
    {
        // A running total is long, but its terms do not depend on each other.
        var depths = new Dictionary<Node, int>();
        foreach (Node node in Cone.Random(model.Y))
        {
            depths[node] = node.Arguments.Select(argument => depths.GetValueOrDefault(argument)).DefaultIfEmpty().Max() + (node.Op is Op.Add or Op.Subtract ? 0 : 1);
        }

        return [.. model.Inputs.Where(input => !input.IsDiscrete && depths.ContainsKey(input.Coordinate))
            .GroupBy(input => string.Concat(input.Name.Where(letter => !char.IsAsciiDigit(letter))), input => input.Coordinate)
            .Select(series => series.Distinct().ToArray())
            .Where(series => series.Length >= ShortestSeries && series.Length <= depths[model.Y])];
    }

    /// <summary>The substitution, in which those of each series' coordinates that are read become its bridge's.</summary>
    public static Dictionary<Node, Node> Of(TracedModel model, Node[] read)
    {
        var replacements = new Dictionary<Node, Node>();
        foreach (Node[] series in Series(model).Select(series => series.Intersect(read).ToArray()).Where(series => series.Length > 0))
        {
            // A stretch's score is the sum of its inputs' over the root of their number.
            var stretches = new Queue<(int Start, int Count, Node Score)>([(0, series.Length, Algebra.NormalQuantile(series[0]))]);
            for (int next = 1; stretches.TryDequeue(out (int Start, int Count, Node Score) whole);)
            {
                if (whole.Count == 1)
                {
                    Coordinates.SetScore(replacements, series[whole.Start], whole.Score, farUp: false);
                    continue;
                }

                (int half, Node detail) = (whole.Count / 2, Algebra.NormalQuantile(series[next++]));
                (double first, double second) = (Math.Sqrt((double)half / whole.Count), Math.Sqrt(1 - ((double)half / whole.Count)));
                stretches.Enqueue((whole.Start, half, (first * whole.Score) + (second * detail)));
                stretches.Enqueue((whole.Start + half, whole.Count - half, (second * whole.Score) - (first * detail)));
            }
        }

        return replacements;
    }
}
