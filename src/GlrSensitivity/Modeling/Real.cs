using GlrSensitivity.Graphs;

namespace GlrSensitivity.Modeling;

/// <summary>A number in a model: a constant, or an expression in its parameters and inputs. The default is zero.</summary>
public readonly struct Real
{
    private readonly Node? node;
    private readonly double constant;

    internal Real(Node node) => this.node = node;

    private Real(double constant) => this.constant = constant;

    /// <summary>The value where it is known before sampling, otherwise NaN.</summary>
    internal double Known => node?.Value ?? constant;

    internal Node? Node => node;

    /// <summary>Whether it depends on no parameter and no input.</summary>
    internal bool IsConstant => node?.IsConstant ?? true;

    /// <summary>Whether it is the same in every sample.</summary>
    internal bool IsFixed => node?.IsFixed ?? true;

    /// <summary>A constant.</summary>
    public static implicit operator Real(double value) => new(value);

    /// <summary>The sum.</summary>
    public static Real operator +(Real left, Real right) => Apply(Op.Add, left, right);

    /// <summary>The difference.</summary>
    public static Real operator -(Real left, Real right) => Apply(Op.Subtract, left, right);

    /// <summary>The product.</summary>
    public static Real operator *(Real left, Real right) => Apply(Op.Multiply, left, right);

    /// <summary>The quotient.</summary>
    public static Real operator /(Real left, Real right)
    {
        if (left.node is { } a && right.node is { } b && a.Graph == b.Graph && Branching.Sign(a, b) is { } sign)
        {
            return new Real(sign);
        }

        return Apply(Op.Divide, left, right);
    }

    /// <summary>The negative.</summary>
    public static Real operator -(Real value) => Apply(Op.Negate, value);

    /// <summary>The event that left is below right.</summary>
    public static Condition operator <(Real left, Real right) => (left.node ?? right.node)?.Graph is { } graph
        ? new(new Real(Branching.Compare(left.In(graph), right.In(graph))))
        : new(Apply(Op.Less, left, right));

    /// <summary>The event that left is above right.</summary>
    public static Condition operator >(Real left, Real right) => right < left;

    /// <summary>The event that left is at most right.</summary>
    public static Condition operator <=(Real left, Real right) => !(right < left);

    /// <summary>The event that left is at least right.</summary>
    public static Condition operator >=(Real left, Real right) => !(left < right);

    /// <summary>The event that the two are equal, which suits counts.</summary>
    public static Condition operator ==(Real left, Real right) => left <= right & left >= right;

    /// <summary>The event that the two differ.</summary>
    public static Condition operator !=(Real left, Real right) => !(left == right);

    /// <summary>e to the power x.</summary>
    public static Real Exp(Real x) => Apply(Op.Exp, x);

    /// <summary>The natural logarithm.</summary>
    public static Real Log(Real x) => Apply(Op.Log, x);

    /// <summary>The square root.</summary>
    public static Real Sqrt(Real x) => Apply(Op.Sqrt, x);

    /// <summary>x to a power. A negative x needs a whole power.</summary>
    public static Real Pow(Real x, Real power) => Apply(Op.Pow, x, power);

    /// <summary>The absolute value.</summary>
    public static Real Abs(Real x) => Apply(Op.Abs, x);

    /// <summary>The sine of an angle in radians.</summary>
    public static Real Sin(Real x) => Apply(Op.Sin, x);

    /// <summary>The cosine of an angle in radians.</summary>
    public static Real Cos(Real x) => Apply(Op.Cos, x);

    /// <summary>The hyperbolic tangent.</summary>
    public static Real Tanh(Real x) => Apply(Op.Tanh, x);

    /// <summary>The angle between −π / 2 and π / 2 whose tangent is x.</summary>
    public static Real Atan(Real x) => Apply(Op.Atan, x);

    /// <summary>The largest whole number that is at most x. Derivatives take its jumps into account.</summary>
    public static Real Floor(Real x) => Tables.Floor(x);

    /// <summary>The broken line through the points (knots[k], values[k]) at x, flat past the ends. Knots must increase.</summary>
    public static Real Interpolate(Real x, IReadOnlyList<Real> knots, IReadOnlyList<Real> values)
    {
        ArgumentNullException.ThrowIfNull(knots);
        ArgumentNullException.ThrowIfNull(values);
        return Tables.Interpolate(x, knots, values);
    }

    /// <summary>The option at an index, which is a whole number from zero. The others may be undefined in that sample.</summary>
    public static Real Choose(Real index, IReadOnlyList<Real> options)
    {
        ArgumentNullException.ThrowIfNull(options);
        return Tables.Choose(index, options);
    }

    /// <summary>The standard normal distribution function Φ.</summary>
    public static Real NormalCdf(Real x) => Apply(Op.NormalCdf, x);

    /// <summary>The inverse of Φ: −∞ at or below 0, and +∞ at or above 1.</summary>
    public static Real NormalQuantile(Real probability) => Apply(Op.NormalQuantile, probability);

    /// <summary>The largest of one or more values.</summary>
    public static Real Max(params IEnumerable<Real> values) => Fold(Op.Max, values) ?? throw Empty(nameof(Max));

    /// <summary>The smallest of one or more values.</summary>
    public static Real Min(params IEnumerable<Real> values) => Fold(Op.Min, values) ?? throw Empty(nameof(Min));

    /// <summary>The sum of any number of values; zero for none.</summary>
    public static Real Sum(params IEnumerable<Real> values) => Fold(Op.Add, values) ?? 0;

    /// <summary>One of two values, chosen in each sample. The other may be undefined there.</summary>
    public static Real If(Condition condition, Real whenTrue, Real whenFalse)
    {
        Real test = condition.Truth;
        if (test.node is null && !double.IsNaN(test.constant))
        {
            return test.constant != 0 ? whenTrue : whenFalse;
        }

        return (test.node ?? whenTrue.node ?? whenFalse.node)?.Graph is { } graph
            ? new Real(Branching.Choose(test.In(graph), whenTrue.In(graph), whenFalse.In(graph)))
            : double.NaN;
    }

    /// <summary>Whether the two are the same expression. Use <c>==</c> to compare values within a model.</summary>
    public override bool Equals(object? obj) => obj is Real other && node == other.node && constant.Equals(other.constant);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(node, constant);

    /// <summary>The constant, or the top of the expression.</summary>
    public override string ToString() => node?.ToString() ?? Text.Number(constant);

    internal static Real Apply(Op op, Real x) =>
        x.node is null ? Primitives.Evaluate(op, x.constant) : new Real(x.node.Graph.Make(op, x.node));

    internal static Real Apply(Op op, Real a, Real b) => (a.node ?? b.node)?.Graph is { } graph
        ? new Real(graph.Make(op, a.In(graph), b.In(graph)))
        : Primitives.Evaluate(op, a.constant, b.constant);

    internal static Real Apply(Op op, Real a, Real b, Real c) => (a.node ?? b.node ?? c.node)?.Graph is { } graph
        ? new Real(graph.Make(op, a.In(graph), b.In(graph), c.In(graph)))
        : Primitives.Of(op).Kernel.AsSampled(a.constant, b.constant, c.constant);

    internal Node In(Graph graph)
    {
        if (node is not null && node.Graph != graph)
        {
            throw new ModelException(
                "A Real from another model, or from an earlier call of Simulate, was used in this one. "
                + "Create every parameter and input inside Simulate, and keep none in a field.");
        }

        return node ?? graph.Constant(constant);
    }

    private static Real? Fold(Op op, IEnumerable<Real> values)
    {
        ArgumentNullException.ThrowIfNull(values);
        Real[] all = [.. values];
        if (all.Length == 0)
        {
            return null;
        }

        return Array.Find(all, value => value.node is not null).node?.Graph is { } graph
            ? new Real(Algebra.Fold(op, all.Select(value => value.In(graph)))!)
            : all.Aggregate((a, b) => Apply(op, a, b));
    }

    private static ModelException Empty(string name) => new($"Real.{name} was given no values. Give it at least one.");
}
