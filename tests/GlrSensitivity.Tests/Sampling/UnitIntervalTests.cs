using GlrSensitivity.Sampling;

namespace GlrSensitivity.Tests.Sampling;

public sealed class UnitIntervalTests
{
    [Theory]
    [InlineData(0UL, 1.1102230246251565e-16)]
    [InlineData((1UL << 52) - 1, 0.99999999999999989)]
    public void Midpoint_ExtremeDigits_StaysInsideAndRoundTrips(ulong digits, double expected)
    {
        UnitInterval.Midpoint(UnitInterval.One | digits).Should().Be(expected);
        UnitInterval.DigitsOf(expected).Should().Be(digits);
    }
}
