namespace GlrSensitivity.Kernels;

/// <summary>A function of one argument, applied to each lane independently of the others.</summary>
internal interface IUnaryOperator
{
    static abstract T Invoke<T>(T x) where T : struct, ILanes<T>;
}
