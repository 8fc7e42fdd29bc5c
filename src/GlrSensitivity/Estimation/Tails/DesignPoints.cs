namespace GlrSensitivity.Estimation;

/// <summary>
/// Slides points along an event's boundary toward the origin, where each is locally the most likely point of the event
/// (Hasofer and Lind 1974; Rackwitz and Fiessler 1978). Tangent planes are remembered, which finds corners too.
/// </summary>
internal sealed class DesignPoints(LimitState limit, double threshold, int mostSteps)
{
    /// <summary>Regions whose squared distances differ by this have probabilities about a billion times apart, the limit of the special functions.</summary>
    public const double Negligible = 41;

    private const double Progress = 1e-3;
    private const double SameDirection = 0.995;
    private const int MostIdleSteps = 2;
    private const int ProjectionSweeps = 30;

    /// <summary>The distinct design points from these starts and routes, the nearest first.</summary>
    public List<double[]> Find(IEnumerable<double[]> starts, IEnumerable<int> routes)
    {
        List<Walker> walkers = [.. starts.Select(start => new Walker(start, 0)), .. Follow(routes)];
        foreach (Walker walker in walkers)
        {
            walker.Restart();
        }

        Enter(walkers, walker => [Vectors.Unit(walker.Probe)]);
        Slide(walkers);
        return [.. Distinct(walkers).Select(walker => walker.Best!).OrderBy(Vectors.Norm)];
    }

    /// <summary>The design point of each route on its own; null where it has none.</summary>
    public double[]?[] OfRoutes(IEnumerable<int> routes) => [.. Follow(routes).Select(walker => walker.Best)];

    private static List<Walker> Distinct(List<Walker> walkers)
    {
        var kept = new List<Walker>();
        foreach (Walker walker in walkers.Where(walker => walker.Best is not null).OrderBy(walker => walker.Radius))
        {
            if (!kept.Exists(other => other.Route == walker.Route && Vectors.Cosine(other.Best!, walker.Best!) > SameDirection))
            {
                kept.Add(walker);
            }
        }

        return kept;
    }

    /// <summary>The point nearest the origin with normal · z ≥ offset for every plane, by Hildreth's method.</summary>
    private static double[] Corner(List<(double[] Normal, double Offset)> planes)
    {
        double[] z = new double[planes[0].Normal.Length], multipliers = new double[planes.Count];
        for (int step = 0; step < ProjectionSweeps * planes.Count; step++)
        {
            int k = step % planes.Count;
            double move = Math.Max(planes[k].Offset - Vectors.Dot(planes[k].Normal, z), -multipliers[k]);
            multipliers[k] += move;
            Vectors.Add(z, planes[k].Normal, move);
        }

        return z;
    }

    private List<Walker> Follow(IEnumerable<int> routes)
    {
        List<Walker> walkers = [.. routes.Select(route => new Walker(new double[limit.Space.Dimensions], route))];
        Slide(walkers);
        return walkers;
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

            Cloud probes = Cloud.Of([.. moving.Select(walker => walker.Probe)], limit.Space.Dimensions);
            double[] routes = [.. moving.Select(walker => (double)walker.Route)];
            (double[] excess, Cloud gradients) = (limit.Excess(probes, threshold, routes), limit.Gradients(probes, routes));
            foreach ((int k, Walker walker) in moving.Index())
            {
                walker.Learn(gradients.Point(k), Math.Min(excess[k], 0));
            }

            Enter(moving, walker => walker.Directions());
        }
    }

    /// <summary>Moves each walker to the nearest entry along its directions, if that is nearer than it has been.</summary>
    private void Enter(List<Walker> walkers, Func<Walker, double[]?[]> directions)
    {
        (Walker Walker, Rays.Ray Ray)[] rays = [.. walkers.SelectMany(
            walker => directions(walker).OfType<double[]>(), (walker, direction) => (walker, new Rays.Ray(direction, walker.Route, walker.Radius)))];
        double[] radii = Rays.Enter(limit, threshold, Array.ConvertAll(rays, ray => ray.Ray));
        foreach (((Walker walker, Rays.Ray ray), double radius) in rays.Zip(radii))
        {
            walker.Offer(ray.Direction, radius);
        }
    }

    private sealed class Walker(double[] start, int route)
    {
        private readonly List<(double[] Normal, double Offset)> planes = [];

        public int Route { get; private set; } = route;

        /// <summary>Where the next tangent plane is taken.</summary>
        public double[] Probe { get; private set; } = start;

        /// <summary>The nearest point inside the event so far.</summary>
        public double[]? Best { get; private set; }

        public double Radius { get; private set; } = double.PositiveInfinity;

        /// <summary>Steps in a row that brought it no nearer. Outside the event it is given a few more.</summary>
        public int Idle { get; private set; } = -MostIdleSteps;

        /// <summary>Goes on from where it is, in the event itself.</summary>
        public void Restart() => (Probe, Best, Radius, Route, Idle) = (Best ?? Probe, null, double.PositiveInfinity, 0, -MostIdleSteps);

        public void Learn(double[] gradient, double excess)
        {
            if (Vectors.Unit(gradient) is not { } normal || double.IsNaN(excess))
            {
                // A function may be flat at the origin by symmetry, so another point is tried before giving up.
                Idle = Best is null && planes.Count == 0 ? Idle + 2 : MostIdleSteps;
                Probe = [.. Probe.Select((z, i) => z + Math.Sin(i + 1.0))];
                return;
            }

            planes.Add((normal, Vectors.Dot(normal, Probe) - (excess / Vectors.Norm(gradient))));
            bool arrived = Best is not null && Probe == Best && Vectors.Dot(normal, Best) > (1 - (Progress / 4)) * Radius;
            (Idle, Probe) = (arrived ? MostIdleSteps : Idle + 1, Corner(planes));
        }

        /// <summary>Toward the newest plane, halfway there, and toward the corner of them all.</summary>
        public double[]?[] Directions()
        {
            if (planes.Count == 0 || Idle >= MostIdleSteps + 1)
            {
                return [];
            }

            double[] normal = planes[^1].Normal;
            double[]? halfway = Best is null ? null : Vectors.Unit([.. Best.Zip(normal, (z, n) => (z / Radius) + n)]);
            return [normal, halfway, planes.Count > 1 ? Vectors.Unit(Probe) : null];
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
