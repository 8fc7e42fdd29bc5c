using GlrSensitivity.Graphs;

namespace GlrSensitivity.Modeling;

/// <summary>
/// An event in a model, for <see cref="Real.If"/>. It is no <see cref="bool"/>, because a C# <c>if</c> would record
/// one branch for all samples. The default is false.
/// </summary>
public readonly struct Condition
{
    internal Condition(Real truth) => Truth = truth;

    internal Real Truth { get; }

    /// <summary>Both hold.</summary>
    public static Condition operator &(Condition left, Condition right) => new(Real.Apply(Op.And, left.Truth, right.Truth));

    /// <summary>At least one holds.</summary>
    public static Condition operator |(Condition left, Condition right) => !(!left & !right);

    /// <summary>It does not hold.</summary>
    public static Condition operator !(Condition condition) => new(Real.Apply(Op.Not, condition.Truth));
}
