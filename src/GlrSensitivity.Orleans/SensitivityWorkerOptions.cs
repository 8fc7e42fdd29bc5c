namespace GlrSensitivity.Orleans;

/// <summary>Limits on a silo's worker. Set them with <c>silo.Configure&lt;SensitivityWorkerOptions&gt;(…)</c>.</summary>
public sealed class SensitivityWorkerOptions
{
    /// <summary>
    /// The bytes that the worker may hold: half for programs, and half for running items. Work waits for room, and what
    /// can never fit is refused. The default is half of what the process may use.
    /// </summary>
    public long MemoryLimit
    {
        get;
        set
        {
            ArgumentOutOfRangeException.ThrowIfNegativeOrZero(value, nameof(MemoryLimit));
            field = value;
        }
    } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2;
}
