namespace GlrSensitivity.Kernels;

/// <summary>A column of samples (step 1), or one constant repeated 8 times (step 0).</summary>
internal readonly unsafe struct Operand(double* pointer, nint step)
{
    public double* Pointer { get; } = pointer;

    public nint Step { get; } = step;

    public double this[int index] => Pointer[index * Step];

    public Operand From(int index) => new(Pointer + index * Step, Step);
}
