using Part = GlrSensitivity.Estimation.Mixture.Part;
using Shift = GlrSensitivity.Methods.SamplingMeasure.Shift;

namespace GlrSensitivity.Estimation;

/// <summary>
/// Looks for every region of an event: along each axis, down each branch, from the particles and from widely spread points.
/// </summary>
/// <param name="limit">The event.</param>
/// <param name="costly">Whether the model is so large that few starts can be afforded.</param>
internal sealed class RegionSearch(LimitState limit, bool costly)
{
    private const int SpreadPoints = 512;

    private const double SameRegion = DesignPoints.SameRegion;

    /// <summary>A part's mean has lost its slightest shifts, and so may lie just short of the event.</summary>
    private const double JustPast = 1.005;

    /// <summary>Unshifted samples meet every region of an event that comes nearer than this.</summary>
    private const double Remote = 2.8;

    private const int MostRoutes = 32;
    private const int MostListed = 32;
    private const int MostMirrored = 200;

    private readonly ScoreSpace space = limit.Space;
    private readonly int startsOfEachKind = costly ? 3 : 12;
    private readonly int steps = costly ? 5 : 30;

    /// <summary>Whether the last event had more regions than could be listed.</summary>
    public bool IsCutShort { get; private set; }

    /// <summary>A part at each design point that matters, with its share of the first-order probability.</summary>
    public List<Part> Find(double threshold, Cloud particles)
    {
        if (limit.Excess(Cloud.Of([new double[space.Dimensions]], space.Dimensions), threshold)[0] > 0)
        {
            return [];
        }

        (List<Rays.Crossing> direct, List<Rays.Crossing> switchedOn) = Axes(threshold);
        Rays.Crossing[] axes = [.. direct.OrderBy(hit => Math.Abs(hit.Score)), .. switchedOn];
        Part[] onAxes = Array.ConvertAll(axes, hit => new Part(0, limit.Gates[hit.Axis] is { } gate
            ? [new Shift(hit.Axis, hit.Score, 1), new Shift(gate.Input, gate.Switch.JustOn, 1)]
            : [new Shift(hit.Axis, hit.Score, 1)]));

        // Many axes are many regions, as for a sum of heavy-tailed claims. Each is then near enough its own design point.
        int slid = Math.Min(axes.Length > 4 * startsOfEachKind ? 1 : startsOfEachKind, direct.Count);
        IEnumerable<double[]> starts = onAxes.Take(slid).Select(part => part.Mean(space.Dimensions))
            .Concat(particles.Count == 0 ? [] : [Array.ConvertAll(particles.Columns, z => z.Average())])
            .Concat(Diverse(particles)).Concat(costly ? [] : Diverse(Spread(threshold)));
        IEnumerable<int> routes = Enumerable.Range(1, limit.Routes - 1).Take(costly ? startsOfEachKind : limit.ConditionRoutes + MostRoutes);
        var designs = new DesignPoints(limit, threshold, steps);
        List<double[]> points = designs.Find(starts, [.. designs.OfRoutes(routes).OfType<double[]>()]);
        bool thorough = !costly && space.Dimensions <= MostMirrored;
        (points, IsCutShort) = thorough && points.TrueForAll(point => Vectors.Norm(point) > Remote) ? designs.WithNeighbours(points) : (points, false);
        List<double[]> images = thorough ? Mirrors.Of(limit, threshold, points) : [];
        points = images.Count == 0 ? points : designs.Find([], [.. points, .. images]);

        points.AddRange(InRegimes(designs, points));
        points = points.ConvertAll(point => Gates.Tidied(limit, point));
        points.AddRange([.. Switches.Cuts(limit, threshold).Where(cut => !points.Exists(point => point.SequenceEqual(cut)))]);

        bool IsNew(Rays.Crossing hit) => !points.Exists(point => point[hit.Axis] / hit.Score > 0 && Math.Abs(point[hit.Axis]) > SameRegion * Vectors.Norm(point));
        return WithPriors([.. points.Select(point => new Part(0, Mixture.Sparse(point))),
            .. onAxes.Where((_, k) => (k >= slid || limit.Gates[axes[k].Axis] is not null) && IsNew(axes[k]))]);
    }

    /// <summary>The regions of a fitted event, the largest first, and how many there are.</summary>
    public (List<TailRegion> Largest, int Count) Describe(MixtureFit fit, List<Part> designs)
    {
        IEnumerable<Part> seeds = designs.OrderByDescending(part => part.Prior).Take(MostListed)
            .Concat(fit.Mixture.Parts.Where(part => part is { Prior: 0, Share: > 0.05 }));
        List<double[]> points = [];
        foreach (double[] point in new DesignPoints(limit, fit.Threshold, designs.Count > MostListed ? 0 : steps)
            .Find([], [.. seeds.Select(part => Vectors.Scaled(JustPast, part.Mean(space.Dimensions)))]).OrderBy(Vectors.Norm))
        {
            if (!points.Exists(other => DesignPoints.Covers(other, point)))
            {
                points.Add(point);
            }
        }

        if (designs.Count == 0 && limit.Excess(Cloud.Of([new double[space.Dimensions]], space.Dimensions), fit.Threshold)[0] > 0)
        {
            points = [new double[space.Dimensions]];
        }

        double listed = designs.Count > MostListed ? designs.Select(part => part.Prior).OrderDescending().Take(MostListed).Sum() : 1;
        double[] shares = designs.Count > MostListed ? [.. points.Select(_ => listed / points.Count)] : Shares(fit, points);
        Modeling.RandomInput[] inputs = [.. space.Model.Inputs];
        double[][] values = space.Evaluate(space.Compile(space.Copy([.. inputs.Select(input => input.Value)])), Cloud.Of(points, space.Dimensions));
        double depth = Math.Max(fit.Threshold, limit.Floor), threshold = limit.Sign > 0 ? depth : -Math.BitIncrement(depth);
        TailRegion Region(int k) => new(threshold, limit.Sign > 0, shares[k], inputs.Select((input, i) => (input.Name, values[i][k], Score(points[k], input))));
        List<TailRegion> regions = [.. Enumerable.Range(0, points.Count).Where(k => shares[k] > 1e-4).OrderByDescending(k => shares[k]).Select(Region)];
        return (regions, designs.Count > MostListed ? designs.Count : regions.Count);
    }

    /// <summary>Each sample counts for the design point whose normal makes it likeliest.</summary>
    private double[] Shares(MixtureFit fit, List<double[]> points)
    {
        double[][] ratios = [.. points.Select(point => new Part(0, Mixture.Sparse(point)))
            .Select(part => Mixture.Ratios(space, part with { Share = part.FirstOrderChance }, fit.Points))];
        double[] shares = new double[points.Count];
        for (int j = 0; j < fit.Points.Count && points.Count > 0; j++)
        {
            shares[Enumerable.Range(0, points.Count).MaxBy(k => ratios[k][j])] += fit.Weights[j] / fit.Probability;
        }

        return shares;
    }

    private static List<Part> WithPriors(List<Part> parts)
    {
        double[] squares = [.. parts.Select(part => part.Shifts.Sum(shift => shift.Mean * shift.Mean))];
        double farthest = squares.DefaultIfEmpty().Min() + DesignPoints.Negligible;
        double[] chances = Array.ConvertAll(squares, square => square < farthest ? Cloud.NormalTail(Math.Sqrt(square)) : 0);
        double total = chances.Sum();
        return [.. parts.Zip(chances, (part, chance) => part with { Share = chance / total, Prior = chance / total }).Where(part => part.Prior > 0)];
    }

    /// <summary>The new design points of the regimes that bring the event nearer; and of a few others, in which a parameter may yet act.</summary>
    private List<double[]> InRegimes(DesignPoints designs, List<double[]> known)
    {
        const int MostOthers = 4;
        const double Nearer = 0.95;
        double nearest = known.Select(Vectors.Norm).DefaultIfEmpty(double.PositiveInfinity).Min();
        ILookup<bool, double[]> helps = designs.Within(limit.Regimes).Where(one => !known.Exists(point => Vectors.Cosine(point, one.Point) > SameRegion))
            .OrderBy(one => Vectors.Norm(one.Point)).ToLookup(one => one.Further < Nearer * nearest, one => one.Point);
        return [.. helps[true], .. helps[false].Take(MostOthers)];
    }

    private double Score(double[] point, Modeling.RandomInput input) => space.PositionOf(input.Coordinate) is { } i ? point[i] : 0;

    /// <summary>Entries along each axis from the origin; and with the counts high, along axes that they switch on.</summary>
    private (List<Rays.Crossing> Direct, List<Rays.Crossing> SwitchedOn) Axes(double threshold)
    {
        IEnumerable<int> all = Enumerable.Range(0, space.Dimensions);
        List<Rays.Crossing> hits = Rays.AlongAxes(limit, threshold, new double[space.Dimensions], all);
        double[] high = space.HighCounts;
        bool raises = hits.Count > 0 && high.Sum() > 0 && !(limit.Excess(Cloud.Of([high], space.Dimensions), threshold)[0] > 0);
        return (hits, raises ? Rays.AlongAxes(limit, threshold, high, all.Except(hits.Select(hit => hit.Axis)).Where(axis => high[axis] == 0)) : []);
    }

    /// <summary>Points of the event among normals of two to five times the usual spread.</summary>
    private Cloud Spread(double threshold)
    {
        Cloud cloud = space.Draw(SpreadPoints);
        foreach (double[] column in cloud.Columns)
        {
            for (int j = 0; j < column.Length; j++)
            {
                column[j] *= 2 + (j % 4);
            }
        }

        double[] excess = limit.Excess(cloud, threshold);
        return cloud.Only([.. Enumerable.Range(0, cloud.Count).Where(j => excess[j] > 0).Take(SpreadPoints / 4)]);
    }

    /// <summary>A few of the points whose gradients, or else directions, are as unlike as can be.</summary>
    private List<double[]> Diverse(Cloud cloud)
    {
        Cloud gradients = limit.HasGradient && cloud.Count > 0 ? limit.Gradients(cloud) : cloud;
        double[][] headings = [.. Enumerable.Range(0, cloud.Count).Select(j => Vectors.Unit(gradients.Point(j)) ?? Vectors.Unit(cloud.Point(j))!)];
        double[] likeness = [.. headings.Select(_ => -1.0)];
        var chosen = new List<double[]>();
        while (chosen.Count < startsOfEachKind && likeness.DefaultIfEmpty(1).Min() < SameRegion)
        {
            int next = Array.IndexOf(likeness, likeness.Min());
            chosen.Add(cloud.Point(next));
            likeness = [.. likeness.Zip(headings, (most, heading) => Math.Max(most, Vectors.Dot(heading, headings[next])))];
        }

        return chosen;
    }
}
