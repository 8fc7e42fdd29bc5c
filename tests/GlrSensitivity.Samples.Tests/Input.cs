using System.Text;

namespace GlrSensitivity.Samples.Tests;

internal static class Input
{
    public const string TaskHeader = "id,name,optimistic,likely,pessimistic,predecessors\n";

    public static TextFile Text(string text, string name = "in.csv") => TextFile.Decode(name, Encoding.UTF8.GetBytes(text));

    public static string PathOf(string name) => Path.Combine(AppContext.BaseDirectory, "Files", name);

    public static string Rejection(Action read) => read.Should().Throw<InputException>().Which.Message;
}
