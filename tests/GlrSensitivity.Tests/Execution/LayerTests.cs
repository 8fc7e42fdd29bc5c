using System.Text.RegularExpressions;

namespace GlrSensitivity.Tests.Execution;

public class LayerTests
{
    private static readonly Dictionary<string, int> Heights = new()
    {
        ["Kernels"] = 0,
        ["Graphs"] = 1,
        ["Sampling"] = 1,
        ["Modeling"] = 2,
        ["Execution"] = 3,
        ["Methods"] = 4,
        ["Estimation"] = 5,
        ["Optimization"] = 6,
    };

    public static DirectoryInfo Source
    {
        get
        {
            var root = new DirectoryInfo(AppContext.BaseDirectory);
            while (!File.Exists(Path.Combine(root.FullName, "GlrSensitivity.sln")))
            {
                root = root.Parent!;
            }

            return new DirectoryInfo(Path.Combine(root.FullName, "src", "GlrSensitivity"));
        }
    }

    [Fact]
    public void SourceFolder_IsOneNamespace_AndUsesOnlyThoseBelowIt()
    {
        DirectoryInfo[] folders = [.. Source.GetDirectories().Where(folder => folder.Name is not ("bin" or "obj"))];
        folders.Select(folder => folder.Name).Should().BeEquivalentTo(Heights.Keys);
        IEnumerable<(string, FileInfo)> files = folders.SelectMany(
            folder => folder.GetFiles("*.cs", SearchOption.AllDirectories), (folder, file) => (folder.Name, file));
        foreach ((string layer, FileInfo file) in files)
        {
            string code = Regex.Replace(File.ReadAllText(file.FullName), "//.*", "");
            IEnumerable<string> used = Regex.Matches(code, @"GlrSensitivity\.(\w+)|(?<![\w.])(\w+)\.[A-Z]")
                .Select(match => match.Groups[1].Value + match.Groups[2].Value)
                .Where(Heights.ContainsKey);

            code.Should().Contain($"namespace GlrSensitivity.{layer};");
            used.Where(other => other != layer && Heights[other] >= Heights[layer])
                .Should().BeEmpty("{0} is in {1}", file.Name, layer);
        }
    }
}
