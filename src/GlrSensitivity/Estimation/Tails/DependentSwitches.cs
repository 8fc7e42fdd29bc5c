using GlrSensitivity.Execution;
using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using Shift = GlrSensitivity.Methods.SamplingMeasure.Shift;

namespace GlrSensitivity.Estimation;

/// <summary>Finds the terms of a sum that are each a <see cref="DependentSwitch"/>, and fits their odds in an event.</summary>
internal sealed class DependentSwitches
{
    private const int Fewest = 4;

    /// <summary>So many terms average out, and leave the tail to their factors.</summary>
    private const int MostInputs = 1500;

    /// <summary>A tilt of less divergence than this gains less than its arithmetic costs.</summary>
    private const double LeastDivergence = 1;

    private const double FarScore = 8;

    private readonly ScoreSpace space;
    private readonly Lazy<PointEvaluator> chances;
    private (Cloud? Points, double[][] Chances, double[][] Happened) last;

    public DependentSwitches(ScoreSpace space)
    {
        this.space = space;
        At = new DependentSwitch?[space.Dimensions];
        (Node Input, DependentSwitch Switch)[] found = space.Dimensions > MostInputs ? [] : [.. Find(space.Model)];
        Array.ForEach(found.Length < Fewest ? [] : found, one => At[space.PositionOf(one.Input)!.Value] = one.Switch);
        Positions = [.. Enumerable.Range(0, At.Length).Where(i => At[i] is not null)];
        Node Happens(int i) => Algebra.Indicator(Algebra.Seam(At[i]!.Side > 0 ? 1 - space.Coordinates[i] : space.Coordinates[i], At[i]!.Chance));
        chances = new(() => space.Compile(space.Copy([.. Positions.Select(i => At[i]!.Chance), .. Positions.Select(Happens)])));
    }

    /// <summary>By position among the scores; null for any other input.</summary>
    public DependentSwitch?[] At { get; }

    private int[] Positions { get; }

    /// <summary>At each point, the log of the density under these inputs' new odds over the plain one.</summary>
    public double[] LogRatios(Cloud cloud, Shift[] shifts)
    {
        double[] ratios = [.. Enumerable.Repeat(1.0, cloud.Count)];
        foreach (Shift shift in shifts)
        {
            (double[] chance, double[] happened) = Read(cloud, shift.Input);
            double rise = shift.Dependent!.OddsUnder(shift.Mean) - 1;
            for (int j = 0; j < ratios.Length; j++)
            {
                ratios[j] *= (1 + (rise * happened[j])) / (1 + (rise * chance[j]));
            }
        }

        return Array.ConvertAll(ratios, Math.Log);
    }

    /// <summary>Redraws some points of a cloud whose other inputs have been drawn.</summary>
    public void Redraw(Cloud cloud, IEnumerable<(Shift Shift, int Start, int End)> tilts)
    {
        foreach ((Shift shift, int start, int end) in tilts)
        {
            (double[] chance, double[] scores) = (Read(cloud, shift.Input).Chances, cloud.Columns[shift.Input]);
            (double odds, int side) = (shift.Dependent!.OddsUnder(shift.Mean), shift.Dependent.Side);
            for (int j = start; j < end; j++)
            {
                (double v, double total) = (Cloud.NormalTail(side * scores[j]), 1 + ((odds - 1) * chance[j]));
                scores[j] = side * Cloud.ScoreOf(Math.Clamp(v * total < odds * chance[j] ? v * total / odds : 1 - ((1 - v) * total), 1e-300, 1 - 1e-16));
            }
        }

        last = default;
    }

    /// <summary>See <see cref="Switches.Effects"/>.</summary>
    public double[] Effects(LimitState limit) => Switches.Effects(limit, [.. Positions.Select(i => (i, At[i]!.Side * FarScore))]);

    /// <summary>Their shifts for weighted points of an event.</summary>
    public IEnumerable<Shift> Fit(LimitState limit, Cloud points, double[] weights, double worth)
    {
        if (Positions.Length == 0)
        {
            return [];
        }

        double[] usual = Array.ConvertAll(Positions, i => Math.Clamp(Vectors.Dot(weights, Read(points, i).Chances), 1e-12, 1 - 1e-12));
        double[] seen = Array.ConvertAll(Positions, i => Vectors.Dot(weights, Read(points, i).Happened));
        double[] fitted = Switches.Pooled(usual, seen, limit.DependentEffects, worth);
        double divergence = fitted.Zip(usual, (q, p) => (q * Math.Log(q / p)) + ((1 - q) * Math.Log((1 - q) / (1 - p)))).Sum();
        return Positions.Zip(fitted, usual).Where(one => divergence > LeastDivergence && Switches.Differs(one.Second, one.Third)).Select(one =>
            new Shift(one.First, At[one.First]!.MeanFor(one.Second / (1 - one.Second) * (1 - one.Third) / one.Third), 1, Dependent: At[one.First]));
    }

    /// <summary>The inputs that act only through a term's one condition, where that reads other inputs too.</summary>
    private static IEnumerable<(Node Input, DependentSwitch Switch)> Find(Modeling.TracedModel model)
    {
        static bool IsStep(Node node) => node.Op == Op.Less && (node.A.Has(Traits.Varies) || node.B.Has(Traits.Varies));
        var derivation = new Derivation(model);
        foreach (IndependentSum.Term term in IndependentSum.Find(model.Y, Fewest, term => term.Own.Exists(IsStep))?.Terms ?? [])
        {
            foreach (Node step in term.Own.Where(step => IsStep(step) && term.CoordinatesUnder(step).Length > 0).Take(1))
            {
                Node u = term.CoordinatesUnder(step)[^1];
                HashSet<Node> beside = [.. term.Own.Where(node => node != step)];
                bool isSole = !Cone.Of(term.Leaf, beside.Contains).Contains(u);
                if (isSole && Cone.Coordinates(step).Length > 1 && Solved(derivation, step, u) is { } solved)
                {
                    yield return (u, solved);
                }
            }
        }
    }

    private static DependentSwitch? Solved(Derivation derivation, Node step, Node u)
    {
        try
        {
            // The condition holds below an edge of the coordinate, or above it.
            int? rising = Monotony.Of(step.A - step.B, new Dependence([u])).Direction;
            if (rising is not (1 or -1))
            {
                return null;
            }

            Node edge = new Integrator(derivation, [u]).Probability(rising > 0 ? step : !step);
            Node atMedians = edge.Replace(Cone.Coordinates(edge).ToDictionary(other => other, _ => edge.Graph.Constant(0.5)));
            return atMedians.Value <= 0.5 ? new DependentSwitch(-1, edge) : new DependentSwitch(1, Complement.Of(edge));
        }
        catch (RefusalException refusal) when (!refusal.IsAboutSize)
        {
            return null;
        }
    }

    private (double[] Chances, double[] Happened) Read(Cloud cloud, int input)
    {
        if (!ReferenceEquals(last.Points, cloud))
        {
            double[][] columns = Array.ConvertAll(space.Evaluate(chances.Value, cloud), column => Array.ConvertAll(column, value => double.MaxNumber(value, 0)));
            last = (cloud, columns[..Positions.Length], columns[Positions.Length..]);
        }

        int k = Array.BinarySearch(Positions, input);
        return (last.Chances[k], last.Happened[k]);
    }
}
