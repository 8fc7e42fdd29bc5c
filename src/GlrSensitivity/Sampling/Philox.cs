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

    /// <summary>Replaces one counter a lane by its random image. Only the low half of each lane has meaning.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Encrypt<T>(ref T x0, ref T x1, ref T x2, ref T x3, ulong key)
        where T : struct, IWords<T>
    {
        uint key0 = (uint)key, key1 = (uint)(key >> 32);
        for (int round = 0; round < Rounds; round++)
        {
            T product0 = T.MultiplyLow(x0, Multiplier0), product1 = T.MultiplyLow(x2, Multiplier1);
            x0 = (product1 >> 32) ^ (x1 ^ T.Broadcast(key0));
            x1 = product1;
            x2 = (product0 >> 32) ^ (x3 ^ T.Broadcast(key1));
            x3 = product0;
            key0 += KeyStep0;
            key1 += KeyStep1;
        }
    }
}
