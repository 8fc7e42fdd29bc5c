using System.Runtime.CompilerServices;

namespace GlrSensitivity.Kernels;

/// <summary>b0 + a1 / (b1 + a2 / (b2 + ...)) and its derivative, summed term by term by Steed's method.</summary>
internal struct ContinuedFraction(Dual first)
{
    private const double Tolerance = 1e-16;
    private const int MostTerms = 10_000_000;

    private Dual _ratio;
    private Dual _term;
    private int _count;

    public Dual Sum { get; private set; } = first;

    /// <summary>Takes in the next level, and says whether more are needed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Add(Dual numerator, Dual denominator)
    {
        Dual carried = numerator * _ratio;
        _ratio = (denominator + carried).Reciprocal();
        _term = (_count++ == 0 ? numerator : carried * _term * -1) * _ratio;
        Sum += _term;

        // At a whole-number shape the value ends after a few terms, but its derivative goes on.
        bool moving = Math.Abs(_term.Value) > Tolerance * Math.Abs(Sum.Value)
            || Math.Abs(_term.Slope) > Tolerance * Math.Abs(Sum.Slope);
        return moving && _count < MostTerms;
    }
}
