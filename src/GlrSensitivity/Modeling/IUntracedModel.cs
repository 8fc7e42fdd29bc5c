namespace GlrSensitivity.Modeling;

/// <summary>Stands in for a model without recording one, and so holds its parameter values itself.</summary>
internal interface IUntracedModel
{
    IStochasticModel At(IReadOnlyDictionary<string, double> values);
}
