using GlrSensitivity.Estimation;
using GlrSensitivity.Tests.Estimation;

namespace GlrSensitivity.Tests.Known;

internal static class KnownAnswerAssertions
{
    /// <summary>Right and confirmed, with relative standard errors within these bounds.</summary>
    public static void ShouldBeFound(this KnownAnswer known, EstimatorOptions options, double valueError, double gradientError)
    {
        SensitivityReport report = known.Estimate(options);

        report.Entries().Should().HaveSameCount(known.Truth);
        foreach ((int k, Estimate entry) in report.Entries().Index())
        {
            double size = Math.Abs(known.Truth[k]);
            entry.ShouldMatch(known.Truth[k], (k == 0 ? valueError : gradientError) * size, known.Accuracy * size);
        }

        report.Check.Should().NotContainAny("Dropped", "do not all agree");
    }
}
