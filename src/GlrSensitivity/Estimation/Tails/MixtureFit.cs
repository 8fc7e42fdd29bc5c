using Part = GlrSensitivity.Estimation.Mixture.Part;
using Shift = GlrSensitivity.Methods.SamplingMeasure.Shift;

namespace GlrSensitivity.Estimation;

/// <summary>
/// Fits a mixture to the law of the scores given an event, by the cross-entropy method: draw, weigh, and take a step of EM
/// (Cappé, Douc, Guillin, Marin and Robert 2008). Particles that the mixture leaves uncovered start parts of their own.
/// </summary>
internal sealed class MixtureFit
{
    private const int FewestRounds = 2;
    private const int MostRounds = 6;
    private const int MostFreeParts = 24;
    private const int MostNewParts = 6;
    private const int FewInputs = 4;
    private const double Explained = 0.03;

    /// <summary>More design points than this are taken to trace out a ridge.</summary>
    private const int Ridge = 12;

    // A round draws the first number of points, or more up to the second if that is what it takes to fit each part.
    private const int FewestDrawn = 2048;
    private const int MostDrawn = 1 << 14;

    /// <summary>The most scores in a round that draws more than the fewest points.</summary>
    private const int MostScores = 1 << 21;

    /// <summary>How many points a round's weights should be worth.</summary>
    private const double AmplePoints = 100;

    /// <summary>A part that is worth fewer points than this keeps its shape.</summary>
    private const double FewestPoints = 12;

    /// <summary>A point whose weight is this many times the event's probability is poorly covered.</summary>
    private const double Uncovered = 40;

    /// <summary>At this multiple, a default run meets such points too seldom to count them.</summary>
    private const double Lost = 1e4;

    /// <summary>With a variance under this many times the probability squared, further rounds gain little.</summary>
    private const double GoodEnough = 12;

    /// <summary>Design points keep this share between them, however slight their regions look.</summary>
    private const double Reserved = 0.1;

    private const double LeastShare = 0.01;

    /// <summary>Particles are copies of a fifth as many, partly mixed.</summary>
    private const double ParticleWorth = 0.4;

    /// <summary>Particles that have lost this share of their variance stem from few ancestors.</summary>
    private const double Inbred = 0.25;

    private readonly LimitState limit;
    private readonly TailGoal goal;
    private readonly PartShapes shapes;

    /// <param name="limit">The event.</param>
    /// <param name="goal">Its threshold, which is adjusted if it stands for a level.</param>
    /// <param name="start">Parts at the design points.</param>
    /// <param name="particles">Typical points of the event, found independently.</param>
    /// <param name="inRegimes">The same within each of a few regimes.</param>
    public MixtureFit(LimitState limit, TailGoal goal, List<Part> start, Cloud particles, IEnumerable<Cloud> inRegimes)
    {
        (this.limit, this.goal, Threshold, Probability) = (limit, goal, goal.Threshold, goal.Probability);
        shapes = new PartShapes(limit);
        Mixture = Begin(start, particles);

        // Many switches make too many regions to list, but one change of all their odds covers them.
        Mixture = Switches.Together(limit, Threshold) is { } together ? With(new Part(1, together, Reserved)) : Mixture;
        foreach (Cloud cloud in inRegimes)
        {
            // A regime that is one of many alike, as a single default is, has been covered already.
            Part part = Whole(cloud, Reserved);
            double[] own = Mixture.Ratios(limit.Space, part, cloud), others = Mixture.Ratios(limit.Space, cloud);
            Mixture = 2 * own.Zip(others).Count(ratios => ratios.First > Uncovered * ratios.Second) > cloud.Count ? With(part) : Mixture;
        }

        Cloud? drawn = null;
        for (int round = 1; ; round++)
        {
            double before = Probability;
            drawn = Mixture.Draw(limit.Space, RoundSize(), spare: drawn);
            bool moved = Weigh(drawn);
            Cloud relevant = Inside(particles);
            (Mixture covering, double missed) = Cover(Mixture, relevant, pools: true);

            // Particles that have all gone to a slight region stand for that region alone.
            MissedShare = missed * Math.Min(goal.Probability / Probability, 1);
            bool settled = !moved && RelativeVariance < GoodEnough && covering.Parts.Count == Mixture.Parts.Count;
            if (round == MostRounds || (round >= FewestRounds && settled) || Points.Count == 0)
            {
                Probability = Points.Count == 0 ? before : Probability;
                Mixture = settled && IsSettled ? Step(Mixture, Points, Targets(), 1) : Mixture;
                return;
            }

            Mixture = Step(Cover(covering, Points).Mixture, Points, Targets(), 1);
        }
    }

    public Mixture Mixture { get; private set; }

    public double Threshold { get; private set; }

    public double Probability { get; private set; }

    /// <summary>The variance of one weighted sample, over the probability squared.</summary>
    public double RelativeVariance { get; private set; }

    /// <summary>Whether enough points shared the weight of each of the last two samples for their variance to mean anything.</summary>
    public bool IsSettled { get; private set; }

    /// <summary>The share of the particles that lie where the mixture all but never goes.</summary>
    public double MissedShare { get; private set; }

    /// <summary>The last sample's depths and weights.</summary>
    public TailCurve Curve { get; private set; } = new([], []);

    /// <summary>The last sample's points in the event.</summary>
    public Cloud Points { get; private set; } = new([], 0);

    /// <summary>Their weights, which add up to the probability.</summary>
    public double[] Weights { get; private set; } = [];

    private double[] Excesses { get; set; } = [];

    private int Dimensions => limit.Space.Dimensions;

    /// <summary>Whether it will do for a larger event too: it covers that one's particles, and its samples come near that one's edge.</summary>
    public bool Serves(TailGoal other, Cloud particles)
    {
        const double Stray = 0.05;
        double near = other.Threshold + ((Threshold - other.Threshold) / 2);
        bool reaches = other.Threshold >= goal.Threshold || Math.Abs(other.Threshold - Threshold) <= Excesses.Order().ElementAt(Excesses.Length / 2)
            || Curve.Depths.Count(depth => depth > other.Threshold && depth <= near) >= FewestPoints;
        return reaches && Mixture.Ratios(limit.Space, particles).Count(ratio => ratio * other.Probability * Lost < Uncovered) <= Stray * particles.Count;
    }

    private static IEnumerable<int> OnSwitches(Shift[] shifts) =>
        shifts.Where(shift => shift.Switch is { Chance: < LeastShare } own && own.ChanceUnder(shift.Mean) > 0.4).Select(shift => shift.Input);

    private static double[] Even(Cloud points) => [.. Enumerable.Repeat(1.0 / points.Count, points.Count)];

    private static double Worth(double[] weights)
    {
        double total = weights.Sum();
        return total > 0 ? 1 / weights.Sum(weight => weight / total * (weight / total)) : 0;
    }

    /// <summary>Most of many scores are free, and keep a variance of 1 − 1 / n among the offspring of n ancestors.</summary>
    private static double WorthOf(Cloud particles)
    {
        const int Many = 8;
        double[] variances = [.. particles.Columns.Select(z => (Vectors.Dot(z, z) / z.Length) - Math.Pow(z.Average(), 2)).Order()];
        double lost = variances.Length < Many ? 0 : 1 - variances[variances.Length / 2];
        return Math.Min(ParticleWorth * particles.Count, lost > Inbred ? 1 / lost : double.PositiveInfinity);
    }

    private Mixture Begin(List<Part> start, Cloud particles)
    {
        if (particles.Count == 0)
        {
            return Floored(shapes.AtDesigns(start));
        }

        // Among many inputs the design points may explain little of the event. One normal for all the particles then weighs as much.
        bool isUnexplained = Dimensions > FewInputs && start.Sum(part => part.FirstOrderChance) < Explained * Probability;
        Mixture first = new Mixture([.. shapes.AtDesigns(start), Whole(particles, isUnexplained ? 1 : 0)]).Normalized();
        return Step(Cover(first, particles).Mixture, particles, Even(particles), WorthOf(particles) / particles.Count);
    }

    private Mixture With(Part part) => new Mixture([.. Mixture.Parts, part]).Normalized();

    private Part Whole(Cloud particles, double prior) =>
        new(1, shapes.Fit(Threshold, particles, shapes.Normals(particles), Even(particles), WorthOf(particles), kept: null, areParticles: true), prior);

    private int RoundSize()
    {
        double wanted = Math.Max(AmplePoints, FewestPoints * Mixture.Parts.Count) * double.MaxNumber(RelativeVariance, 1);
        double size = Math.Max(FewestDrawn, Math.Min(wanted, Math.Min(MostDrawn, MostScores / Dimensions)));
        return Dimensions > 2000 ? FewestDrawn / 2 : 1 << (int)Math.Log2(size);
    }

    /// <summary>Takes in a sample of the mixture, and says whether that moved a level's threshold far.</summary>
    private bool Weigh(Cloud cloud)
    {
        double[] depths = limit.Depths(cloud);
        double[] weights = Array.ConvertAll(Mixture.Ratios(limit.Space, cloud), ratio => 1 / ratio / cloud.Count);
        Curve = new TailCurve(depths, weights);
        bool moved = goal.IsLevel && Math.Abs(Math.Log(Curve.Beyond(Threshold) / goal.Probability)) > 1;
        Threshold = goal.IsLevel ? Math.BitDecrement(Curve.DepthAt(goal.Probability, leaving: cloud.Count / 32)) : Threshold;

        int[] inside = [.. Enumerable.Range(0, cloud.Count).Where(j => depths[j] > Threshold)];
        IsSettled = Math.Min(Worth(Weights), Worth(weights.Pick(inside))) >= FewestPoints;
        (Points, Weights, Excesses) = (cloud.Only(inside), weights.Pick(inside), Array.ConvertAll(inside, j => depths[j] - Threshold));
        Probability = Weights.Sum();
        RelativeVariance = (cloud.Count / Worth(Weights)) - 1;
        return moved;
    }

    /// <summary>For an average over the tail, half the effort goes where the excess lies.</summary>
    private double[] Targets()
    {
        double meanExcess = Vectors.Dot(Weights, Excesses) / Probability;
        return goal.Averages && meanExcess > 0 ? [.. Weights.Zip(Excesses, (weight, excess) => weight * (1 + (excess / meanExcess)))] : Weights;
    }

    private Cloud Inside(Cloud particles)
    {
        double[] excess = limit.Excess(particles, Threshold);
        return particles.Only([.. Enumerable.Range(0, particles.Count).Where(j => excess[j] > 0)]);
    }

    private Mixture Step(Mixture mixture, Cloud points, double[] targets, double worthOfEach)
    {
        Cloud? normals = shapes.Normals(points);
        double[] ratios = mixture.Ratios(limit.Space, points);
        double total = targets.Sum(), worth = worthOfEach * Worth(targets), pseudo = 2 * mixture.Parts.Count(part => part.Prior > 0);

        // Along a ridge each design point keeps its direction, or all would drift to the middle.
        bool keepsDirections = mixture.Parts.Count(part => part.Prior > 0) > Ridge;
        Part Updated(Part part)
        {
            limit.Space.Cancellation.ThrowIfCancellationRequested();
            double[] weights = Mixture.Ratios(limit.Space, part, points);
            for (int j = 0; j < weights.Length; j++)
            {
                weights[j] *= targets[j] / total / ratios[j];
            }

            double share = weights.Sum(), own = worthOfEach * Worth(weights);

            // A design point is not given up for particles, as all those near it may stem from one ancestor. One at a gate
            // always keeps its shape, as a fit would pool it with the other gates.
            bool refits = own >= FewestPoints && share > LeastShare / 4 && (part.Prior == 0 || worthOfEach == 1)
                && !Array.Exists(part.Shifts, shift => shift.Gate is null && limit.Gates[shift.Input] is not null);
            double[]? kept = refits && (normals is null || (keepsDirections && part.Prior > 0)) ? part.Mean(Dimensions) : null;
            Shift[] fitted = refits ? shapes.Fit(Threshold, points, normals, Vectors.Scaled(1 / share, weights), own, kept, worthOfEach < 1) : part.Shifts;

            // Nor may one behind a rare switch drift to the larger region in which that is off.
            bool drifts = part.Prior > 0 && OnSwitches(part.Shifts).Except(OnSwitches(fitted)).Any();
            return part with { Share = ((worth * share) + (pseudo * part.Prior)) / (worth + pseudo), Shifts = drifts ? part.Shifts : fitted };
        }

        List<Part> parts = mixture.Parts.ConvertAll(Updated);
        double least = Math.Min(LeastShare / 10, parts.Max(part => part.Share));
        return Floored(parts.FindAll(part => part.Prior > 0 || part.Share >= least));
    }

    private static Mixture Floored(List<Part> parts)
    {
        parts = new Mixture(parts).Merged().Parts;
        double floor = Reserved / Math.Max(parts.Count(part => part.Prior > 0), 4), total = parts.Sum(part => part.Share);
        return new Mixture(parts.ConvertAll(part => part with { Share = Math.Max(total > 0 ? part.Share / total : 0, floor) })).Normalized();
    }

    /// <summary>The mixture with parts added at the worst-covered particles, and the share that it had all but missed.</summary>
    private (Mixture Mixture, double Missed) Cover(Mixture mixture, Cloud particles, bool pools = false)
    {
        double[] ratios = mixture.Ratios(limit.Space, particles);
        double missed = ratios.Count(ratio => ratio * Probability * Lost < 1) / (particles.Count + 1e-9);
        List<Part> parts = [.. mixture.Parts];
        int[] worst = [.. Enumerable.Range(0, particles.Count).Where(j => ratios[j] * Probability * Uncovered < 1).OrderBy(j => ratios[j])];
        Cloud seeds = particles.Only(worst);
        Cloud? normals = worst.Length == 0 ? null : shapes.Normals(seeds);

        // Among many inputs a part at one point covers little else, so many stray particles also get one together.
        parts.AddRange(pools && Dimensions > FewInputs && worst.Length >= FewestPoints ? [Whole(seeds, Reserved) with { Share = Reserved }] : []);
        int room = Math.Min(MostNewParts, MostFreeParts - parts.Count(part => part.Prior == 0));
        foreach ((int k, int j) in worst.Index())
        {
            if (parts.Count - mixture.Parts.Count < room && ratios[j] * Probability * Uncovered < 1)
            {
                double share = Math.Max(LeastShare, 1.0 * worst.Length / particles.Count / room);
                Part part = shapes.Around(seeds.Point(k), normals?.Point(k), share);
                double[] added = Mixture.Ratios(limit.Space, part, particles);
                if (added[j] > 2 * ratios[j])
                {
                    parts.Add(part);
                    Vectors.Add(ratios, added, 1);
                }
            }
        }

        return (parts.Count == mixture.Parts.Count ? mixture : new Mixture(parts).Normalized(), missed);
    }
}
