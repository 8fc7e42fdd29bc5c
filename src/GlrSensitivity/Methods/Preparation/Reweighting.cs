using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;
using Gate = GlrSensitivity.Methods.SamplingMeasure.Gate;
using Shift = GlrSensitivity.Methods.SamplingMeasure.Shift;

namespace GlrSensitivity.Methods;

/// <summary>
/// A <see cref="SamplingMeasure"/> in a graph: E φ(u) = E[weight · φ(moved u)]. The weight is free of the parameters, so
/// every derived formula stays valid under it.
/// </summary>
internal sealed class Reweighting
{
    /// <summary>
    /// Samples whose weight is under this share of the rarest probability hold less than that share of it in all. They
    /// are left out, so that a model need not be defined where it makes no difference.
    /// </summary>
    private const double Negligible = 1e-12;

    private const double FarShift = 1;

    private readonly Dictionary<string, Node> marginals = [];
    private readonly SamplingMeasure measure;
    private readonly Graph graph;
    private readonly Dictionary<Node, Node> moved = [];
    private readonly Dictionary<int, Node> scores = [];
    private readonly Dictionary<int, Node> hazards = [];
    private readonly Dictionary<int, (Node Rare, Node Near)> switches = [];
    private readonly Dictionary<int, Func<double, Node>> tilts = [];

    /// <param name="measure">The mixture.</param>
    /// <param name="selector">The coordinate that chooses each sample's component.</param>
    public Reweighting(SamplingMeasure measure, Node selector)
    {
        (this.measure, graph) = (measure, selector.Graph);
        Node[] chosen = Indicators(measure, selector);
        ILookup<int, (Shift Shift, Node Chosen)> byInput = measure.Components.Zip(chosen)
            .SelectMany(pair => pair.First.Shifts, (pair, shift) => (Shift: shift, Chosen: pair.Second))
            .ToLookup(part => part.Shift.Input);
        IEnumerable<Gate> all = byInput.SelectMany(parts => parts, (_, part) => part.Shift)
            .Select(shift => shift.Switch is { } own ? new Gate(shift.Input, own) : shift.Gate).OfType<Gate>();
        foreach ((int input, Switch own) in all.DistinctBy(one => one.Input))
        {
            switches[input] = own.Draw(moved, graph.Sources[input], [.. byInput[input].Select(part => (own.ChanceUnder(part.Shift.Mean), part.Chosen))]);
        }

        foreach (IGrouping<int, (Shift Shift, Node Chosen)> parts in byInput.Where(parts => !switches.ContainsKey(parts.Key) && parts.First().Shift.Dependent is null))
        {
            Move(graph.Sources[parts.Key], [.. parts]);
        }

        // A switch counts as on in its strip too, or the samples that a step turns it on in would have the wrong odds.
        var widened = new Dictionary<Node, Node>(moved);
        foreach ((int input, Switch own) in all.DistinctBy(one => one.Input))
        {
            Switch.Place(widened, graph.Sources[input], own.Side, Select(switches[input].Near, graph.Constant(own.Chance / 2), graph.Constant(0.75)));
        }

        (int Input, DependentSwitch Own)[] dependent = [.. byInput.Select(parts => (parts.Key, parts.First().Shift.Dependent!)).Where(one => one.Item2 is not null)];
        foreach (((int input, DependentSwitch own), Node chance) in dependent.Zip(Rewriting.Replace([.. dependent.Select(one => one.Own.ChanceIn(graph))], widened)))
        {
            Node odds = Linear(graph, byInput[input].Select(part => (own.OddsUnder(part.Shift.Mean) - 1, part.Chosen))) + 1;
            tilts[input] = own.Draw(moved, graph.Sources[input], chance, odds);
        }

        Weight = measure.IsPlain ? graph.One : WeightOf(measure);
    }

    /// <summary>The density of the inputs over that of the mixture.</summary>
    public Node Weight { get; }

    /// <summary>The weight for an expression of these coordinates alone, if leaving out the others makes much difference.</summary>
    public Node WeightOf(Node[] read)
    {
        // An input's law depends on its gate and its factors, so those cannot be left out.
        IEnumerable<Shift> shifts = measure.Components.SelectMany(component => component.Shifts);
        HashSet<int> absent = [.. shifts.Where(shift => Math.Abs(shift.Mean) > FarShift).Select(shift => shift.Input)
            .Except(read.Select(coordinate => coordinate.Index)).Except(shifts.SelectMany(shift => shift.Dependent?.Factors ?? [shift.Gate?.Input ?? -1]))];
        string key = string.Join(' ', absent.Order());
        return absent.Count == 0 ? Weight
            : marginals.TryGetValue(key, out Node? known) ? known
            : marginals[key] = WeightOf(measure.Only(input => !absent.Contains(input)));
    }

    /// <summary>The expressions at the mixture's samples.</summary>
    public Node[] Move(IReadOnlyList<Node> nodes) => Rewriting.Replace(nodes, moved);

    /// <summary>Outputs at the mixture's samples; a finite stand-in where those have no weight.</summary>
    public Node[] MoveOutputs(IReadOnlyList<Node> outputs, double standIn) => Array.ConvertAll(
        Move(outputs), output => Select(Seam(Weight.Graph.Zero, Weight), output, Weight.Graph.Constant(standIn)));

    /// <summary>Expressions with the same means as these.</summary>
    public Node[] Weigh(IReadOnlyList<Node> nodes) =>
        Array.ConvertAll(Move(nodes), node => node.Has(Traits.Random) ? Times(Weight, node) : node);

    private static Node[] Indicators(SamplingMeasure measure, Node selector)
    {
        var indicators = new Node[measure.Components.Count];
        (double edge, Node before) = (0, selector.Graph.Zero);
        for (int k = 0; k < indicators.Length; k++)
        {
            edge += measure.Components[k].Share;
            Node upTo = Seam(selector, selector.Graph.Constant(edge));
            (indicators[k], before) = (upTo - before, upTo);
        }

        return indicators;
    }

    /// <summary>Redraws a coordinate, given its shifts, each with the condition that the sample is that component's.</summary>
    private void Move(Node u, (Shift Shift, Node Chosen)[] parts)
    {
        ILookup<bool, (Shift Shift, Node Chosen)> twisted = parts.ToLookup(part => part.Shift.Twist is not null);
        Node Of(Func<Shift, double> value) => Sum(graph, twisted[false].GroupBy(part => part.Shift.Gate)
            .Select(group => WhereOpen(group.Key, Linear(graph, group.Select(part => (value(part.Shift), part.Chosen))))));

        Node plain = Apply(Op.ExponentialQuantile, u);
        Node hazard = (Linear(graph, twisted[true].Select(part => (part.Shift.Twist!.Value - 1, part.Chosen))) + 1) * plain;
        if (!twisted.Contains(false))
        {
            Coordinates.SetFromTop(moved, u, Exp(-hazard));
            moved[plain] = hazards[u.Index] = hazard;
            return;
        }

        Node score = Of(shift => shift.Mean) + ((Of(shift => shift.Scale - 1) + 1) * NormalQuantile(u));
        Node twists = Seam(graph.Constant(0.5), Linear(graph, twisted[true].Select(part => (1.0, part.Chosen))));
        scores[u.Index] = Select(twists, -NormalQuantile(Coordinates.Inside(Exp(-hazard))), score);
        Coordinates.SetScore(moved, u, scores[u.Index], farUp: twisted.Contains(true) || parts.Any(part => part.Shift.Mean + (4 * part.Shift.Scale) > 6));
        hazards[u.Index] = moved.GetValueOrDefault(plain, plain);
    }

    private Node WeightOf(SamplingMeasure marginal)
    {
        Node weight = 1 / (Sum(graph, marginal.Components.Select(component => Exp(LogRatio(component)))) + marginal.UnshiftedShare);
        return Algebra.Gate(Seam(graph.Constant(Negligible * marginal.Rarest), weight), weight);
    }

    private Node WhereOpen(Gate? gate, Node node) => gate is null ? node : Algebra.Gate(switches[gate.Input].Rare, node);

    /// <summary>log(share · the component's density / the plain density), a quadratic in the scores.</summary>
    private Node LogRatio(SamplingMeasure.Component component)
    {
        var terms = new List<(double, Node)>();
        double constant = Math.Log(component.Share);
        foreach ((int input, double mean, double scale, Switch? own, Gate? gate, double? twist, DependentSwitch? dependent) in component.Shifts)
        {
            if (dependent is not null)
            {
                terms.Add((1, tilts[input](dependent.OddsUnder(mean))));
                continue;
            }

            if (twist is { } factor)
            {
                terms.Add((1 - (1 / factor), hazards[input]));
                constant -= Math.Log(factor);
                continue;
            }

            if (own?.Densities(own.ChanceUnder(mean)) is var (rare, strip, usual))
            {
                terms.AddRange([(Math.Log(rare / strip), switches[input].Rare), (Math.Log(strip / usual), switches[input].Near)]);
                constant += Math.Log(usual);
                continue;
            }

            (double precision, Node score) = (1 / (scale * scale), WhereOpen(gate, scores[input]));
            double offset = -(mean * mean * precision / 2) - Math.Log(scale);
            terms.AddRange([(mean * precision, score), ((1 - precision) / 2, Square(score))]);
            terms.AddRange(gate is null ? [] : [(offset, switches[gate.Input].Rare)]);
            constant += gate is null ? offset : 0;
        }

        return Linear(graph, terms) + constant;
    }
}
