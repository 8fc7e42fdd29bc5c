using GlrSensitivity.Sampling;

namespace GlrSensitivity.Tests.Sampling;

public sealed class PhiloxTests
{
    // The "philox4x32 10" lines of Random123's kat_vectors: counter, key, result.
    [Theory]
    [InlineData("00000000 00000000 00000000 00000000 00000000 00000000", "6627e8d5 e169c58d bc57ac4c 9b00dbd8")]
    [InlineData("ffffffff ffffffff ffffffff ffffffff ffffffff ffffffff", "408f276d 41c83b0e a20bc7c6 6d5451fd")]
    [InlineData("243f6a88 85a308d3 13198a2e 03707344 a4093822 299f31d0", "d16cfe09 94fdcceb 5001e420 24126ea1")]
    public void Encrypt_KnownAnswer_Matches(string input, string expected)
    {
        ScalarWords[] x = [.. input.Split(' ').Select(word => new ScalarWords(Convert.ToUInt32(word, 16)))];
        Philox.Block<ScalarWords> first = new() { X0 = x[0], X1 = x[1], X2 = x[2], X3 = x[3] }, second = first;

        Philox.Encrypt(ref first, ref second, x[4].Lanes | (x[5].Lanes << 32));

        new[] { first, second }
            .Select(y => $"{(uint)y.X0.Lanes:x8} {(uint)y.X1.Lanes:x8} {(uint)y.X2.Lanes:x8} {(uint)y.X3.Lanes:x8}")
            .Should().Equal(expected, expected);
    }
}
