using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace GlrSensitivity.Execution;

/// <summary>
/// Moves each coordinate by a cell or so of its net, reflecting at the ends, which leaves it uniform. Otherwise every
/// scramble may put the same number of points on each side of a step, agree on a wrong sum, and show no error.
/// </summary>
internal static class Dither
{
    /// <summary>The width, in cells, at which a count varies between scrambles wherever in a cell its step lies.</summary>
    public const double Cells = 2;

    /// <summary>A component of a mixture has only a share of the points, so its cells are about this much wider.</summary>
    public const double InMixture = 8;

    /// <summary>2³⁰ times the golden ratio. The fraction of u times this is as good as independent of u's leading digits.</summary>
    private const double Stretch = 1737350766.4186;

    private const double Least = 1.0 / (1L << 53);

    /// <summary>The column's length is a multiple of <see cref="Machine.Granule"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Apply(Span<double> column, double width)
    {
        Vector<double> half = new(0.5), two = new(2), low = new(Least), high = new(1 - Least);
        foreach (ref Vector<double> u in MemoryMarshal.Cast<double, Vector<double>>(column))
        {
            Vector<double> stretched = u * Stretch;
            Vector<double> moved = Vector.Abs(u + ((stretched - Vector.Floor(stretched) - half) * width));
            u = Vector.MinNative(Vector.MaxNative(Vector.MinNative(moved, two - moved), low), high);
        }
    }
}
