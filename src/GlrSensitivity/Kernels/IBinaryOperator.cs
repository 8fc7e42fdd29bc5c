namespace GlrSensitivity.Kernels;

/// <summary>A function of two arguments, applied to each lane independently of the others.</summary>
internal interface IBinaryOperator
{
    static abstract T Invoke<T>(T a, T b) where T : struct, ILanes<T>;
}
