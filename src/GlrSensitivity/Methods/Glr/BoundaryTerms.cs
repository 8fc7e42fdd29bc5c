using GlrSensitivity.Graphs;

namespace GlrSensitivity.Methods;

/// <summary>
/// The boundary terms of GLR: the limits of r · h · f at each end of each input. Many have the form 0 · ∞, so each is
/// watched as the input runs toward the end. One that dies away is dropped, one that settles takes its value at the end
/// itself, and one that grows is refused.
/// </summary>
internal sealed class BoundaryTerms(Derivation derivation, StandardInputs inputs, Node[] leaves, Node[] thresholds)
{
    private const int Probes = 32;

    /// <summary>A flux this small has died away, even if farther out it is 0 · ∞.</summary>
    private const double Negligible = 1e-25;

    // The relative differences within which a flux has reached its value at the end, or has stopped changing.
    private const double Reached = 1e-6;
    private const double Unchanged = 1e-13;

    private readonly Graph graph = derivation.Graph;

    /// <summary>Each end that contributes.</summary>
    public List<Term> Terms(Jacobian jacobian, Node h)
    {
        List<Flux> fluxes = Fluxes(jacobian, h);
        Func<Node, double> size = MeanSizes(fluxes);
        var ends = fluxes
            .Select(flux => (Flux: flux, Limit: Limit(flux, size)))
            .Where(part => !part.Limit.Is(0))
            .ToLookup(part => (part.Flux.Input, part.Flux.Upper), part => (part.Flux.Mover, part.Limit));

        var terms = new List<Term>();
        foreach (var end in ends)
        {
            (int i, bool upper) = end.Key;
            (Node, Node)[] seeds = [.. end.Select(part => (part.Mover, upper ? part.Limit : -part.Limit))];
            Node[] weights = Derivatives.Gradient(seeds, derivation.Variables, inputs.Held);
            terms.Add(new Term(i, upper ? inputs.Laws[i].High : inputs.Laws[i].Low, weights));
        }

        return terms;
    }

    /// <summary>A point far out, one much farther, and the end.</summary>
    private static double[] Approach(Law law, bool upper)
    {
        // A gamma's tail begins some standard deviations past its mean.
        double bulk = law.Kind == Law.Family.Gamma && law.A.IsFixed ? law.A.Value + (12 * Math.Sqrt(law.A.Value)) : 0;
        double sign = upper ? 1 : -1;
        return law.Kind switch
        {
            Law.Family.Normal => [14 * sign, 28 * sign, sign * double.PositiveInfinity],
            Law.Family.Student => [1e20 * sign, 1e60 * sign, sign * double.PositiveInfinity],
            _ when !upper => [1e-40, 1e-120, 0],
            _ when law.High == 1 => [1 - 1e-7, 1 - 1e-14, 1],
            _ => [bulk + 100, (2 * bulk) + 300, double.PositiveInfinity],
        };
    }

    private List<Flux> Fluxes(Jacobian jacobian, Node h)
    {
        HashSet<Node> variables = [.. derivation.Variables];
        Dictionary<Node, Node>[] speeds = Array.ConvertAll(
            leaves, leaf => Derivatives.Sparse([(leaf, graph.One)], variables, Discontinuities.Moves, inputs.Held));

        var fluxes = new List<Flux>();
        foreach ((int i, int k, Node inverse) in jacobian.Inverse)
        {
            // With g = leaf − threshold, the threshold is free of x, so its part has the limit of J⁻¹ · h · f alone.
            Node flux = inverse * h * inputs.Laws[i].InnerDensity(inputs.X[i]);
            Node[] movers = [thresholds[k], .. speeds[k].Keys];
            Node[] rates = [-flux, .. speeds[k].Values.Select(speed => flux * speed)];
            fluxes.AddRange(Toward(i, upper: false, movers, rates));
            fluxes.AddRange(Toward(i, upper: true, movers, rates));
        }

        return fluxes;
    }

    private IEnumerable<Flux> Toward(int input, bool upper, Node[] movers, Node[] rates)
    {
        Node[] RatesAt(double x) => Rewriting.Replace(rates, new() { [inputs.X[input]] = graph.Constant(x) });

        Node[][] approach = Array.ConvertAll(Approach(inputs.Laws[input], upper), RatesAt);
        return movers
            .Select((mover, j) => new Flux(input, upper, mover, approach[0][j], approach[1][j], approach[2][j]))
            .Where(flux => flux.Mover.Has(Discontinuities.Moves));
    }

    /// <summary>The mean absolute value of each flux at each of its points, from one probe of them all.</summary>
    private Func<Node, double> MeanSizes(List<Flux> fluxes)
    {
        IEnumerable<Node> all = fluxes.SelectMany(flux => new[] { flux.Far, flux.Farther, flux.AtEnd });
        Node[] random = [.. all.Where(node => !node.IsFixed).Distinct()];
        double[][] columns = random.Length == 0
            ? []
            : derivation.Probe.Evaluate(random, Probes, derivation.TypicalThreshold(random));
        Dictionary<Node, double> sizes = random.Zip(columns, (node, column) => (node, column.Sum(Math.Abs) / Probes))
            .ToDictionary();
        return node => node.IsFixed ? Math.Abs(node.Value) : sizes[node];
    }

    private Node Limit(Flux flux, Func<Node, double> size)
    {
        double far = size(flux.Far), farther = size(flux.Farther), atEnd = size(flux.AtEnd);
        if (farther <= 0.5 * far || (double.IsNaN(farther) && far < Negligible))
        {
            return graph.Zero;
        }

        if (Math.Abs(atEnd - farther) <= Reached * farther)
        {
            return flux.AtEnd;
        }

        if (Math.Abs(far - farther) <= Unchanged * farther)
        {
            return flux.Farther;
        }

        throw new RefusalException($"the weight has no finite limit at an end of the range of {inputs.Names(flux.Input)}");
    }

    /// <summary>An end of an input's range, with its signed weights for the threshold and each parameter.</summary>
    public readonly record struct Term(int Input, double End, Node[] Weights);

    /// <summary>r · h · f for a unit change in a threshold or a variable (the mover), on the way to one end.</summary>
    private readonly record struct Flux(int Input, bool Upper, Node Mover, Node Far, Node Farther, Node AtEnd);
}
