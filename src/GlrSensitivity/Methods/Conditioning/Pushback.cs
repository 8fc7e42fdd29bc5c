using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;
using Bound = GlrSensitivity.Methods.Region.Bound;

namespace GlrSensitivity.Methods;

/// <summary>
/// Rewrites an event from the output toward the chosen inputs, as a signed sum of regions. On a project network this is
/// the critical-path backward pass: linear in the graph, with no path listed.
/// </summary>
internal abstract partial class Pushback(Derivation derivation, Node[] chosen)
{
    private const int MostRegions = 600;

    /// <summary>Of an empty region, in steps of a walk over the graph.</summary>
    private const int CopyCost = 50;

    private readonly Stack<Region> open = [];
    private int regions;

    protected Derivation Derivation => derivation;

    protected Dependence Dependence { get; } = new(chosen);

    /// <summary>Regions with 1{condition} · value = Σ sign · 1{region} · region's value.</summary>
    public List<Region> Expand(Node condition, Node? value = null, bool keepZeros = false)
    {
        var done = new List<Region>();
        var whole = new Region(value);
        regions = 1;
        open.Clear();
        open.Push(whole);
        Require(whole, condition);
        while (open.TryPop(out Region? region))
        {
            derivation.Cancellation.ThrowIfCancellationRequested();
            while (!region.IsEmpty && Advance(region))
            {
            }

            if (!region.IsEmpty && (keepZeros || region.Value?.Is(0) != true))
            {
                region.MergeGuards();
                done.Add(region);
            }
        }

        return done;
    }

    /// <summary>Ends the pushing at this node, if it is one of the kind that is wanted.</summary>
    protected abstract bool TryLimit(Region region, Bound bound, Node threshold);

    /// <summary>Deals with a node that has no inverse of its own, such as a sum of two dependent terms.</summary>
    protected abstract void Untangle(Region region, Bound bound, Node threshold);

    protected void Push(Region region, Bound bound, Node threshold)
    {
        if (Dependence.On(bound.Node))
        {
            region.Push(bound, threshold);
        }
        else
        {
            region.Guard(bound.At(threshold));
        }
    }

    /// <summary>A copy of the region, to be finished later.</summary>
    protected Region Fork(Region region)
    {
        if (++regions > MostRegions)
        {
            throw new RefusalException($"the event splits into more than {MostRegions} cases");
        }

        derivation.Graph.Spend(CopyCost + region.Guards.Count + region.Decided.Count);
        Region copy = region.Copy();
        open.Push(copy);
        return copy;
    }

    /// <summary>Splits on the newest branch under the node that depends on the chosen inputs, if there is one.</summary>
    protected bool TrySplit(Region region, Bound bound, Node threshold, bool kinks)
    {
        if (NewestBranch(bound.Node, kinks) is not { } branch)
        {
            return false;
        }

        (Node condition, Node whenTrue, Node whenFalse) = branch.Op switch
        {
            Op.Max => (Seam(branch.A, branch.B), branch.B, branch.A),
            Op.Min => (Seam(branch.B, branch.A), branch.B, branch.A),
            Op.Abs => (Seam(branch.A, branch.Graph.Zero), -branch.A, branch.A),
            _ => (branch.A, branch.B, branch.C),
        };
        foreach ((Region side, bool truth) in Decide(region, condition))
        {
            var taken = new Dictionary<Node, Node>(side.Decided) { [branch] = truth ? whenTrue : whenFalse };
            Push(side, bound.On(bound.Node.Replace(taken)), threshold);
        }

        return true;
    }

    protected RefusalException Unsolvable(Node node)
    {
        Dependence.Fact fact = Dependence[node];
        string names = derivation.Model.NamesOf(fact.Other is null ? [fact.Source!] : [fact.Source!, fact.Other]);
        if (Dependence.Under(node).Exists(inner => inner.Rules.Continuity.Edge is not null))
        {
            return new($"a count or a Floor depends on {names}");
        }

        return fact.Other is null
            ? new($"the output cannot be solved for {names}")
            : new($"{names} meet in one sum or product, so they do not have limits of their own");
    }

    private Node? NewestBranch(Node root, bool kinks)
    {
        bool IsBranch(Node node) => node.Op switch
        {
            Op.Select => kinks ? Dependence.On(node.A) : Dependence[node.A].Jumps,
            Op.Max or Op.Min or Op.Abs => kinks,
            _ => false,
        };

        return Dependence.Under(root).Where(IsBranch).MaxBy(node => node.Id);
    }

    /// <summary>Takes one step on a region, unless it is finished.</summary>
    private bool Advance(Region region)
    {
        if (region.Conditions.TryPop(out Node? condition))
        {
            Unfold(region, condition);
            return true;
        }

        if (region.Pop() is (Bound bound, Node threshold))
        {
            if (!TryLimit(region, bound, threshold) && !TryInvert(region, bound, threshold))
            {
                Untangle(region, bound, threshold);
            }

            return true;
        }

        return TrySplitValue(region);
    }

    /// <summary>Splits on a jump that the integrand still has in the chosen inputs, if there is one.</summary>
    private bool TrySplitValue(Region region)
    {
        region.Value = region.Value?.Replace(region.Decided);
        if (region.Value is null || !Dependence[region.Value].Jumps)
        {
            return false;
        }

        Node branch = NewestBranch(region.Value, kinks: false) ?? throw Unsolvable(region.Value);
        _ = Decide(region, branch.A);
        return true;
    }

    private void Require(Region region, Node condition)
    {
        if (Dependence.On(condition))
        {
            region.Conditions.Push(condition);
        }
        else
        {
            region.Guard(condition);
        }
    }

    /// <summary>The region where a condition holds, and the one where it does not.</summary>
    private (Region Region, bool Truth)[] Decide(Region region, Node condition)
    {
        if (condition.IsConstant || region.Decided.ContainsKey(condition))
        {
            return [(region, region.Decided.GetValueOrDefault(condition, condition).Is(1))];
        }

        (Region Region, bool Truth)[] sides = [(Fork(region), false), (region, true)];
        foreach ((Region side, bool truth) in sides)
        {
            side.Decided[condition] = condition.Graph.Constant(truth ? 1 : 0);
            Require(side, truth ? condition : !condition);
        }

        return sides;
    }

    private void Unfold(Region region, Node condition)
    {
        bool truth = condition.Op != Op.Not;
        Node test = Discontinuities.Test(condition);
        Node a = test.A, b = test.B;
        if (test.Op != Op.And)
        {
            Compare(region, new Bound(a, Upper: truth, Strict: truth), b);
            return;
        }

        if (!truth)
        {
            // 1{not both} = 1 − 1{both}.
            _ = Fork(region);
            region.Sign = -region.Sign;
        }

        Require(region, a);
        Require(region, b);
    }

    /// <summary>Bounds whichever side depends on the chosen inputs, or their difference if both do.</summary>
    private void Compare(Region region, Bound bound, Node other)
    {
        if (!Dependence.On(other))
        {
            Push(region, bound, other);
        }
        else if (!Dependence.On(bound.Node))
        {
            Push(region, bound.Against(other), bound.Node);
        }
        else
        {
            Push(region, bound.On(bound.Node - other), other.Graph.Zero);
        }
    }
}
