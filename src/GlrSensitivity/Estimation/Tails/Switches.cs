using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using Shift = GlrSensitivity.Methods.SamplingMeasure.Shift;

namespace GlrSensitivity.Estimation;

/// <summary>Finds the inputs that are each a <see cref="Switch"/>, and fits their chances in an event.</summary>
internal static class Switches
{
    /// <summary>A chance that would not change by this factor is left as it is.</summary>
    private const double LeastChange = 1.1;

    private const double FurthestEdge = 8;
    private const int Bisections = 44;
    private const int FewestTogether = 3;
    private const int MostForCuts = 400;
    private const int MostCuts = 96;
    private const int LargestCut = 6;
    private const double Growth = 1.25;
    private const double StrongestTilt = 128;

    /// <summary>By position among the scores; null for any other input.</summary>
    public static Switch?[] Find(ScoreSpace space)
    {
        var switches = new Switch?[space.Dimensions];
        (int Position, Node Condition)[] sole = [.. SoleConditions(space.Model.Y).Select(pair => (space.PositionOf(pair.Key)!.Value, pair.Value))];
        if (sole.Length == 0)
        {
            return switches;
        }

        // Each condition reads its own score alone, so all are bisected at once.
        Execution.PointEvaluator conditions = space.Compile(space.Copy([.. sole.Select(one => one.Condition)]));
        double[] low = [.. switches.Select(_ => -FurthestEdge)], high = [.. switches.Select(_ => FurthestEdge)];
        double[] At(double[] point) => Array.ConvertAll(space.Evaluate(conditions, Cloud.Of([point], point.Length)), column => column[0]);
        (double[] atLow, double[] atHigh) = (At(low), At(high));
        for (int step = 0; step < Bisections; step++)
        {
            double[] middle = [.. low.Zip(high, (a, b) => (a + b) / 2)];
            foreach ((int k, double value) in At(middle).Index())
            {
                (value == atLow[k] ? low : high)[sole[k].Position] = middle[sole[k].Position];
            }
        }

        foreach ((int k, (int position, _)) in sole.Index())
        {
            switches[position] = atLow[k] == atHigh[k] ? null : new Switch(low[position]);
        }

        return switches;
    }

    /// <summary>How much each switch alone adds to the depth, where the most is one; and one for those that act only with others.</summary>
    public static double[] Effects(LimitState limit, (int Position, double ScoreWhenOn)[] switches)
    {
        double[] depths = Rays.OnAxes(limit, 0, new double[limit.Space.Dimensions], [.. switches]);
        double atRest = limit.Depths(Cloud.Of([new double[limit.Space.Dimensions]], limit.Space.Dimensions))[0];
        double[] effects = Array.ConvertAll(depths, depth => double.MaxNumber(Math.Max(depth, limit.Floor) - Math.Max(atRest, limit.Floor), 0));
        double most = effects.DefaultIfEmpty().Max();
        return Array.ConvertAll(effects, effect => effect > 0 && double.IsFinite(most) ? effect / most : 1);
    }

    /// <summary>The switches' shifts for weighted points of an event.</summary>
    public static IEnumerable<Shift> Fit(LimitState limit, Cloud points, double[] weights, double worth)
    {
        (int Position, Switch Input)[] all = Listed(limit);
        double[] seen = Array.ConvertAll(all, one => Vectors.Dot(weights, Happened(one.Input, points.Columns[one.Position])));
        return Shifts(all, Pooled(Chances(all), seen, limit.SwitchEffects, worth));
    }

    /// <summary>Chances for the frequencies seen in points of some worth: one tilt for all, but for those that clearly differ.</summary>
    public static double[] Pooled(double[] usual, double[] seen, double[] effects, double worth)
    {
        double[] tilted = Tilted(usual, effects, Vectors.Dot(seen, effects));

        // The arcsine of a frequency's root has a variance of a quarter over the count.
        double bar = Math.Sqrt(2 * Math.Log(3 * seen.Length) / worth) / 2;
        static double Angle(double chance) => Math.Asin(Math.Sqrt(Math.Min(chance, 1)));
        IEnumerable<double> fitted = seen.Zip(tilted, (own, common) => Math.Abs(Angle(own) - Angle(common)) > bar ? own : common);

        // Even where none is on in the event, one is in about every other sample.
        return [.. fitted.Zip(usual, (chance, before) => Math.Max(Math.Min(chance, Math.Max(Switch.Likeliest, before)), Math.Min(before, 1.0 / usual.Length) / 2))];
    }

    public static bool Differs(double chance, double usual) => chance > LeastChange * usual || LeastChange * chance < usual;

    /// <summary>The least tilt under which a good share of the points is in an event; null if there is none.</summary>
    public static Shift[]? Together(LimitState limit, double threshold)
    {
        const int Points = 256;
        (int Position, Switch Input)[] all = Listed(limit);
        double[] effects = all.Length < FewestTogether ? [] : limit.SwitchEffects;
        double usual = all.Zip(effects, (one, effect) => one.Input.Chance * effect).Sum(), most = effects.Sum();
        for (double total = Math.Max(Growth * usual, 0.5); total < most; total *= Growth)
        {
            Shift[] shifts = [.. Shifts(all, Tilted(Chances(all), effects, total))];
            if (limit.Excess(new Mixture([new(1, shifts)]).Draw(limit.Space, Points), threshold).Count(excess => excess > 0) > Points / 6)
            {
                return shifts;
            }
        }

        return null;
    }

    /// <summary>
    /// Minimal cut sets, as design points: from points of the event with many switches on, each is turned off if it can be, the
    /// rarest first.
    /// </summary>
    public static IEnumerable<double[]> Cuts(LimitState limit, double threshold)
    {
        const int Points = 512;
        (int Position, Switch Input)[] all = Listed(limit);
        if (all.Length is < 2 or > MostForCuts)
        {
            return [];
        }

        // From a tenth of the switches on to nine tenths, with the other inputs at their medians.
        Cloud cloud = limit.Space.Draw(Points);
        foreach ((double[] column, Switch? input) in cloud.Columns.Zip(limit.Space.Switches))
        {
            for (int j = 0; j < Points; j++)
            {
                column[j] = input is not null && column[j] > (2.6 * j / Points) - 1.3 ? input.JustOn : 0;
            }
        }

        double[] excess = limit.Excess(cloud, threshold);
        cloud = cloud.Only([.. Enumerable.Range(0, Points).Where(j => excess[j] > 0)]);
        foreach (double[] column in all.Where(_ => cloud.Count > 0).OrderBy(one => one.Input.Chance).Select(one => cloud.Columns[one.Position]))
        {
            double[] before = [.. column];
            Array.Clear(column);
            foreach ((int j, double left) in limit.Excess(cloud, threshold).Index())
            {
                column[j] = left > 0 ? 0 : before[j];
            }
        }

        // Sets of many switches come in such numbers that only a tilt of them all covers them.
        return Enumerable.Range(0, cloud.Count).Select(cloud.Point).Where(point => point.Count(z => z != 0) <= LargestCut)
            .DistinctBy(point => string.Concat(point.Select(z => z == 0 ? '0' : '1'))).OrderBy(Vectors.Norm).Take(MostCuts);
    }

    /// <summary>One where the rarer outcome happened, and else zero.</summary>
    public static double[] Happened(Switch input, double[] scores) => Array.ConvertAll(scores, z => input.HappensAt(z) ? 1.0 : 0);

    public static (int Position, Switch Input)[] Listed(LimitState limit) => [.. limit.Space.Switches.Index().Where(one => one.Item is not null)!];

    /// <summary>Points at each of which every switch is as likely on as off, and every other count is high.</summary>
    public static Cloud HalfOn(LimitState limit, int count)
    {
        IEnumerable<Shift> raised = limit.Space.HighCounts.Select((score, i) => new Shift(i, score, 1)).Where(shift => shift.Mean > 0);
        return new Mixture([new(1, [.. raised, .. Listed(limit).Select(one => new Shift(one.Position, one.Input.Edge, 1))])]).Draw(limit.Space, count);
    }

    private static double[] Chances((int Position, Switch Input)[] all) => Array.ConvertAll(all, one => one.Input.Chance);

    private static IEnumerable<Shift> Shifts((int Position, Switch Input)[] all, double[] chances) => all.Zip(chances)
        .Where(one => Differs(one.Second, one.First.Input.Chance))
        .Select(one => new Shift(one.First.Position, one.First.Input.MeanFor(one.Second), 1, one.First.Input));

    /// <summary>The chances with odds times e^(t · effect), at the t that gives the effects this mean in all (Glasserman and Li 2005).</summary>
    private static double[] Tilted(double[] plain, double[] effects, double total)
    {
        double[] chances = new double[plain.Length];
        for ((double t, double step) = (0, StrongestTilt / 2); step > 0.002; step /= 2)
        {
            for (int i = 0; i < plain.Length; i++)
            {
                chances[i] = 1 / (1 + (((1 / plain[i]) - 1) * Math.Exp(-t * effects[i])));
            }

            t += Vectors.Dot(chances, effects) < total ? step : -step;
        }

        return chances;
    }

    /// <summary>The coordinates that reach the output through one comparison only, which reads no other.</summary>
    private static Dictionary<Node, Node> SoleConditions(Node output)
    {
        List<Node> cone = Cone.Random(output);
        var only = new Dictionary<Node, Node?>(cone.Count);
        bool IsSwitch(Node node) => node.Op == Op.Less && only[node] is not null;
        foreach (Node node in cone)
        {
            // A test of a switch's outcome, as Bernoulli > 0.5 is, does not read its coordinate again.
            Node?[] under = [.. node.Arguments.Where(only.ContainsKey).Select(argument => IsSwitch(argument) ? null : only[argument]).Distinct().Take(2)];
            only[node] = node.Op == Op.Coordinate ? node : under.Length == 1 ? under[0] : null;
        }

        HashSet<Node> outside = [.. Cone.Of(output, node => node.Has(Traits.Random) && !IsSwitch(node))];
        return cone.Where(IsSwitch).GroupBy(node => only[node]!)
            .Where(group => group.Count() == 1 && !outside.Contains(group.Key))
            .ToDictionary(group => group.Key, group => group.First());
    }
}
