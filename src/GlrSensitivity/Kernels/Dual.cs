using System.Runtime.CompilerServices;

namespace GlrSensitivity.Kernels;

/// <summary>A value with its derivative in one shape.</summary>
internal readonly record struct Dual(double Value, double Slope)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator Dual(double value) => new(value, 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual operator +(Dual a, Dual b) => new(a.Value + b.Value, a.Slope + b.Slope);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual operator +(Dual a, double b) => new(a.Value + b, a.Slope);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual operator -(Dual a, Dual b) => new(a.Value - b.Value, a.Slope - b.Slope);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual operator *(Dual a, Dual b) => new(a.Value * b.Value, a.Slope * b.Value + a.Value * b.Slope);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual operator *(Dual a, double b) => new(a.Value * b, a.Slope * b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Dual Reciprocal()
    {
        double reciprocal = 1 / Value;
        return new(reciprocal, -Slope * reciprocal * reciprocal);
    }
}
