using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary>
/// A term at its floor or its cap has no density, so the first that lies between them is integrated out, given that it does.
/// Where a term only bends, its side is decided at today's parameters: those that would cross alter the mean at second order only.
/// </summary>
internal sealed class FreeTermRecipe(Derivation derivation, LayeredTerms terms) : PathwiseRecipe(derivation, JumpRule.All)
{
    public override string Name => $"conditional Monte Carlo, integrating out the first of {terms.Members.Length} terms that is at neither floor nor cap";

    public override bool SolvesQuantile => true;

    protected override Formulas Derive(Target target)
    {
        if (target == Target.Density)
        {
            return SecondOrder();
        }

        (Graph graph, Node output, Node y) = (Derivation.Graph, Derivation.Model.Y, Derivation.Model.Cutoff);
        var firsts = new List<Node>();
        Node none = graph.One;
        foreach (LayeredTerms.Member member in terms.Members)
        {
            Node isFree = member.On & member.Layer.IsFree(member.Coordinate);
            firsts.Add(none & isFree);
            none &= !isFree;
        }

        Node Amount(LayeredTerms.Member member) =>
            Select(member.Layer.IsFree(member.Coordinate), member.Layer.Free.Replace(terms.StandIn, member.Coordinate), member.Layer.Held(member.Coordinate));
        Node others = terms.Rest + Sum(graph, terms.Members.Zip(firsts, (member, first) => Gate(member.On & !first, Amount(member))));
        Node held = terms.Rest + Sum(graph, terms.Members.Select(member => Gate(member.On, member.Layer.Held(member.Coordinate))));
        var integrator = new Integrator(Derivation, [terms.StandIn]);
        Node WhereFirst(LayeredTerms.Layer layer, IEnumerable<Node> its) => Times(
            Sum(graph, its),
            ConditionalRecipe.Smooth(integrator, output.Replace(terms.Total, others + layer.Free), y, target, layer.IsFree(terms.StandIn)) / (layer.High - layer.Low));

        Node smoothed = Sum(graph, terms.Members.Zip(firsts).GroupBy(one => one.First.Layer, one => one.Second, WhereFirst));
        return Differentiation.Of(Derivation, smoothed + Gate(none, Integrand(output.Replace(terms.Total, held), y, target)), Rule);
    }
}
