using GlrSensitivity.Samples.Common.Reading;

namespace GlrSensitivity.Samples.Common.Running;

/// <summary>What the options that both samples share ask for.</summary>
public sealed record Request(
    string File,
    double Level,
    DecimalMark? DecimalMark,
    bool WantsDensity,
    IProgress<double>? Progress,
    CancellationToken Token);
