namespace GlrSensitivity.Estimation;

/// <summary>Costs of a model, in operations a sample, at which the pilot and the search for a method are cut down.</summary>
internal static class ModelCost
{
    public const int Medium = 500;
    public const int Large = 5000;
    public const int Huge = 30_000;
}
