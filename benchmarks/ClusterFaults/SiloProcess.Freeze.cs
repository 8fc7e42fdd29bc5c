using System.Diagnostics;
using System.Globalization;

namespace GlrSensitivity.Samples.Cluster;

internal sealed partial class SiloProcess
{
    /// <summary>Suspends the whole process, whose sockets stay open. Unix only.</summary>
    public void Freeze()
    {
        using var signal = Process.Start("kill", ["-STOP", process.Id.ToString(CultureInfo.InvariantCulture)]);
        signal.WaitForExit();
    }
}
