using GlrSensitivity.Graphs;

namespace GlrSensitivity.Estimation;

/// <summary>
/// A rare state of the model, in which one or more conditions go their unusual way. The output may behave quite otherwise
/// there, although nothing near the origin shows it, so each is searched on its own.
/// </summary>
/// <param name="Parts">The most likely point of each condition.</param>
internal sealed record Regime(double[][] Parts)
{
    // Of the likeliest conditions, so many are tried in pairs, and so many in threes.
    private const int MostPaired = 20;
    private const int MostTripled = 9;
    private const int MostCombined = 48;

    /// <summary>Conditions whose directions are closer than this, either way, are not combined.</summary>
    private const double Overlapping = 0.8;

    // Whether a condition makes any difference is probed at so many points, spread so many times wider than usual.
    private const int Probes = 8;
    private const double Widening = 2.5;

    private const int MostScores = 1 << 21;
    private const int MostAxes = 8;
    private const int Bearings = 32;
    private const double Slighter = 16;
    private const int Steps = 8;
    private const double Furthest = 12;

    /// <summary>The directions that make it hold.</summary>
    public List<double[]> Normals { get; } = Vectors.Orthonormal(Parts);

    /// <summary>Its most likely point.</summary>
    public double[] Point { get; } = Parts is [var only]
        ? only
        : DesignPoints.Corner([.. Parts.Select(part => (Vectors.Unit(part)!, Vectors.Norm(part)))], Parts[0].Length);

    /// <summary>Each condition alone, and the combinations in which every one makes a difference.</summary>
    /// <param name="space">The model.</param>
    /// <param name="margins">Positive where each condition goes its unusual way.</param>
    /// <param name="combines">Whether combinations can be afforded.</param>
    public static List<Regime> Find(ScoreSpace space, Node[] margins, bool combines)
    {
        double[][] points = margins.Length == 0 ? [] : Points(space, margins);
        List<Regime> sets = combines ? [.. Combinations(points).Take(MostScores / (4 * Probes * space.Dimensions)).Select(parts => new Regime(parts))] : [];
        return [.. points.Select(point => new Regime([point])), .. Effective(space, sets).OrderBy(regime => Vectors.Norm(regime.Point)).Take(MostCombined)];
    }

    /// <summary>The few that raise the depth most on average.</summary>
    public static IEnumerable<Regime> Strongest(LimitState limit)
    {
        const int FewInputs = 16, Points = 32;
        Cloud noise = limit.Space.Draw(Points);
        double MeanDepth(Regime? regime)
        {
            Cloud points = noise.Only([.. Enumerable.Range(0, Points)]);
            regime?.Enter(points);
            return limit.Depths(points).Where(double.IsFinite).DefaultIfEmpty().Average();
        }

        double usual = MeanDepth(null);
        return limit.Regimes.Where(regime => regime.Parts.Length == 1).Select(regime => (Regime: regime, Rise: MeanDepth(regime) - usual))
            .Where(one => one.Rise > 0).OrderByDescending(one => one.Rise).Take(limit.Space.Dimensions > FewInputs ? 3 : 12).Select(one => one.Regime);
    }

    /// <summary>A state in which its condition goes the usual way.</summary>
    public Regime Opposite() => new([Vectors.Scaled(-1, Vectors.Unit(Point)!)]);

    /// <summary>A vector without its components along the normals.</summary>
    public double[] Across(double[] vector)
    {
        double[] rest = [.. vector];
        Normals.ForEach(normal => Vectors.Add(rest, normal, -Vectors.Dot(rest, normal)));
        return rest;
    }

    /// <summary>Moves standard normal points into it, about as far past its point as its own are.</summary>
    public void Enter(Cloud points)
    {
        double[] past = [.. Enumerable.Range(0, points.Count).Select(j => 1 - (Math.Log((j + 0.5) / points.Count) / Vectors.Dot(Point, Point)))];
        Hold(points, new Cloud(Array.ConvertAll(Point, z => Vectors.Scaled(z, past)), points.Count));
    }

    /// <summary>Gives points the components that others have along the normals.</summary>
    public void Hold(Cloud points, Cloud others)
    {
        foreach (double[] normal in Normals)
        {
            int[] axes = [.. Enumerable.Range(0, normal.Length).Where(i => normal[i] != 0)];
            double[] lacking = new double[points.Count];
            foreach (int i in axes)
            {
                Vectors.Add(lacking, others.Columns[i], normal[i]);
                Vectors.Add(lacking, points.Columns[i], -normal[i]);
            }

            Array.ForEach(axes, i => Vectors.Add(points.Columns[i], lacking, normal[i]));
        }
    }

    /// <summary>The conditions' design points, the nearest first. One of few inputs is also looked for along each of them, and in between.</summary>
    private static double[][] Points(ScoreSpace space, Node[] margins)
    {
        var conditions = new LimitState(space, margins);
        Cloud spread = space.Draw(Bearings);
        IEnumerable<Rays.Ray> Along(Node margin, int k)
        {
            int[] own = [.. Cone.Coordinates(margin).Select(score => score.Index)];
            double[] Toward(Func<int, double> part) => Vectors.Unit([.. Enumerable.Range(0, space.Dimensions).Select(i => own.Contains(i) ? part(i) : 0)])!;
            return own.Length is 0 or > MostAxes ? [] : own.SelectMany(axis => new[] { Toward(i => i == axis ? 1 : 0), Toward(i => i == axis ? -1 : 0) })
                .Concat(Enumerable.Range(0, own.Length > 1 && margins.Length <= MostPaired ? Bearings : 0).Select(j => Toward(i => spread.Columns[i][j])))
                .Select(direction => new Rays.Ray(direction, k + 1));
        }

        Rays.Ray[] rays = [.. margins.SelectMany(Along)];
        ILookup<int, double[]> onAxes = rays.Zip(Rays.Enter(conditions, 0, rays)).Where(hit => double.IsFinite(hit.Second))
            .ToLookup(hit => hit.First.Route, hit => Vectors.Scaled(hit.Second, hit.First.Direction));
        double[]?[] slid = new DesignPoints(conditions, 0, Steps).OfRoutes(Enumerable.Range(1, margins.Length));

        // A point beyond the tangent plane at a nearer one adds nothing to it, nor does a far less likely one.
        IEnumerable<double[]> Apart(double[]? first, int k) => onAxes[k + 1].Prepend(first).OfType<double[]>().OrderBy(Vectors.Norm).Aggregate(
            new List<double[]>(),
            (kept, point) => kept.Exists(near => DesignPoints.Covers(near, point) || Vectors.Dot(point, point) > Vectors.Dot(near, near) + Slighter) ? kept : [.. kept, point]);
        return [.. slid.SelectMany(Apart).Where(point => Vectors.Norm(point) is > 1 and < Furthest)
            .OrderByDescending(Vectors.Norm)
            .DistinctBy(point => string.Join(' ', Mixture.Sparse(point).Select(shift => (shift.Input, Math.Round(10 * shift.Mean))))).Reverse()];
    }

    private static IEnumerable<double[][]> Combinations(double[][] points)
    {
        bool Apart(int i, int j) => Math.Abs(Vectors.Cosine(points[i], points[j])) < Overlapping;
        (int I, int J)[] pairs = [.. Enumerable.Range(0, Math.Min(points.Length, MostPaired)).SelectMany(j => Enumerable.Range(0, j), (j, i) => (i, j))
            .Where(pair => Apart(pair.i, pair.j))];
        return pairs.Select(pair => points.Pick([pair.I, pair.J])).Concat(pairs.Where(pair => pair.J < MostTripled).SelectMany(pair =>
            Enumerable.Range(0, pair.I).Where(k => Apart(k, pair.I) && Apart(k, pair.J)).Select(k => points.Pick([k, pair.I, pair.J]))));
    }

    /// <summary>Those in which leaving out any one condition changes the output at some probe.</summary>
    private static List<Regime> Effective(ScoreSpace space, List<Regime> sets)
    {
        if (sets.Count == 0)
        {
            return [];
        }

        Cloud noise = space.Draw(32);
        IEnumerable<double[]> ProbesOf(Regime whole, Regime some) => Enumerable.Range(0, Probes)
            .Select(j => noise.Point(j).Select((z, i) => Math.Abs(whole.Point[i]) > 1e-3 ? some.Point[i] : Widening * z).ToArray());
        IEnumerable<Regime> WithEachLeftOut(Regime set) => set.Parts.Select(part => new Regime([.. set.Parts.Except([part])])).Prepend(set);
        Cloud probes = Cloud.Of([.. sets.SelectMany(set => WithEachLeftOut(set).SelectMany(some => ProbesOf(set, some)))], space.Dimensions);
        var outputs = new Queue<double[]>(space.Evaluate(space.Compile([space.Output]), probes)[0].Chunk(Probes));
        return sets.FindAll(set => outputs.Dequeue() is var whole && set.Parts.Count(_ => !outputs.Dequeue().SequenceEqual(whole)) == set.Parts.Length);
    }
}
