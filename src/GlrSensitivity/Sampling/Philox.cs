using System.Runtime.CompilerServices;

namespace GlrSensitivity.Sampling;

/// <summary>The Philox4x32-10 function of Salmon, Moraes, Dror and Shaw: a keyed bijection of 128-bit counters.</summary>
internal static class Philox
{
    private const int Rounds = 10;
    private const uint Multiplier0 = 0xD2511F53;
    private const uint Multiplier1 = 0xCD9E8D57;
    private const uint KeyStep0 = 0x9E3779B9;
    private const uint KeyStep1 = 0xBB67AE85;

    /// <summary>Replaces two counters a lane by their random images.</summary>
    /// <remarks>Each round waits on a multiplication, so two independent chains take little longer than one.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Encrypt<T>(ref Block<T> first, ref Block<T> second, ulong key)
        where T : struct, IWords<T>
    {
        uint key0 = (uint)key, key1 = (uint)(key >> 32);
        for (int round = 0; round < Rounds; round++, key0 += KeyStep0, key1 += KeyStep1)
        {
            T k0 = T.Broadcast(key0), k1 = T.Broadcast(key1);
            Round(ref first, k0, k1);
            Round(ref second, k0, k1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Round<T>(ref Block<T> x, T key0, T key1)
        where T : struct, IWords<T>
    {
        T product0 = T.MultiplyLow(x.X0, Multiplier0), product1 = T.MultiplyLow(x.X2, Multiplier1);
        x.X0 = (product1 >> 32) ^ (x.X1 ^ key0);
        x.X1 = product1;
        x.X2 = (product0 >> 32) ^ (x.X3 ^ key1);
        x.X3 = product0;
    }

    /// <summary>Four 32-bit words a lane. The high half of a lane is ignored going in and arbitrary coming out.</summary>
    public struct Block<T>
    {
        public T X0, X1, X2, X3;
    }
}
