namespace GlrSensitivity.Graphs;

/// <summary>How regular a primitive is in its arguments, and so which of their traits it passes on.</summary>
/// <param name="Kinks">It is not smooth.</param>
/// <param name="Jumps">It is not continuous.</param>
/// <param name="Adds">Traits that it has of itself.</param>
/// <param name="Drops">Traits that it does not inherit.</param>
internal sealed record Continuity(bool Kinks, bool Jumps, Traits Adds = Traits.None, Traits Drops = Traits.None)
{
    public static Continuity Smooth { get; } = new(Kinks: false, Jumps: false);

    /// <summary>Smooth, with a range whose ends no parameter moves, as a probability's.</summary>
    public static Continuity SmoothWithFixedEnds { get; } = Smooth with { Drops = Traits.Drifts };

    public static Continuity Kinked { get; } = new(Kinks: true, Jumps: false);

    /// <summary>Constant between jumps.</summary>
    public static Continuity Stepped { get; } = new(Kinks: true, Jumps: true, Drops: Traits.Differentiable | Traits.Drifts);

    /// <summary>For a count, how its arguments move it.</summary>
    public CountRule? Count { get; init; }

    /// <summary>For a staircase, which climbs the whole numbers with its first argument: where the node reaches k.</summary>
    public Func<Node, Node, Node>? Edge { get; init; }

    public Traits Inherit(Node[] arguments)
    {
        Traits traits = Traits.None;
        foreach (Node argument in arguments)
        {
            traits |= argument.Traits;
        }

        bool piecewise = Kinks && (traits & (Traits.Random | Traits.Variable)) != 0;
        return (traits & ~Drops) | Adds | (piecewise ? Traits.Piecewise : Traits.None);
    }
}
