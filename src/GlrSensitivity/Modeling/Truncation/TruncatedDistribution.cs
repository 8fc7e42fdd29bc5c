using GlrSensitivity.Graphs;

namespace GlrSensitivity.Modeling;

/// <summary>A law given that its value is between two bounds: its quantile at F(low) + u · (F(high) − F(low)).</summary>
internal sealed class TruncatedDistribution(Distribution law, Real low, Real high) : Distribution
{
    /// <summary>A window that comes this near an end of the law needs the digits of that tail.</summary>
    private const double FarTail = 1e-4;

    /// <summary>A sample's own tail must still be a normal double.</summary>
    private const double LeastMass = 1e-280;

    internal override double? Chance => law.Chance is not null && (low.Known > 0 || high.Known < 0) ? 1 : law.Chance;

    public override Real Quantile(Real probability)
    {
        Real[] parts = [probability, low, high, law.Quantile(0.5)];
        Graph graph = ModelBuilder.Owning(parts).Graph;
        Real value = Quantile(graph, probability.In(graph));
        return Array.TrueForAll(parts, part => part.Node is null) ? value.Known : value;
    }

    internal override void Check(ArgumentCheck check)
    {
        law.Check(check);
        Real from = Real.Max(low, -double.MaxValue), to = Real.Min(high, double.MaxValue);
        check.Require(nameof(low), from, from <= double.MaxValue, "a number or minus infinity");
        Real[] margins = double.IsFinite((high - low).Known) ? [high - low] : [];
        check.Require(nameof(high), to, to >= from, $"at least low{ArgumentCheck.Shown(low)}", margins);

        var mass = new Real(WindowIn(check.Graph).Mass);
        string bounds = $"low{ArgumentCheck.Shown(low)} and high{ArgumentCheck.Shown(high)}";
        check.Require($"the chance between {bounds}", mass, mass > LeastMass, "above 1e-280. Widen the bounds, or move the law");
    }

    private Real Quantile(Graph graph, Node u)
    {
        Window window = WindowIn(graph);
        if (law is CountDistribution count)
        {
            return count.Between(First(graph), Last(graph), window, u);
        }

        var function = new QuantileFunction(law, graph);
        Node Upper() => function.FromAbove(window.FromAbove(u));

        // Only this call records the requirements of the functions that a user's law applies.
        Node lower = law.Quantile(new Real(window.FromBelow(u))).In(graph);
        bool isContinuous = function.IsContinuous;
        Node value = (window.Low.Below.Value < FarTail, window.High.Above.Value < FarTail) switch
        {
            _ when !isContinuous => window.Low.Above.Value < FarTail ? Upper() : lower,
            (true, true) when window.Mass.IsFixed =>
                Algebra.Select(Algebra.Seam(window.FromBelow(u), graph.Constant(0.5)), lower, Upper()),
            (_, true) => Upper(),
            (false, _) when !window.Mass.IsFixed => window.ByHalf(lower, Upper()),
            _ => lower,
        };
        return isContinuous ? Real.Apply(Op.Within, new Real(value), low, high) : new Real(value);
    }

    private Window WindowIn(Graph graph)
    {
        if (law is CountDistribution count)
        {
            return new(count.Before(First(graph)), count.Before(Last(graph) + 1));
        }

        var function = new QuantileFunction(law, graph);
        return new(function.SplitAt(low.In(graph), isHigh: false), function.SplitAt(high.In(graph), isHigh: true));
    }

    private Node First(Graph graph) => (-Real.Floor(-low)).In(graph);

    private Node Last(Graph graph) => Real.Floor(high).In(graph);
}
