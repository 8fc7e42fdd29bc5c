using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary>How much each input's normal score moves the output near a threshold, and their joint direction.</summary>
internal sealed class Influence
{
    private const int FewestSlopes = 8;
    private const int MostConditions = 16;

    // The output is probed at as many samples as give about this many slopes in all, within limits.
    private const int SlopeBudget = 200_000;
    private const int FewestProbes = 64;
    private const int MostProbes = 1024;

    /// <summary>One sample in this many counts as near a threshold.</summary>
    private const int SamplesPerNeighbour = 8;

    /// <summary>A slighter part of the direction would turn a branch's step into a ramp too steep for any sample to meet.</summary>
    private const double LeastComponent = 1e-3;

    /// <summary>So would the inputs of a branch that is taken this much less often than another, as their mean slopes are diluted.</summary>
    private const double LeastReach = 0.05;

    private readonly Derivation derivation;
    private readonly Reweighting reweighting;
    private readonly Node[] coordinates;
    private readonly Dictionary<Node, Node> gaussians;
    private readonly Dictionary<Node, Slope> slopes;

    public Influence(Derivation derivation, SamplingMeasure measure, double threshold)
    {
        reweighting = derivation.Under(measure);
        this.derivation = derivation;
        Node output = derivation.Model.Y;
        List<Node> cone = Cone.Random(output);
        Dictionary<Node, int> uses = Cone.Uses(cone);
        coordinates = Cone.Coordinates(output);
        gaussians = cone.Where(node => node.Op == Op.NormalQuantile && node.A.Op == Op.Coordinate && uses[node.A] == 1)
            .ToDictionary(node => node.A);
        int probes = Math.Clamp(SlopeBudget / (coordinates.Length + 1), FewestProbes, MostProbes);
        (slopes, int moved) = Measure(output, threshold, probes);

        // An output that is flat almost everywhere, as an option's often is, is driven by its conditions.
        if (moved < FewestSlopes && cone.Exists(IsContinuousCondition))
        {
            slopes = SlopesOfConditions(cone.Where(IsContinuousCondition).TakeLast(MostConditions));
        }
    }

    /// <summary>The continuous inputs, the most important first.</summary>
    public IEnumerable<Node> Ranked =>
        coordinates.Where(u => derivation.Model.InputOf(u) is { IsDiscrete: false }).OrderByDescending(Of);

    /// <summary>The unit direction in which the Gaussian inputs move the output most, by the indices of their coordinates.</summary>
    public Dictionary<int, double> Direction
    {
        get
        {
            double largest = gaussians.Keys.Select(u => Math.Abs(slopes[u].Mean)).DefaultIfEmpty().Max();
            Node[] moving = [.. gaussians.Keys.Where(u => Math.Abs(slopes[u].Mean) > LeastComponent * largest)];
            double widest = moving.Select(Reach).DefaultIfEmpty().Max();
            moving = Array.FindAll(moving, u => Reach(u) > LeastReach * widest);
            double norm = largest * Math.Sqrt(moving.Sum(u => Math.Pow(slopes[u].Mean / largest, 2)));
            return moving.ToDictionary(u => u.Index, u => slopes[u].Mean / norm);
        }
    }

    public double Of(Node coordinate) => slopes[coordinate].Size;

    /// <summary>The share of the samples in which it moves the output.</summary>
    public double Reach(Node coordinate) => slopes[coordinate].Reach;

    private static bool IsContinuousCondition(Node node) =>
        node.Op == Op.Less && (node.A.Has(Traits.Varies) || node.B.Has(Traits.Varies));

    /// <summary>The positions of the values whose ranks are nearest a threshold's, or with none, of them all.</summary>
    private static int[] Near(double[] values, double? threshold, int count)
    {
        int[] order = [.. Enumerable.Range(0, count).OrderBy(i => values[i])];
        if (threshold is null)
        {
            return order;
        }

        int window = count / SamplesPerNeighbour;
        int start = Math.Clamp(values.Count(value => value < threshold) - (window / 2), 0, count - window);
        return order[start..(start + window)];
    }

    /// <summary>The sum of the conditions' unit gradients, each turned to agree with those before it.</summary>
    private Dictionary<Node, Slope> SlopesOfConditions(IEnumerable<Node> conditions)
    {
        Dictionary<Node, Slope> total = coordinates.ToDictionary(u => u, _ => new Slope(0, 0));
        foreach (Node condition in conditions)
        {
            Dictionary<Node, Slope> more = Measure(condition.A - condition.B, threshold: null, FewestProbes).Slopes;
            double norm = Math.Sqrt(more.Values.Sum(slope => slope.Size * slope.Size));
            double sign = coordinates.Sum(u => more[u].Mean * total[u].Mean) < 0 ? -1 : 1;
            if (norm > 0)
            {
                foreach (Node u in coordinates)
                {
                    total[u] = new Slope(total[u].Mean + (sign * more[u].Mean / norm), total[u].Size + (more[u].Size / norm));
                }
            }
        }

        return total;
    }

    /// <summary>The mean slope in each coordinate near a threshold, and how many samples had any.</summary>
    private (Dictionary<Node, Slope> Slopes, int Moved) Measure(Node root, double? threshold, int count)
    {
        Node InScore(Node u, Node slope) => gaussians.ContainsKey(u) ? slope : slope * NormalPdf(NormalQuantile(u));

        Node[] gradient = Derivatives.Gradient(root, Array.ConvertAll(coordinates, u => gaussians.GetValueOrDefault(u, u)));
        double[][] columns = derivation.Probe.Evaluate(reweighting.Move([.. coordinates.Zip(gradient, InScore), root]), count);
        double[][] slopeColumns = columns[..^1];
        int[] near = Near(columns[^1], threshold, count);

        var measured = new Dictionary<Node, Slope>();
        foreach ((Node u, double[] column) in coordinates.Zip(slopeColumns))
        {
            double[] values = Array.ConvertAll(near, i => double.IsFinite(column[i]) ? column[i] : 0);
            measured.Add(u, new Slope(values.Average(), values.Average(Math.Abs), values.Average(value => value == 0 ? 0.0 : 1)));
        }

        int moved = near.Count(i => slopeColumns.Any(column => column[i] != 0));
        return (measured, moved);
    }

    /// <summary>The mean of a slope over some samples, the mean of its absolute value, and the share in which it is not zero.</summary>
    private readonly record struct Slope(double Mean, double Size, double Reach = 1);
}
