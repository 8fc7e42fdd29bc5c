using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace GlrSensitivity.Sampling;

/// <summary>The independent uniform streams of one (seed, replicate) pair, one a dimension, read at any index.</summary>
/// <remarks>
/// The seed is Philox's key, and the counter's words are (position low, position high, dimension, replicate). Nothing
/// is hashed, so two streams cannot collide. A counter yields two values, 16 indices apart, which lets every
/// vector width store the same sequence without a shuffle.
/// </remarks>
internal readonly struct RandomStreams
{
    private const int CountersPerGroup = 16;
    private const int GroupLength = 2 * CountersPerGroup;

    // No replicate has its sign bit set, which leaves these counters free.
    private const uint ScrambleFlag = 1U << 31;

    private readonly ulong key;
    private readonly uint family;

    public RandomStreams(long seed, int replicate)
        : this((ulong)seed, (uint)replicate)
    {
        if (replicate < 0)
        {
            throw new ArgumentOutOfRangeException(
                nameof(replicate), Invariant($"The replicate is {replicate:N0}; use 0 or more."));
        }
    }

    private RandomStreams(ulong key, uint family)
    {
        this.key = key;
        this.family = family;
    }

    /// <summary>A second family of streams, independent of every one that is served as points.</summary>
    public RandomStreams ForScrambling() => new(key, family | ScrambleFlag);

    /// <summary>The shortest length, no less than the given one, that is filled from index 0 without a copy.</summary>
    public static int RoundUp(int length) => (length + GroupLength - 1) & -GroupLength;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Fill(int dimension, long start, Span<double> destination)
    {
        if (Words512.IsAccelerated)
        {
            Fill<Words512>(dimension, start, destination);
        }
        else if (VectorWords.IsAccelerated)
        {
            Fill<VectorWords>(dimension, start, destination);
        }
        else
        {
            Fill<ScalarWords>(dimension, start, destination);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill<T>(int dimension, long start, Span<double> destination)
        where T : struct, IWords<T>
    {
        while (!destination.IsEmpty)
        {
            int length = destination.Length & -GroupLength;
            if (start % GroupLength == 0 && length > 0)
            {
                FillGroups<T>(dimension, start / GroupLength, destination[..length]);
            }
            else
            {
                length = FillPartOfGroup<T>(dimension, start, destination);
            }

            start += length;
            destination = destination[length..];
        }
    }

    private int FillPartOfGroup<T>(int dimension, long start, Span<double> destination)
        where T : struct, IWords<T>
    {
        Span<double> group = stackalloc double[GroupLength];
        FillGroups<T>(dimension, start / GroupLength, group);
        int skipped = (int)(start % GroupLength), length = Math.Min(GroupLength - skipped, destination.Length);
        group.Slice(skipped, length).CopyTo(destination);
        return length;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillGroups<T>(int dimension, long firstGroup, Span<double> destination)
        where T : struct, IWords<T>
    {
        ulong position = (ulong)firstGroup * CountersPerGroup;
        for (int offset = 0; offset < destination.Length; offset += GroupLength, position += CountersPerGroup)
        {
            ref double group = ref destination[offset];
            for (int lane = 0; lane < CountersPerGroup; lane += 2 * T.Count)
            {
                Philox.Block<T> first = Counters<T>(dimension, position + (uint)lane);
                Philox.Block<T> second = Counters<T>(dimension, position + (uint)(lane + T.Count));
                Philox.Encrypt(ref first, ref second, key);
                Join(first.X0, first.X1).StoreMidpoints(ref group, lane);
                Join(second.X0, second.X1).StoreMidpoints(ref group, lane + T.Count);
                Join(first.X2, first.X3).StoreMidpoints(ref group, CountersPerGroup + lane);
                Join(second.X2, second.X3).StoreMidpoints(ref group, CountersPerGroup + lane + T.Count);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Philox.Block<T> Counters<T>(int dimension, ulong position)
        where T : struct, IWords<T>
    {
        T positions = T.Sequence(position);
        return new() { X0 = positions, X1 = positions >> 32, X2 = T.Broadcast((uint)dimension), X3 = T.Broadcast(family) };
    }

    /// <summary>The first 52 bits of two 32-bit words, in the form <see cref="UnitInterval.Midpoint"/> takes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Join<T>(T high, T low)
        where T : struct, IWords<T> =>
        (((high << 32) ^ (low & T.Broadcast(uint.MaxValue))) >> (64 - UnitInterval.Digits)) ^ T.Broadcast(UnitInterval.One);
}
