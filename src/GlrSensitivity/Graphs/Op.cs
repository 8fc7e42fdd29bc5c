namespace GlrSensitivity.Graphs;

/// <summary>The keys of <see cref="Primitives"/>. Tapes store these numbers, so new ones go at the end.</summary>
internal enum Op : byte
{
    Constant,
    Parameter,

    /// <summary>A value given when the graph runs, such as the threshold y.</summary>
    Variable,

    /// <summary>One uniform coordinate of a point. All randomness enters here.</summary>
    Coordinate,

    /// <summary>A column of a user's own samples, of any range.</summary>
    Data,

    Negate,
    Abs,
    Square,
    Sqrt,
    Exp,
    Log,

    /// <summary>The logarithm, extended by −∞ below zero: the inverse of <see cref="Exp"/> as a threshold.</summary>
    LogClamped,
    LogGamma,
    Digamma,
    NormalPdf,
    NormalCdf,
    NormalQuantile,
    ExponentialCdf,
    ExponentialQuantile,

    Add,
    Subtract,
    Multiply,

    /// <summary>A product in which zero beats NaN and ∞, so that an untaken branch leaks nothing.</summary>
    Times,
    Divide,
    Max,
    Min,
    Pow,
    TriangularCdf,
    TriangularQuantile,
    PoissonQuantile,

    /// <summary>A comparison across which a value may jump.</summary>
    Less,

    /// <summary>A comparison across which the value is known to be continuous, though its slope is not.</summary>
    Seam,
    Not,
    And,
    Select,

    /// <summary>The <see cref="Kernels.ShapeFunction"/> named by the node's index, of (x, a, b).</summary>
    Shaped,

    /// <summary>A sum of arguments with constant coefficients.</summary>
    Linear,

    /// <summary>Where a monotone <see cref="Slice"/> meets a target: (target, direction, low, high, captures…).</summary>
    Root,

    /// <summary>Where a <see cref="Slice"/> next changes direction: (from, captures…).</summary>
    Turn,

    /// <summary>The entry of a list of numbers at a whole index from zero, or at the nearer end.</summary>
    Lookup,
    Floor,

    /// <summary>The automatic method's smoothing kernel, and its integral.</summary>
    KernelPdf,
    KernelCdf,

    Sin,
    Cos,
    Tanh,
    Atan,

    /// <summary>−log(1 − exp(−x)), which turns −log(1 − u) into −log u with the digits of both tails.</summary>
    Mirror,

    /// <summary>(exp(shape · x) − 1) / shape, which is x at shape zero.</summary>
    ShapedExp,
    ShapedExpByShape,

    /// <summary>log(1 + shape · x) / shape, the inverse of <see cref="ShapedExp"/>.</summary>
    ShapedLog,

    /// <summary>(x, low, high): a value that is between the bounds but for rounding, which this takes back.</summary>
    Within,

    /// <summary>(probability, trials, p).</summary>
    BinomialQuantile,

    /// <summary>(probability, size, mean).</summary>
    NegativeBinomialQuantile,
}
