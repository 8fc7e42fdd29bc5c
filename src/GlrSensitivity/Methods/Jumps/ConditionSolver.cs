using GlrSensitivity.Graphs;

namespace GlrSensitivity.Methods;

/// <summary>Chooses the inputs for which a condition is solved, and solves it for them.</summary>
internal static class ConditionSolver
{
    /// <summary>How many of the oldest inputs, and of the newest, are tried on their own.</summary>
    private const int SinglesAtEachEnd = 3;

    /// <summary>The regions for the first set of inputs that will do, preferring one that needs no numerical root.</summary>
    public static List<Region> Solve(Derivation derivation, Node condition, Node? owner, Node? stronger)
    {
        if (condition.IsConstant)
        {
            return [];
        }

        Node test = Discontinuities.Test(condition);
        List<Region>? best = null;
        int lowest = int.MaxValue;
        RefusalException? refusal = null;
        foreach (Node[] cut in Choices(test.A - test.B, owner, stronger).Where(cut => cut.Length > 0))
        {
            try
            {
                List<Region> regions = new BoxPushback(derivation, cut).Expand(condition);
                int awkwardness = cut[0] == stronger ? 0 : Awkwardness(regions, test);
                if (awkwardness == 0)
                {
                    return regions;
                }

                if (awkwardness < lowest)
                {
                    best = regions;
                    lowest = awkwardness;
                }
            }
            catch (RefusalException reason) when (!reason.IsAboutSize)
            {
                refusal ??= reason;
            }
        }

        string why = refusal?.Message ?? "it has no input to solve for";
        return best ?? throw new RefusalException($"a condition that moves cannot be integrated out: {why}");
    }

    private static IEnumerable<Node[]> Choices(Node level, Node? owner, Node? stronger)
    {
        if (stronger is not null)
        {
            yield return [stronger];
        }

        if (owner is not null)
        {
            yield return [owner];
        }

        var cuts = new Cuts(level);
        yield return cuts.Last([]);
        yield return cuts.First();

        Node[] all = [.. Cone.Moving(level).OrderBy(node => node.Id)];
        foreach (Node coordinate in all.Take(SinglesAtEachEnd).Union(all.TakeLast(SinglesAtEachEnd)))
        {
            yield return [coordinate];
        }
    }

    /// <summary>Counts what makes a solution costly or its density unbounded.</summary>
    private static int Awkwardness(List<Region> regions, Node test) =>
        Cone.Of(regions.SelectMany(GuardsAndLimits), node => node.Id > test.Id && node.Has(Traits.Variable)).Sum(Penalty);

    private static IEnumerable<Node> GuardsAndLimits(Region region) =>
        region.Guards.Concat(region.Limits.Values.SelectMany(limit => new[] { limit.Low, limit.High }).OfType<Node>());

    private static int Penalty(Node node) => node.Op switch
    {
        Op.Root or Op.Sqrt => 2,
        Op.Less when node.Has(Traits.Random) => 1,
        Op.Divide when node.B.Range.Sign == 0 => 1,
        _ => 0,
    };
}
