namespace GlrSensitivity.Sampling;

/// <summary>One, two, four or eight 64-bit lanes, so that each generator is written once for every vector width.</summary>
internal interface IWords<TSelf>
    where TSelf : struct, IWords<TSelf>
{
    static abstract int Count { get; }

    static abstract TSelf operator ^(TSelf left, TSelf right);

    static abstract TSelf operator <<(TSelf value, int bits);

    static abstract TSelf operator >>(TSelf value, int bits);

    static abstract TSelf operator &(TSelf left, TSelf right);

    static abstract TSelf Broadcast(ulong value);

    /// <summary>The lanes first, first + 1, and so on.</summary>
    static abstract TSelf Sequence(ulong first);

    /// <summary>Reads <see cref="Count"/> words, unchecked.</summary>
    static abstract TSelf Load(ref readonly ulong source);

    /// <summary>The 64-bit product of each lane's low half and the factor.</summary>
    static abstract TSelf MultiplyLow(TSelf value, uint factor);

    /// <summary>Writes <see cref="UnitInterval.Midpoint"/> of each lane, unchecked.</summary>
    void StoreMidpoints(ref double destination, int offset);
}
