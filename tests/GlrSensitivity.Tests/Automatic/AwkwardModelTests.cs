using GlrSensitivity.Estimation;
using GlrSensitivity.Tests.Estimation;
using static GlrSensitivity.Tests.Estimation.Runs;

namespace GlrSensitivity.Tests.Automatic;

[Trait("Category", "Heavy")]
public class AwkwardModelTests
{
    /// <summary>The last few have a step that a first, small check barely sees, or a level in an atom or a narrow cluster.</summary>
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 30), 32, 90, 137, 145, 156, 157, 296, 546, 1047, 1331, 1956];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Estimate_OnAnAwkwardModel_IsRight(int seed)
    {
        var model = new AwkwardModel(seed);

        SensitivityReport report = Risks(model, new() { SampleSize = 1024 }, model.Measure);

        model.Disagreements(report).Should().BeEmpty("the model is {0}", model);
    }

    /// <summary>The top atom holds the whole tail, and the ramp that is never reached leaves only differences.</summary>
    [Fact]
    public void ExpectedShortfall_InsideAnAtomByDifferences_MovesWithTheAtom()
    {
        var model = new AwkwardModel(66);

        SensitivityReport report = Risks(model, new() { SampleSize = 1024 }, model.Measure);

        report[0].Gradient["a"].ShouldMatch(1, 0.01, 1e-6);
    }
}
