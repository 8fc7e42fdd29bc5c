using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary>A function of one input's normal score, cut at its turning points so that each piece has at most one root.</summary>
internal sealed class MonotonePieces
{
    private const int MostTurns = 5;
    private const int MostPlateaus = 8;
    private const int Probes = 256;

    /// <summary>The search for bumps takes as many samples as this much work allows, in the units of a slice's cost.</summary>
    private const int BumpBudget = 200_000;
    private const int MostBumpProbes = 8192;

    /// <summary>This near a turn, a slope's sign may be an error in the turn's position.</summary>
    private const double TurnMargin = 1e-3;

    private const double PlateauWidth = 0.1;
    private const double Rounding = 1e-14;

    private readonly Derivation derivation;
    private readonly Slice slice;
    private readonly Node[] captures;
    private readonly List<Node> ends;

    public MonotonePieces(Derivation derivation, Slice slice, Node[] captures)
    {
        this.derivation = derivation;
        this.slice = slice;
        this.captures = captures;
        ends = [derivation.Graph.Constant(-Slice.Reach)];
        while (ends.Count <= MostTurns)
        {
            ends.Add(slice.Turn(captures, ends[^1]));
        }

        // One piece more than the probe needs.
        int turnsSeen = Sample(ends[1..], Probes).Count(turns => turns.Min() < Slice.Reach);
        Count = turnsSeen + 2;
    }

    public int Count { get; }

    /// <summary>Piece k runs from end k to end k + 1.</summary>
    public IReadOnlyList<Node> Ends => ends;

    /// <summary>The condition that the function falls over piece k.</summary>
    public Node Falls(int k) => Seam(slice.ValueAt(captures, ends[k + 1]), slice.ValueAt(captures, ends[k]));

    /// <summary>Whether the pieces are few, and random values of the coordinate find each strictly monotone.</summary>
    public bool AreReliable(Node coordinate)
    {
        Node z = NormalQuantile(coordinate);
        Node slope = slice.SlopeAt(captures, z);
        return Count <= MostTurns && !MissesBump(z, slope) && !HasMovingPlateau(z);
    }

    /// <summary>The scan can step over a narrow bump. Points that land on one have a slope against their piece's.</summary>
    private bool MissesBump(Node z, Node slope)
    {
        Graph graph = derivation.Graph;
        Node Against(int k)
        {
            Node inside = Seam(ends[k] + TurnMargin, z) & Seam(z, ends[k + 1] - TurnMargin);
            Node slopeAlongPiece = Select(Falls(k), -slope, slope);
            return Indicator(inside & Seam(slopeAlongPiece, graph.Zero));
        }

        Node contradictions = Sum(graph, Enumerable.Range(0, Count).Select(Against));
        int probes = (int)Math.Clamp(BumpBudget / slice.StepCost, Probes, MostBumpProbes);
        return Sample([contradictions], probes)[0].Any(count => count > 0);
    }

    /// <summary>Terms may cancel, as in |x − a| + x, and leave a plateau whose height differs between samples.</summary>
    private bool HasMovingPlateau(Node z)
    {
        double[][] heights = Sample([slice.ValueAt(captures, z), slice.ValueAt(captures, z + PlateauWidth)], Probes);
        bool IsFlat(double height, int i) => Math.Abs(height - heights[1][i]) <= Rounding * Math.Abs(height);
        return heights[0].Where(IsFlat).Select(height => (float)height).Distinct().Count() > MostPlateaus;
    }

    private double[][] Sample(IEnumerable<Node> nodes, int count) =>
        derivation.Probe.Evaluate([.. nodes.Select(derivation.Undisplaced)], count, derivation.TypicalThreshold(captures));
}
