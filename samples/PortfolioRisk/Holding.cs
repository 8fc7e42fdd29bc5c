namespace GlrSensitivity.Samples.PortfolioRisk;

/// <summary>A position's market value in currency, negative if it is short.</summary>
internal sealed record Holding(string Ticker, double Value);
