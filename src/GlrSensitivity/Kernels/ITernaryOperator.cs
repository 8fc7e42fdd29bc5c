namespace GlrSensitivity.Kernels;

/// <summary>A function of three arguments, applied to each lane independently of the others.</summary>
internal interface ITernaryOperator
{
    static abstract T Invoke<T>(T a, T b, T c) where T : struct, ILanes<T>;
}
