namespace GlrSensitivity.Methods;

/// <summary>What to do about jumps that move with the threshold or a parameter.</summary>
internal enum JumpRule
{
    Refuse,

    /// <summary>Discrete inputs take their scores; other jumps are refused.</summary>
    DiscreteScores,

    /// <summary>Each jump's size times the rate at which samples cross it; scores where that is too large a formula.</summary>
    All,
}
