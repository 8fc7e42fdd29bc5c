using GlrSensitivity.Graphs;

namespace GlrSensitivity.Methods;

/// <summary>
/// The boundary terms of GLR: the limits of r · h · f at each end of each input. Many have the form 0 · ∞, so each is
/// watched as the input runs toward the end. One that dies away is dropped, one that settles takes its value at the end
/// itself, and one that grows is refused.
/// </summary>
internal sealed class Boundary(Derivation derivation, Node[] leaves, Node[] thresholds, HashSet<Node> held)
{
    private const int Probes = 32;

    private readonly Graph graph = derivation.Graph;

    /// <summary>Each end that contributes, with its signed weights for the threshold and each parameter.</summary>
    public List<(int Input, double End, Node[] Weights)> Terms(Jacobian jacobian, Node h, Node[] x, Law[] laws, Func<int, string> name)
    {
        // With g = leaf − threshold, the threshold is free of x, so its part has the limit of J⁻¹ · h · f alone.
        HashSet<Node> variables = [.. derivation.Variables];
        Dictionary<Node, Node>[] speeds = Array.ConvertAll(leaves, leaf => Derivatives.Sparse([(leaf, graph.One)], variables, Jumps.Moves, held));
        var parts = new List<(int Input, bool Upper, Node Of, Node[] Approach)>();
        foreach ((int i, int k, Node inverse) in jacobian.Inverse)
        {
            Node flux = inverse * h * laws[i].InnerDensity(x[i]);
            Node[] fluxes = [-flux, .. speeds[k].Values.Select(speed => flux * speed)], owners = [thresholds[k], .. speeds[k].Keys];
            foreach (bool upper in (bool[])[false, true])
            {
                Node[][] approach = Array.ConvertAll(Approach(laws[i], upper), point => Rewriting.Replace(fluxes, new() { [x[i]] = graph.Constant(point) }));
                parts.AddRange(owners.Select((owner, j) => (i, upper, owner, Array.ConvertAll(approach, at => at[j]))).Where(part => part.owner.Has(Jumps.Moves)));
            }
        }

        Node[] random = [.. parts.SelectMany(part => part.Approach).Where(node => !node.IsFixed).Distinct()];
        double[][] columns = random.Length == 0 ? [] : derivation.Probe.Evaluate(random, Probes, derivation.TypicalThreshold(random));
        Dictionary<Node, double> sizes = random.Zip(columns).ToDictionary(pair => pair.First, pair => pair.Second.Sum(Math.Abs) / Probes);
        double Size(Node node) => node.IsFixed ? Math.Abs(node.Value) : sizes[node];

        return [.. parts.Select(part => (part.Input, part.Upper, part.Of, Limit: Limit(part.Approach, Size, name, part.Input))).Where(part => !part.Limit.Is(0))
            .GroupBy(part => (part.Input, part.Upper))
            .Select(end => (end.Key.Input, end.Key.Upper ? laws[end.Key.Input].High : laws[end.Key.Input].Low,
                Derivatives.Gradient([.. end.Select(part => (part.Of, part.Upper ? part.Limit : -part.Limit))], derivation.Variables, held)))];
    }

    /// <summary>A point far out, one much farther, and the end.</summary>
    private static double[] Approach(Law law, bool upper)
    {
        double bulk = law.Kind == Law.Family.Gamma && law.A.IsFixed ? law.A.Value + (12 * Math.Sqrt(law.A.Value)) : 0, sign = upper ? 1 : -1;
        return law.Kind switch
        {
            Law.Family.Normal => [14 * sign, 28 * sign, sign * double.PositiveInfinity],
            Law.Family.Student => [1e20 * sign, 1e60 * sign, sign * double.PositiveInfinity],
            _ when !upper => [1e-40, 1e-120, 0],
            _ when law.High == 1 => [1 - 1e-7, 1 - 1e-14, 1],
            _ => [bulk + 100, (2 * bulk) + 300, double.PositiveInfinity],
        };
    }

    private Node Limit(Node[] approach, Func<Node, double> size, Func<int, string> name, int input)
    {
        (double far, double farther, double end) = (size(approach[0]), size(approach[1]), size(approach[2]));
        return farther <= 0.5 * far || (double.IsNaN(farther) && far < 1e-25) ? graph.Zero
            : Math.Abs(end - farther) <= 1e-6 * farther ? approach[2]
            : Math.Abs(far - farther) <= 1e-13 * farther ? approach[1]
            : throw new RefusalException($"the weight has no finite limit at an end of the range of {name(input)}");
    }
}
