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

        Philox.Encrypt(ref x[0], ref x[1], ref x[2], ref x[3], x[4].Lanes | (x[5].Lanes << 32));

        string.Join(' ', x[..4].Select(word => $"{(uint)word.Lanes:x8}")).Should().Be(expected);
    }
}
