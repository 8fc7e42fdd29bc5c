using GlrSensitivity.Estimation;

namespace GlrSensitivity.Optimization;

/// <summary>What a search minimises.</summary>
internal abstract class Objective
{
    /// <summary>How many rows an estimate of it has.</summary>
    public virtual int Rows => 1;

    /// <summary>Its estimate on a model that has been traced at some values of the decisions.</summary>
    public abstract Evaluation Evaluate(Problem problem, DecisionModel model);
}
