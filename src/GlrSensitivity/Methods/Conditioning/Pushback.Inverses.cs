using GlrSensitivity.Execution;
using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;
using Bound = GlrSensitivity.Methods.Region.Bound;

namespace GlrSensitivity.Methods;

// The inverses that split into cases. Those that are one bound on one argument are in the table of primitives.
internal abstract partial class Pushback
{
    // A threshold vanishes with a factor if, in the few samples where the factor is least, it is this share of its usual size.
    private const int VanishingProbes = 2048;
    private const int NearestZero = 8;
    private const double VanishingShare = 0.05;

    private bool TryInvert(Region region, Bound bound, Node t)
    {
        Node node = bound.Node, a = node.A, b = node.Arguments[^1];
        bool first = Dependence.On(a), alone = node.Arguments.Count(Dependence.On) == 1;
        if (node.Op is Op.Max or Op.Min or Op.Abs)
        {
            Extreme(region, bound, t, a, node.Op == Op.Abs ? -a : b, isMax: node.Op != Op.Min);
        }
        else if (node.Op == Op.Select)
        {
            foreach ((Region side, bool truth) in Decide(region, a))
            {
                Push(side, bound.On(truth ? node.B : node.C), t);
            }
        }
        else if (!alone)
        {
            return false;
        }
        else if (node.Op is Op.Multiply or Op.Times)
        {
            Scale(region, bound.On(first ? a : b), t, first ? b : a, inverse: false);
        }
        else if (node.Op == Op.Divide)
        {
            Divide(region, bound, t);
        }
        else if (node.Rules.Inverse(node, Array.FindIndex(node.Arguments, Dependence.On), t) is { } inner)
        {
            Push(region, inner.Falls ? bound.Against(inner.Argument) : bound.On(inner.Argument), inner.Threshold);
        }
        else
        {
            return false;
        }

        return true;
    }

    /// <summary>max(a, b) ≤ t asks it of both; max(a, b) &gt; t is the complement. Likewise for min.</summary>
    private void Extreme(Region region, Bound bound, Node t, Node a, Node b, bool isMax)
    {
        if (bound.Upper != isMax)
        {
            (a, b) = Dependence.On(a) ? (a, b) : (b, a);
            Region other = Fork(region);
            if (!Dependence.On(b))
            {
                Push(other, bound.On(b), t);
                Push(region, bound.On(b).Complement(), t);
                Push(region, bound.On(a), t);
                return;
            }

            region.Sign = -region.Sign;
            bound = bound.Complement();
        }

        Push(region, bound.On(a), t);
        Push(region, bound.On(b), t);
    }

    /// <summary>factor · x ≤ t, or x / factor ≤ t, by the sign of the factor.</summary>
    private void Scale(Region region, Bound bound, Node t, Node factor, bool inverse)
    {
        Interval range = factor.Range;
        Node zero = factor.Graph.Zero, threshold = inverse ? t * factor : t / factor;
        if (factor.IsFixed && factor.Value == 0)
        {
            string name = Derivation.Model.NamesOf([Dependence[bound.Node].Source!]);
            throw new RefusalException($"{name} is multiplied by zero");
        }

        if (range.AlmostNeverZero && range.Sign != 0)
        {
            Push(region, range.Sign > 0 ? bound : bound.Against(bound.Node), threshold);
            return;
        }

        // As a factor passes through zero the probability is continuous, unless the factor or the threshold can rest there.
        Node actual = Derivation.Undisplaced(t);
        bool rests = !actual.Has(Traits.Slides)
            && (!actual.Range.AlmostNeverZero || (range.Sign == 0 && VanishesWith(actual, factor)));
        if (rests && actual != t && range.Sign == 0 && factor.Has(Traits.Varies) && factor.Has(Discontinuities.Moves))
        {
            throw new RefusalException("a product that is compared with zero changes sign in both factors");
        }

        Op compare = range.AlmostNeverZero && !inverse && !rests ? Op.Seam : Op.Less;
        Node negative = range.Low >= 0 ? zero : factor.Graph.Make(compare, factor, zero);
        Node positive = range.AlmostNeverZero ? !negative : range.High <= 0 ? zero : Less(zero, factor);
        Region below = Fork(region);
        below.Guard(negative);
        Push(below, bound.Against(bound.Node), threshold);
        if (!range.AlmostNeverZero)
        {
            Region resting = Fork(region);
            resting.Guard(!negative & !positive);
            Push(resting, bound.On(zero), t);
        }

        region.Guard(positive);
        Push(region, bound, threshold);
    }

    /// <summary>Whether the threshold is near zero wherever the factor is, as in f · x ≤ f · k.</summary>
    private bool VanishesWith(Node threshold, Node factor)
    {
        if (threshold.Range.NeverZero || !Cone.Coordinates(threshold).Intersect(Cone.Coordinates(factor)).Any())
        {
            return false;
        }

        Node[] both = [Derivation.Undisplaced(factor), threshold];
        double[][] values = Derivation.Probe.Evaluate(both, VanishingProbes, Derivation.TypicalThreshold([factor]));
        double[] factors = values[0], thresholds = values[1];
        IEnumerable<double> nearZero = factors.Zip(thresholds)
            .OrderBy(pair => Math.Abs(pair.First))
            .Take(NearestZero)
            .Select(pair => pair.Second);
        return Probe.TypicalSize(nearZero) < VanishingShare * Probe.TypicalSize(thresholds);
    }

    private void Divide(Region region, Bound bound, Node t)
    {
        (Node a, Node b) = (bound.Node.A, bound.Node.B);
        if (Dependence.On(a))
        {
            Scale(region, bound.On(a), t, factor: b, inverse: true);
            return;
        }

        if (!a.Is(1))
        {
            Scale(region, bound.On(1 / b), t, factor: a, inverse: false);
            return;
        }

        (Region, bool)[] sides = b.Range.Sign == 0 ? Decide(region, Less(b, b.Graph.Zero)) : [(region, b.Range.Sign < 0)];
        foreach ((Region side, bool negative) in sides)
        {
            // Not zero itself, which may carry a sign.
            Node reciprocal = 1 / Max(negative ? -t : t, 1 / Law.Far / 10);
            Push(side, bound.Against(b), negative ? -reciprocal : reciprocal);
        }
    }
}
