using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace GlrSensitivity.Kernels;

/// <summary>Multiply-add with or without the instruction for it, whose stand-in in the runtime is a call for each lane.</summary>
internal static class Fusion
{
    /// <summary>2²⁷ + 1, which splits a double into halves whose products are exact.</summary>
    private const double Splitter = 134217729;

    public static bool IsSupported
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Fma.IsSupported || AdvSimd.Arm64.IsSupported;
    }

    /// <inheritdoc cref="ILanes{T}.Fma"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double MultiplyAdd(double a, double b, double c) => IsSupported ? Math.FusedMultiplyAdd(a, b, c) : (a * b) + c;

    /// <summary>a * b + c where c cancels most of the product, whose low bits are therefore kept on every machine.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Cancelling<T>(T a, T b, T c) where T : struct, ILanes<T> =>
        IsSupported ? T.Fma(a, b, c) : (a * b) + c + ProductError(a, b);

    /// <summary>
    /// What rounding takes from a * b (Dekker, "A Floating-Point Technique for Extending the Available Precision");
    /// zero if a factor is too large to split.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T ProductError<T>(T a, T b) where T : struct, ILanes<T>
    {
        T aWide = a * Splitter, aHigh = aWide - (aWide - a), aLow = a - aHigh;
        T bWide = b * Splitter, bHigh = bWide - (bWide - b), bLow = b - bHigh;
        T error = (aHigh * bHigh) - (a * b) + (aHigh * bLow) + (aLow * bHigh) + (aLow * bLow);
        return T.IfEqual(error, error, error, 0.0);
    }
}
