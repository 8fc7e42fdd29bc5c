namespace GlrSensitivity.Kernels;

/// <summary>
/// A vector of doubles of any width. Comparisons come fused with their selection, which keeps AVX-512 masks in mask
/// registers. A comparison with NaN is false.
/// </summary>
internal unsafe interface ILanes<T> where T : struct, ILanes<T>
{
    static abstract int Count { get; }

    static abstract implicit operator T(double value);

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    static abstract T operator -(T x);

    static abstract T Load(double* source);

    static abstract void Store(T x, double* target);

    /// <summary>a * b + c, rounded once or, without the instruction, twice. See <see cref="Fusion.Cancelling"/>.</summary>
    static abstract T Fma(T a, T b, T c);

    static abstract T Abs(T x);

    static abstract T Sqrt(T x);

    /// <summary>The nearest integer, ties to even.</summary>
    static abstract T Round(T x);

    /// <summary>The larger value. A NaN in <paramref name="x"/> survives; one in the bound may not.</summary>
    static abstract T AtLeast(T x, T bound);

    /// <summary>The smaller value. A NaN in <paramref name="x"/> survives; one in the bound may not.</summary>
    static abstract T AtMost(T x, T bound);

    static abstract T IfLess(T a, T b, T then, T otherwise);

    static abstract T IfAtMost(T a, T b, T then, T otherwise);

    static abstract T IfEqual(T a, T b, T then, T otherwise);

    static abstract bool AnyLess(T a, T b);

    /// <summary>x * 2^n, for x near 1 and an integer n of at most 2,000 in size.</summary>
    static abstract T Scale(T x, T n);

    /// <summary>floor(log2 x), for positive finite x.</summary>
    static abstract T Exponent(T x);

    /// <summary>x / 2^Exponent(x), in [1, 2), for positive finite x.</summary>
    static abstract T Mantissa(T x);
}
