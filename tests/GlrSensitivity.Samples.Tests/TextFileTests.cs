using System.Text;

namespace GlrSensitivity.Samples.Tests;

public class TextFileTests
{
    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-8", false)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    public void Decode_Unicode(string name, bool mark)
    {
        var encoding = Encoding.GetEncoding(name);

        byte[] bytes = [.. mark ? encoding.GetPreamble() : [], .. encoding.GetBytes("id\r\nCafé 工\rb\n")];
        TextFile file = TextFile.Decode("in.csv", bytes);

        file.Text.Should().Be("id\nCafé 工\nb\n");
        file.Notes.Should().BeEmpty();
    }

    [Fact]
    public void Decode_Windows1252_SaysSo()
    {
        TextFile file = TextFile.Decode("in.csv", [0x43, 0x61, 0x66, 0xE9, 0x20, 0x80]);

        file.Text.Should().Be("Café €");
        file.Notes.Should().ContainSingle().Which.Should().Contain("Windows-1252");
    }

    [Theory]
    [InlineData(new byte[] { }, "empty")]
    [InlineData(new byte[] { 0xEF, 0xBB, 0xBF, 10 }, "empty")]
    [InlineData(new byte[] { 0x50, 0x4B, 3, 4, 20 }, "Save the sheet as CSV")]
    [InlineData(new byte[] { 0x7F, 0x45, 0x4C, 0x46, 0, 0 }, "not a text file")]
    public void Decode_NoText_NamesTheCause(byte[] bytes, string cause) =>
        Input.Rejection(() => TextFile.Decode("in.csv", bytes)).Should().StartWith("in.csv: ").And.Contain(cause);
}
