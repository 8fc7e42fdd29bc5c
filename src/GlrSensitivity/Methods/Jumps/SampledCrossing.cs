using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary>
/// The terms of <see cref="Crossings"/> for a long recursion, where following both sides of each of T conditions would
/// cost T². Each sample draws one crossing in proportion to its rate, is run again from just either side of it, and
/// counts with the total rate: three passes, for any T and any number of parameters.
/// </summary>
internal static class SampledCrossing
{
    /// <summary>How far to either side, in the input's standard units: well above rounding, and far below any error bar.</summary>
    private const double Offset = 1e-6;

    private const int LongestSearchForGuards = 4;

    public static Node[] Of(Derivation derivation, Node value, List<Node> jumps)
    {
        if (jumps.Exists(Staircases.Is))
        {
            throw new RefusalException("a Floor or a dependent count has no single boundary to draw");
        }

        Graph graph = derivation.Graph;
        List<Node> cone = Cone.Random(value);
        ILookup<Node, Node> users = cone.SelectMany(node => node.Arguments, (user, argument) => (user, argument))
            .ToLookup(pair => pair.argument, pair => pair.user);
        Node[] ordered = [.. jumps.OrderBy(jump => jump.Id)];
        (List<Site> sites, Node totalRate) = Draw(derivation, Sites(derivation, ordered, users));

        (Dictionary<Node, Node> up, Dictionary<Node, Node> down) = Sides(sites, users);
        (Node Level, Node Weight)[] seeds = [.. sites.SelectMany(
            site => Levels(ordered[site.Jump]), (site, level) => (level.Level, Gate(site.Chosen, level.Rate)))];
        Node[] above = Rewriting.Replace([value, .. ordered, .. seeds.Select(seed => seed.Level)], up);
        Node[] below = Rewriting.Replace([value, .. ordered], down);
        Node Flip(int jump) => below[1 + jump] - above[1 + jump];

        // A jump's size is φ where its condition fails less φ where it holds, or φ at a count's neighbour less φ.
        Node Oriented(Site site) => Gate(site.Chosen, site.Patch is null ? site.Rate : Times(site.Rate, Flip(site.Jump)));
        Node oriented = Sum(graph, sites.Select(Oriented));
        Node sign = Seam(graph.Zero, oriented) - Seam(oriented, graph.Zero);
        Node weight = Gate(IsFirstToFlip(ordered, sites, Flip), sign * totalRate);

        seeds = [.. above.TakeLast(seeds.Length).Zip(seeds, (level, seed) => (level, seed.Weight))];
        Node[] speeds = Derivatives.Gradient(seeds, derivation.Variables, held: up.Values.ToHashSet());
        return Array.ConvertAll(speeds, speed => Times(Times(weight, speed), above[0] - below[0]));
    }

    private static (Node Level, Node Rate)[] Levels(Node jump) => jump.CountRule?.Rates(jump) ?? [(jump.A - jump.B, jump.Graph.One)];

    private static IEnumerable<Site> Sites(Derivation derivation, Node[] jumps, ILookup<Node, Node> users)
    {
        Node one = derivation.Graph.One;
        var earlier = new BoundarySet();
        foreach ((int k, Node jump) in jumps.Index())
        {
            if (jump.CountRule is not null)
            {
                yield return new Site(k, jump, null, one, one, one);
                continue;
            }

            foreach (LevelSurface.Patch patch in LevelSurface.ByNewestInput(derivation, jump.A - jump.B, earlier))
            {
                yield return new Site(k, patch.Coordinate, patch, Gate(Matters(jump, patch.Coordinate, users), patch.Density), one, one);
            }

            earlier.Add(jump);
        }
    }

    /// <summary>False where earlier steps have made a condition idle, as on a path that is already knocked out.</summary>
    private static Node Matters(Node condition, Node moved, ILookup<Node, Node> users)
    {
        Node matters = condition.Graph.One, node = condition;
        for (int step = 0; step < LongestSearchForGuards && users[node].Count() == 1; step++)
        {
            Node user = users[node].First();
            Node? guard = user.Op switch
            {
                Op.And => user.A == node ? user.B : user.A,
                Op.Select when user.A != node => user.B == node ? user.A : !user.A,
                _ => null,
            };
            matters &= guard is not null && guard.NewestSource < moved.Id ? guard : matters;
            node = user;
        }

        return matters;
    }

    /// <summary>Chooses one site in each sample, with a probability in proportion to its rate.</summary>
    private static (List<Site> Sites, Node TotalRate) Draw(Derivation derivation, IEnumerable<Site> sites)
    {
        var running = new List<(Site Site, Node Total)>();
        Node total = derivation.Graph.Zero;
        foreach (Site site in sites)
        {
            total += Abs(site.Rate);
            running.Add((site, total));
        }

        Node mark = derivation.Chooser * total, before = derivation.Graph.Zero;
        var drawn = new List<Site>();
        foreach ((Site site, Node upTo) in running)
        {
            Node reached = Seam(mark, upTo);
            drawn.Add(site with { Chosen = reached - before, Reached = reached });
            before = reached;
        }

        return (drawn, total);
    }

    /// <summary>The substitutions that put the chosen site's input just above its boundary, and just below.</summary>
    private static (Dictionary<Node, Node> Up, Dictionary<Node, Node> Down) Sides(List<Site> sites, ILookup<Node, Node> users)
    {
        Dictionary<Node, Node> up = [], down = [];
        foreach (IGrouping<Node, Site> group in sites.GroupBy(site => site.Input))
        {
            Node u = group.Key;
            Law? LawOf(Site site) => site.Patch is { } patch ? Law.OfCdf(patch.Place) : null;

            // F(x) rounds to 1 far out, so an input in a standard form of its own is set to x itself.
            bool standard = users[u].Count() == 1 && !users[u].First().Has(Traits.Shifts)
                && group.All(site => LawOf(site)?.Quantile(u) == users[u].First());
            Node input = standard ? users[u].First() : u;
            (up[input], down[input]) = (input, input);
            foreach (Site site in group)
            {
                if (site.Patch is not { Place: var place })
                {
                    up[input] = Select(site.Chosen, u.CountRule!.Neighbour(u), u);
                    continue;
                }

                Node at = standard ? place.A : place;
                Node gap = Offset * (!standard ? at * (1 - at) : LawOf(site)!.Value.Low < 0 ? u.Graph.One : at);
                Node Beside(Node x) => standard ? x : Coordinates.Inside(x);
                up[input] = Select(site.Chosen, Beside(at + gap), up[input]);
                down[input] = Select(site.Chosen, Beside(at - gap), down[input]);
            }
        }

        return (up, down);
    }

    /// <summary>Conditions that share a boundary flip together, and the first of them stands for all.</summary>
    private static Node IsFirstToFlip(Node[] jumps, List<Site> sites, Func<int, Node> flip)
    {
        Graph graph = jumps[0].Graph;
        var foreign = new List<Node>();
        int oldestLater = int.MaxValue, next = sites.Count;
        for (int k = jumps.Length - 1; k >= 0; k--)
        {
            for (; next > 0 && sites[next - 1].Jump > k; next--)
            {
                oldestLater = sites[next - 1].Patch is null ? oldestLater : Math.Min(oldestLater, sites[next - 1].Input.Id);
            }

            if (jumps[k].NewestSource >= oldestLater)
            {
                foreign.Add(Gate(next == 0 ? graph.One : !sites[next - 1].Reached, Square(flip(k))));
            }
        }

        return !Seam(graph.Zero, Sum(graph, foreign));
    }

    /// <summary>A place where a sample may cross a condition, or a count may move to its neighbour.</summary>
    /// <param name="Jump">The position of its condition or count.</param>
    /// <param name="Input">The coordinate that is moved onto the boundary, or the count.</param>
    /// <param name="Patch">Where to; null for a count.</param>
    /// <param name="Rate">Crossings for each unit of the condition's level.</param>
    /// <param name="Chosen">Whether the sample follows this one.</param>
    /// <param name="Reached">Whether it follows this one or an earlier one.</param>
    private sealed record Site(int Jump, Node Input, LevelSurface.Patch? Patch, Node Rate, Node Chosen, Node Reached);
}
