namespace GlrSensitivity.Graphs;

/// <summary>What a node inherits from its arguments.</summary>
[Flags]
internal enum Traits : ushort
{
    None = 0,

    /// <summary>Depends on the point in any way.</summary>
    Random = 1,

    /// <summary>Depends on a variable in any way.</summary>
    Variable = 2,

    /// <summary>Depends on a parameter in any way.</summary>
    Parametric = 4,

    /// <summary>Has a derivative in the point, so it is more than a function of discrete outcomes.</summary>
    Varies = 8,

    /// <summary>Has a derivative in a variable.</summary>
    Slides = 16,

    /// <summary>Has a derivative in a parameter.</summary>
    Shifts = 32,

    /// <summary>Is defined piecewise, so it may take one value with positive probability.</summary>
    Piecewise = 64,

    /// <summary>Needs the solver, so its value is not known until the graph runs.</summary>
    Solved = 128,

    /// <summary>The ends of its range may move with a parameter, as those of a probability do not.</summary>
    Drifts = 256,

    Differentiable = Varies | Slides | Shifts,
}
