using GlrSensitivity.Execution;
using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using Part = GlrSensitivity.Estimation.Mixture.Part;

namespace GlrSensitivity.Estimation;

/// <summary>The survey stage for rare events: finds where they happen, and returns a measure that samples there.</summary>
internal sealed class TailSearch(Derivation derivation, Engine engine, long seed)
{
    /// <summary>Left unshifted, so that no weight is over ten.</summary>
    public const double Defensive = 0.1;

    /// <summary>One mixture serves events whose normal scores are within about half of this from its own.</summary>
    private const double GoalSpacing = 1.2;

    /// <summary>Importance sampling costs more a sample, and spoils some of Sobol's evenness, so it must gain this much.</summary>
    private const double LeastGain = 2.5;

    /// <summary>The share of the samples for far outcomes, which only need to be seen.</summary>
    private const double FarShare = 0.125;

    /// <summary>The unshifted samples meet an event that plain ones would meet this often, so no region of it can be missed.</summary>
    private const double Met = 1000;

    private const double Hardly = 20;
    private const double Bulk = 0.4;
    private const int ManySwitches = 4;
    private const int FewConditions = 16;
    private const int MostConditions = 128;
    private const int CostlyModel = 6000;

    private readonly Lazy<ScoreSpace> space = new(() => new ScoreSpace(derivation.Untouched, engine, seed));
    private readonly Dictionary<int, LimitState> limits = [];

    /// <summary>The value at which the output rests in nearly all samples, if there is one.</summary>
    public double? Plateau => derivation.Survey.Quantile(0.5) is var median
        && derivation.Survey.Values.Count(value => value == median) > 0.9 * derivation.Survey.Values.Length ? median : null;

    private bool IsCostly => Cone.Cost(derivation.Model.Y) > CostlyModel;

    private BranchSurvey Branches => field ??= new BranchSurvey(space.Value, space.Value.Output, all: Plateau is not null);

    private Lazy<List<Regime>> Regimes =>
        field ??= new(() => Regime.Find(space.Value, [.. Branches.RareMargins().Take(IsCostly ? FewConditions : MostConditions)], combines: !IsCostly));

    /// <summary>The goals of a mean that leaving a plateau decides: one on each side that the output's range allows.</summary>
    public IEnumerable<(int Sign, TailGoal Goal)> PlateauGoals() => Plateau is not { } value ? []
        : new[] { (Sign: 1, End: derivation.Model.Y.Range.High), (Sign: -1, End: derivation.Model.Y.Range.Low) }
            .Where(side => side.End != value)
            .Select(side => (side.Sign, new TailGoal(side.Sign * value, double.NaN, IsLevel: false, Averages: true)));

    /// <param name="goals">The events, each in the upper tail (1) or the lower (−1).</param>
    /// <param name="averaged">The tails that are averaged over, and in how much probability.</param>
    /// <param name="unshifted">The least share to leave for the bulk.</param>
    public TailSurvey Survey(IEnumerable<(int Sign, TailGoal Goal)> goals, (int Sign, double Tail)[] averaged, double unshifted = Defensive)
    {
        double resolution = 1;
        var found = new List<(int Sign, MixtureFit Fit, List<Part> Designs, bool IsCutShort)>();
        foreach (IGrouping<int, TailGoal> side in goals.GroupBy(goal => goal.Sign, goal => goal.Goal))
        {
            var particles = new ParticleSearch(
                Limit(side.Key),
                side.Where(goal => !goal.IsLevel).Select(goal => goal.Threshold).DefaultIfEmpty(double.NegativeInfinity).Max(),
                side.Where(goal => goal.IsLevel).Select(goal => goal.Probability).DefaultIfEmpty(1).Min());
            found.AddRange(Fit(Limit(side.Key), side, particles).Select(one => (side.Key, one.Fit, one.Designs, one.IsCutShort)));
            resolution = Math.Min(resolution, particles.Resolution);
        }

        // An outcome may be found in several ways, but gets one share.
        List<Part> far = [.. averaged.SelectMany(side => RareOutcomes.Find(Limit(side.Sign), derivation.Survey, side.Tail))
            .OrderByDescending(part => part.Share).DistinctBy(part => string.Join(' ', part.Shifts.Select(shift => (shift.Input, Math.Round(shift.Mean)))))];
        MixtureFit[] paying = [.. found.Select(one => one.Fit).Where(Pays)];
        MixtureFit[] acting = averaged.Length > 0 ? [.. WhereIdleParametersAct(found.Select(one => one.Fit)).Where(Pays)] : [];
        double farShare = far.Count == 0 ? 0 : FarShare, each = (1 - unshifted - farShare - (acting.Length * FarShare)) / Math.Max(paying.Length, 1);
        SamplingMeasure.Component[] components =
        [
            .. paying.SelectMany(fit => fit.Mixture.Components(space.Value, each)),
            .. acting.SelectMany(fit => fit.Mixture.Components(space.Value, FarShare)),
            .. far.Count == 0 ? [] : new Mixture(far).Components(space.Value, farShare),
        ];
        IEnumerable<double> chances = paying.Concat(acting).Select(fit => fit.Probability).Concat(far.Select(part => part.FirstOrderChance));
        SamplingMeasure measure = components.Length == 0 ? SamplingMeasure.Plain : new SamplingMeasure(components, chances.Min());
        (List<TailRegion> regions, int count) = found.Count > 0 && unshifted == Defensive && found.MinBy(one => one.Fit.Probability) is var rarest
            ? Regions(Limit(rarest.Sign)).Describe(rarest.Fit, rarest.Designs)
            : ([], 0);
        TailSurvey.Curve[] curves = [.. found.Select(one => new TailSurvey.Curve(one.Sign, one.Fit.Probability, one.Fit.Curve.AtLeast(Limit(one.Sign).Floor)))];
        return new TailSurvey(() => derivation.Survey, measure, curves)
        {
            Regions = regions,
            RegionCount = count,
            Resolution = resolution,
            ServesIdleParameters = acting.Length > 0,
            IsCutShort = found.Exists(one => one.IsCutShort && one.Fit.Probability * derivation.SampleCount < Met),
            MissedShare = found.Where(one => one.Fit.Probability * derivation.SampleCount < Met).Select(one => one.Fit.MissedShare).DefaultIfEmpty().Max(),
        };
    }

    /// <summary>A mixture that never settled is still better than nothing, where plain points would hardly meet the event.</summary>
    private bool Pays(MixtureFit fit) => fit.IsSettled
        ? LeastGain * fit.RelativeVariance * fit.Probability < 1 - fit.Probability
        : fit.Probability * derivation.SampleCount < Hardly;

    private IEnumerable<MixtureFit> WhereIdleParametersAct(IEnumerable<MixtureFit> fits) =>
        Branches.RareMargins().Any() && RareOutcomes.Activity(space.Value, fits.Select(fit => fit.Points), Regimes) is { } limit
            ? Fit(limit, [TailGoal.AtPoint(0, 1)], new ParticleSearch(limit, 0, 1)).Select(one => one.Fit)
            : [];

    /// <summary>
    /// No gradient shows how yes-or-no inputs lead on from a regime to the event, so particles look there. They also look
    /// outside the strongest, which may have drawn all the others.
    /// </summary>
    private IEnumerable<Cloud> InRegimes(LimitState limit, double threshold)
    {
        bool isBlind = !derivation.Model.Y.Has(Traits.Varies) || Enumerable.Range(0, limit.Space.Dimensions).Count(limit.Space.IsSwitch) >= ManySwitches;
        Regime[] strongest = isBlind && !IsCostly ? [.. Regime.Strongest(limit)] : [];
        return strongest.Concat(strongest.Take(1).Select(regime => regime.Opposite()))
            .Select(regime => new ParticleSearch(limit, threshold, 1, regime).Beyond(threshold)).Where(found => found.Count > 0);
    }

    private RegionSearch Regions(LimitState limit) => new(limit, IsCostly);

    /// <summary>From the rarest goal inward, a mixture for each that is not close to the one before.</summary>
    private List<(MixtureFit Fit, List<Part> Designs, bool IsCutShort)> Fit(LimitState limit, IEnumerable<TailGoal> goals, ParticleSearch particles)
    {
        TailGoal Guessed(TailGoal goal)
        {
            // Where a level lies in an atom that holds the bulk, the tail is what lies past that atom.
            double depth = goal.IsLevel ? Math.Max(particles.DepthAt(goal.Probability), limit.Floor) : goal.Threshold;
            return goal.IsLevel && depth != limit.Floor && particles.ProbabilityOf(Math.BitDecrement(depth)) < Bulk
                ? goal with { Threshold = Math.BitDecrement(depth) }
                : goal with { Threshold = depth, Probability = particles.ProbabilityOf(depth), IsLevel = false };
        }

        var fitted = new List<(MixtureFit Fit, List<Part> Designs, bool IsCutShort)>();
        double served = double.PositiveInfinity;
        int unreached = 0;
        foreach (TailGoal goal in goals.Distinct().Select(Guessed).OrderByDescending(goal => goal.Threshold).ThenBy(goal => goal.Probability))
        {
            // Of thresholds that no particle reached, ever fewer are tried.
            bool skips = goal.Probability > 0
                ? Cloud.ScoreOf(goal.Probability) > served - GoalSpacing && fitted[^1].Fit.Serves(goal, particles.Beyond(goal.Threshold))
                : !int.IsPow2(++unreached);
            Cloud typical = skips ? new([], 0) : particles.Beyond(goal.Threshold);
            RegionSearch regions = Regions(limit);
            List<Part> designs = skips ? [] : regions.Find(goal.Threshold, typical);
            Cloud[] inRegimes = skips ? [] : [.. InRegimes(limit, goal.Threshold)];
            if (designs.Count + typical.Count + inRegimes.Length == 0)
            {
                continue;
            }

            double firstOrder = designs.Sum(part => part.FirstOrderChance);
            var fit = new MixtureFit(limit, goal.Probability > 0 ? goal : goal with { Probability = firstOrder }, designs, typical, inRegimes);
            if (fit.Points.Count > 0)
            {
                fitted.Add((fit, designs, regions.IsCutShort));
                served = Cloud.ScoreOf(goal.IsLevel ? goal.Probability : fit.Probability);
            }
        }

        return fitted;
    }

    private LimitState Limit(int sign)
    {
        if (!limits.TryGetValue(sign, out LimitState? limit))
        {
            (double, Node)? plateau = Plateau is { } value && Branches.Escape() is { } escape ? (value, escape) : null;
            limits[sign] = limit = new LimitState(space.Value, space.Value.Output, sign, plateau, Regimes);
        }

        return limit;
    }
}
