using System.Runtime.CompilerServices;

namespace GlrSensitivity.Execution;

/// <summary>Finds how many edges lie below a key, starting from an evenly spaced index so that few are compared.</summary>
internal sealed class Binner
{
    private readonly double[] edges;
    private readonly int[] first;
    private readonly double origin;
    private readonly double scale;

    public Binner(double[] edges)
    {
        this.edges = [.. edges, double.PositiveInfinity];
        int cells = (2 * edges.Length) + 1;
        origin = edges.FirstOrDefault();
        scale = (cells - 1) / (edges.LastOrDefault() - origin);
        scale = double.IsFinite(scale) ? scale : 0;
        first = new int[cells + 1];
        foreach (double edge in edges)
        {
            first[Cell(edge) + 1]++;
        }

        for (int cell = 0; cell < cells; cell++)
        {
            first[cell + 1] += first[cell];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Find(double key)
    {
        int cell = Cell(key);
        int low = first[cell];
        int high = first[cell + 1];
        while (high - low > 1)
        {
            int middle = (low + high) / 2;
            (low, high) = edges[middle] < key ? (middle + 1, high) : (low, middle);
        }

        return double.IsNaN(key) ? edges.Length : low + (edges[low] < key ? 1 : 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Cell(double key)
    {
        double place = double.MinNative(double.MaxNative((key - origin) * scale, 0), first.Length - 2);
        return (int)Math.Min((uint)double.ConvertToIntegerNative<int>(place), (uint)(first.Length - 2));
    }
}
