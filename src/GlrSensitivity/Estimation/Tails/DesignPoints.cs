namespace GlrSensitivity.Estimation;

/// <summary>
/// Slides points along an event's boundary toward the origin, where each is locally the most likely point of the event
/// (Hasofer and Lind 1974; Rackwitz and Fiessler 1978). Where several conditions must hold, it heads for the corner of their
/// tangent planes. Earlier planes are remembered, for the conditions that only show at other points.
/// </summary>
internal sealed class DesignPoints(LimitState limit, double threshold, int mostSteps)
{
    /// <summary>Regions whose squared distances differ by this have probabilities about 1e11 times apart, past the accuracy of the special functions.</summary>
    public const double Negligible = 50;

    private const double Progress = 1e-3;
    private const double Advance = 1.01;
    private const double Remotest = 12;
    private const double SameDirection = 0.995;

    /// <summary>Design points whose directions are closer than this lie in one region.</summary>
    public const double SameRegion = 0.95;

    /// <summary>Planes whose normals are closer than this are taken for one condition's, and the newer one stands.</summary>
    private const double SameCondition = 0.9;

    private const int MostNeighbours = 1000;
    private const int MostNeighbourScores = 25_000;
    private const int NeighboursAtOnce = 16;
    private const int MostIdleSteps = 2;
    private const int ProjectionSweeps = 30;

    /// <summary>Whether a point lies in the region of a nearer design point: in its direction, or beyond its tangent plane.</summary>
    public static bool Covers(double[] near, double[] point) =>
        Vectors.Cosine(near, point) > SameRegion || Vectors.Dot(near, point) > SameRegion * Vectors.Dot(near, near);

    /// <summary>The point nearest the origin with normal · z ≥ offset for every plane, by Hildreth's method.</summary>
    public static double[] Corner(List<(double[] Normal, double Offset)> planes, int dimensions)
    {
        double[] z = new double[dimensions], multipliers = new double[planes.Count];
        for (int step = 0; step < ProjectionSweeps * planes.Count; step++)
        {
            int k = step % planes.Count;
            double move = Math.Max(planes[k].Offset - Vectors.Dot(planes[k].Normal, z), -multipliers[k]);
            multipliers[k] += move;
            Vectors.Add(z, planes[k].Normal, move);
        }

        return z;
    }

    /// <summary>The distinct design points from these starts, the nearest first.</summary>
    public List<double[]> Find(IEnumerable<double[]> starts)
    {
        List<Walker> walkers = [.. starts.Select(start => new Walker(start, 0))];
        Enter(walkers, walker => [Vectors.Unit(walker.Probe)]);
        Slide(walkers);
        return [.. Distinct(walkers).Select(walker => walker.Best!)];
    }

    /// <summary>
    /// The same, from points that may each be a design point already. One that is in the event stands if nothing is found
    /// in its region, for a slight region's point may slide off into a larger one.
    /// </summary>
    public List<double[]> Find(IEnumerable<double[]> starts, List<double[]> likely)
    {
        List<double[]> points = Find(starts.Concat(likely));
        foreach ((double[] point, double excess) in likely.Zip(limit.Excess(Cloud.Of(likely, limit.Space.Dimensions), threshold)).OrderBy(pair => Vectors.Norm(pair.First)))
        {
            points.AddRange(excess > 0 && !points.Exists(other => Vectors.Cosine(other, point) > SameRegion) ? [point] : []);
        }

        return points;
    }

    /// <summary>The design point of each route on its own; null where it has none.</summary>
    public double[]?[] OfRoutes(IEnumerable<int> routes)
    {
        List<Walker> walkers = [.. routes.Select(route => new Walker(new double[limit.Space.Dimensions], route))];
        Slide(walkers);
        return [.. walkers.Select(walker => walker.Best)];
    }

    /// <summary>
    /// A system that needs several things at once, each met in several ways, has a region for every choice. Changing one choice
    /// at a time leads from any of them to all the others.
    /// </summary>
    /// <returns>The points with their neighbours, and whether there were too many to follow them all.</returns>
    public (List<double[]> Points, bool IsCutShort) WithNeighbours(List<double[]> points)
    {
        List<double[]> all = [.. points];
        double furthest = points.Select(point => Vectors.Dot(point, point)).DefaultIfEmpty().Min() + Negligible;
        int done = 0;
        while (done < all.Count && all.Count < Math.Min(MostNeighbours, MostNeighbourScores / limit.Space.Dimensions))
        {
            List<double[]> next = all[done..Math.Min(all.Count, done + NeighboursAtOnce)];
            List<Walker> walkers = [.. limit.Alternatives(Cloud.Of(next, limit.Space.Dimensions)).Select(one => new Walker(next[one.Point], one.Route))];
            Slide(walkers);
            foreach (double[] point in Distinct(walkers).Select(walker => walker.Best!).Where(point => Vectors.Dot(point, point) < furthest))
            {
                all.AddRange(all.Exists(other => Vectors.Cosine(other, point) > SameRegion) ? [] : [point]);
            }

            done += next.Count;
        }

        return (all, (done < all.Count || limit.HasUnlistedBranches) && all.Count > 2 * points.Count);
    }

    /// <summary>The design point within each regime, where it has one, and how far that is from the regime's own point.</summary>
    public IEnumerable<(double[] Point, double Further)> Within(List<Regime> regimes)
    {
        double[] excess = limit.Excess(Cloud.Of([.. regimes.Select(regime => regime.Point)], limit.Space.Dimensions), threshold);
        List<Walker> walkers = [.. regimes.Where((_, k) => !(excess[k] > 0)).Select(regime => new Walker(new double[limit.Space.Dimensions], 0, regime))];
        Slide(walkers);
        return regimes.Where((_, k) => excess[k] > 0).Select(regime => (regime.Point, 0.0))
            .Concat(walkers.Where(walker => walker.Best is not null).Select(walker => (walker.Placed(walker.Best!), walker.Radius)));
    }

    private static List<Walker> Distinct(List<Walker> walkers)
    {
        var kept = new List<Walker>();
        foreach (Walker walker in walkers.Where(walker => walker.Best is not null).OrderBy(walker => walker.Radius))
        {
            if (!kept.Exists(other => other.Route == walker.Route && ReferenceEquals(other.Regime, walker.Regime) && Vectors.Cosine(other.Best!, walker.Best!) > SameDirection))
            {
                kept.Add(walker);
            }
        }

        return kept;
    }

    private void Slide(List<Walker> walkers)
    {
        for (int step = 0; step < mostSteps && limit.HasGradient; step++)
        {
            HashSet<Walker> distinct = [.. Distinct(walkers)];
            List<Walker> moving = walkers.FindAll(walker => walker.Idle < MostIdleSteps && (walker.Best is null || distinct.Contains(walker)));
            if (moving.Count == 0)
            {
                return;
            }

            Cloud probes = Cloud.Of([.. moving.Select(walker => walker.Placed(walker.Probe))], limit.Space.Dimensions);
            List<LimitState.Tangent>[] tangents = [.. moving.Zip(limit.Tangents(probes, threshold, [.. moving.Select(walker => walker.Route)]), (walker, all) =>
                walker.Regime is { } regime ? all.ConvertAll(one => one with { Gradient = regime.Across(one.Gradient) }) : all)];
            MeasureSlack(moving, tangents);
            foreach ((Walker walker, List<LimitState.Tangent> own) in moving.Zip(tangents))
            {
                walker.Learn(own);
            }

            Enter(moving, walker => walker.Directions());
        }
    }

    /// <summary>
    /// At a corner, finds how far each condition that is not deciding could give way. Its tangent would overstate that by far
    /// where an input nears the end of its range.
    /// </summary>
    private void MeasureSlack(List<Walker> walkers, List<LimitState.Tangent>[] tangents)
    {
        var slack = new List<(List<LimitState.Tangent> Tangents, int Index, Rays.Ray Ray)>();
        foreach ((Walker walker, List<LimitState.Tangent> own) in walkers.Zip(tangents).Where(pair => pair.First.Probe == pair.First.Best))
        {
            for (int k = 1; k < own.Count; k++)
            {
                if (own[k].Excess > own[0].Excess && Vectors.Unit(own[k].Gradient) is { } normal && Vectors.Dot(normal, walker.Probe) is > 0 and var along)
                {
                    slack.Add((own, k, new Rays.Ray(normal, walker.Route, along, walker.Placed(Vectors.Sum(walker.Probe, Vectors.Scaled(-along, normal))))));
                }
            }
        }

        foreach (((List<LimitState.Tangent> own, int k, Rays.Ray ray), double radius) in slack.Zip(Rays.Enter(limit, threshold, slack.ConvertAll(one => one.Ray))))
        {
            own[k] = own[k] with { Slack = Math.Max(ray.Within - radius, 0) };
        }
    }

    /// <summary>Moves each walker to the nearest entry along its directions, if that is nearer than it has been.</summary>
    private void Enter(List<Walker> walkers, Func<Walker, double[]?[]> directions)
    {
        (Walker Walker, Rays.Ray Ray)[] rays = [.. walkers.SelectMany(
            walker => directions(walker).OfType<double[]>(), (walker, direction) => (walker, new Rays.Ray(direction, walker.Route, walker.Radius, walker.Regime?.Point)))];
        double[] radii = Rays.Enter(limit, threshold, Array.ConvertAll(rays, ray => ray.Ray));
        foreach (((Walker walker, Rays.Ray ray), double radius) in rays.Zip(radii))
        {
            walker.Offer(ray.Direction, radius);
        }
    }

    /// <summary>Within a regime, it moves across that, and its points are taken from the regime's.</summary>
    private sealed class Walker(double[] start, int route, Regime? regime = null)
    {
        private readonly List<(double[] Normal, double Offset)> planes = [];

        /// <summary>Toward the corner of the newest planes.</summary>
        private double[]? heading;

        public int Route => route;

        public Regime? Regime => regime;

        /// <summary>Where the next tangent plane is taken.</summary>
        public double[] Probe { get; private set; } = start;

        /// <summary>The nearest point inside the event so far.</summary>
        public double[]? Best { get; private set; }

        public double Radius { get; private set; } = double.PositiveInfinity;

        /// <summary>Steps in a row that brought it no nearer. Outside the event it is given a few more.</summary>
        public int Idle { get; private set; } = -MostIdleSteps;

        public double[] Placed(double[] point) => regime is null ? point : Vectors.Sum(regime.Point, point);

        public void Learn(List<LimitState.Tangent> tangents)
        {
            if (Vectors.Unit(tangents[0].Gradient) is not { } normal || double.IsNaN(tangents[0].Excess))
            {
                // A function may be flat at the origin by symmetry, so another point is tried before giving up.
                Idle = Best is null && planes.Count == 0 ? Idle + 2 : MostIdleSteps;
                Probe = [.. Probe.Select((z, i) => z + Math.Sin(i + 1.0))];
                Probe = regime?.Across(Probe) ?? Probe;
                return;
            }

            // A point just inside is on the boundary, even where the output jumps there.
            double past = Math.Max(tangents[0].Excess, 0);
            List<(double[] Normal, double Offset)> fresh = [];
            foreach ((double[] gradient, double excess, double slack) in tangents.Where(tangent => double.IsFinite(tangent.Excess)))
            {
                double room = Math.Min((excess - past) / Vectors.Norm(gradient), slack);
                fresh.AddRange(Vectors.Unit(gradient) is { } unit ? [(unit, Vectors.Dot(unit, Probe) - room)] : []);
            }

            planes.RemoveAll(old => fresh.Exists(plane => Vectors.Dot(plane.Normal, old.Normal) > SameCondition));
            planes.AddRange(fresh);
            double[] corner = Corner(fresh, normal.Length);
            bool arrived = Best is not null && Probe == Best && Vectors.Norm(corner) > (1 - (Progress / 4)) * Radius;

            // Toward the end of an input's range each step gains little, and many are needed to come near the event at all.
            bool advances = Best is null && Vectors.Norm(corner) is var reach && reach > Advance * Vectors.Norm(Probe) && reach < Remotest;
            (Idle, heading, Probe) = (arrived ? MostIdleSteps : advances ? Idle : Idle + 1, Vectors.Unit(corner) ?? normal, planes.Count > fresh.Count ? Corner(planes, normal.Length) : corner);
        }

        /// <summary>Along its heading, halfway there, and toward the corner of all the planes.</summary>
        public double[]?[] Directions()
        {
            if (heading is null || Idle >= MostIdleSteps + 1)
            {
                return [];
            }

            double[]? halfway = Best is null ? null : Vectors.Unit([.. Best.Zip(heading, (z, n) => (z / Radius) + n)]);
            return [heading, halfway, Vectors.Unit(Probe) is { } unit && !unit.SequenceEqual(heading) ? unit : null];
        }

        public void Offer(double[] direction, double radius)
        {
            if (radius < Radius)
            {
                Idle = radius < (1 - Progress) * Radius ? 0 : Idle;
                (Radius, Best) = (radius, Vectors.Scaled(radius, direction));
                Probe = Idle == 0 ? Best : Probe;
            }
        }
    }
}
