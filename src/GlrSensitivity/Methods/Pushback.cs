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

    private readonly Stack<Region> open = [];
    private int regions;

    protected Derivation Derivation => derivation;

    protected Dependence Dependence { get; } = new(chosen);

    /// <summary>Regions with 1{condition} · value = Σ sign · 1{region} · region's value.</summary>
    public List<Region> Expand(Node condition, Node? value = null)
    {
        var done = new List<Region>();
        var whole = new Region(value);
        (regions, whole.Sign) = (1, 1);
        open.Clear();
        open.Push(whole);
        Require(whole, condition);
        while (open.TryPop(out Region? region))
        {
            derivation.Cancellation.ThrowIfCancellationRequested();
            while (!region.IsEmpty && Advance(region))
            {
            }

            if (!region.IsEmpty && region.Value?.Is(0) != true)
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
            Push(side, bound.On(bound.Node.Replace(new(side.Decided) { [branch] = truth ? whenTrue : whenFalse })), threshold);
        }

        return true;
    }

    /// <summary>A variable other than y is the displacement of a condition's boundary, which is set to zero in the end.</summary>
    protected Node Undisplaced(Node node) => node.Replace(
        Cone.Of(node, static part => part.Has(Traits.Variable)).Where(part => part.Op == Op.Variable && part != derivation.Model.Cutoff).ToDictionary(part => part, _ => node.Graph.Zero));

    protected RefusalException Unsolvable(Node node)
    {
        Dependence.Fact fact = Dependence[node];
        string names = derivation.Model.NamesOf(fact.Other is null ? [fact.Source!] : [fact.Source!, fact.Other]);
        return new(
            Dependence.Under(node).Exists(inner => inner.Op == Op.PoissonQuantile) ? $"a Poisson count depends on {names}"
            : fact.Other is not null ? $"{names} meet in one sum or product, so they do not have limits of their own"
            : $"the output cannot be solved for {names}");
    }

    private Node? NewestBranch(Node root, bool kinks) => Dependence.Under(root)
        .Where(node => node.Op == Op.Select ? (kinks ? Dependence.On(node.A) : Dependence[node.A].Jumps) : kinks && node.Op is Op.Max or Op.Min or Op.Abs)
        .MaxBy(node => node.Id);

    private bool Advance(Region region)
    {
        if (region.Conditions.TryPop(out Node? condition))
        {
            Unfold(region, condition);
        }
        else if (region.Pop() is var (bound, threshold))
        {
            if (!TryLimit(region, bound, threshold) && !TryInvert(region, bound, threshold))
            {
                Untangle(region, bound, threshold);
            }
        }
        else if (region.Value is not null && Dependence[region.Value = region.Value.Replace(region.Decided)].Jumps)
        {
            _ = Decide(region, (NewestBranch(region.Value, kinks: false) ?? throw Unsolvable(region.Value)).A);
        }
        else
        {
            return false;
        }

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
        Node test = truth ? condition : condition.A, a = test.A, b = test.B;
        if (test.Op != Op.And)
        {
            var below = new Bound(a, Upper: truth, Strict: truth);
            (Bound bound, Node threshold) = !Dependence.On(b) ? (below, b) : !Dependence.On(a) ? (below.Against(b), a) : (below.On(a - b), a.Graph.Zero);
            Push(region, bound, threshold);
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
}
