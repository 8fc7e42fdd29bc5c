using System.Reflection;
using System.Reflection.Emit;
using System.Text.RegularExpressions;
using GlrSensitivity.Estimation;

namespace GlrSensitivity.Tests.Execution;

/// <summary>Subfolders share their layer's namespace, so what they use is read from the compiled code.</summary>
public class SubfolderTests
{
    private const int MostFiles = 20;
    private const BindingFlags Declared =
        BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly;

    private static readonly Dictionary<short, OpCode> Codes =
        typeof(OpCodes).GetFields().Select(field => (OpCode)field.GetValue(null)!).ToDictionary(code => code.Value);

    [Theory]
    [InlineData("Methods", "Preparation Conditioning Jumps Glr Recipes Candidates")]
    [InlineData("Estimation", "Statistics Tails Locating Measures Baselines Checks Planning Running")]
    public void Subfolder_IsSmall_AndUsesOnlyThoseBelowIt(string layer, string fromBottom)
    {
        var top = new DirectoryInfo(Path.Combine(LayerTests.Source.FullName, layer));
        string[] order = fromBottom.Split(' ');
        top.GetDirectories().Select(folder => folder.Name).Should().BeEquivalentTo(order);
        top.GetDirectories().Append(top).Should().OnlyContain(folder => folder.GetFiles("*.cs").Length <= MostFiles);

        Dictionary<string, int> heights = top.GetDirectories().SelectMany(folder => folder.GetFiles("*.cs"))
            .SelectMany(file => Regex.Matches(File.ReadAllText(file.FullName), @"(?m)^(?:\w+ )*(?:class|record|struct|enum|interface) (\w+)"), (file, match) => (file, match))
            .DistinctBy(found => found.match.Groups[1].Value)
            .ToDictionary(found => found.match.Groups[1].Value, found => Array.IndexOf(order, found.file.Directory!.Name));
        int? Height(Type type) => type.DeclaringType is { } outer && !type.IsGenericParameter ? Height(outer)
            : type.Namespace == $"GlrSensitivity.{layer}" && heights.TryGetValue(type.Name.Split('`')[0], out int height) ? height : null;

        (Type User, Type Used)[] uses = [.. typeof(Estimate).Assembly.GetTypes().Where(type => Height(type) is not null)
            .SelectMany(Uses, (user, used) => (user, used)).Where(pair => Height(pair.used) is not null)];
        uses.Count(pair => Height(pair.Used) < Height(pair.User)).Should().BePositive();
        uses.Where(pair => Height(pair.Used) > Height(pair.User)).Select(pair => $"{pair.User.FullName} uses {pair.Used.Name}").Distinct()
            .Aggregate("", (all, one) => $"{all}{one}; ").Should().BeEmpty();
    }

    private static IEnumerable<Type> Uses(Type type) => type.GetMethods(Declared).Concat<MethodBase>(type.GetConstructors(Declared))
        .SelectMany(method => Members(method).Select(member => member as Type ?? member.DeclaringType).Concat(method.GetParameters().Select(one => one.ParameterType)))
        .Concat(type.GetFields(Declared).Select(field => field.FieldType))
        .OfType<Type>();

    private static IEnumerable<MemberInfo> Members(MethodBase method)
    {
        byte[] body = method.GetMethodBody()?.GetILAsByteArray() ?? [];
        for (int at = 0; at < body.Length;)
        {
            OpCode code = Codes[body[at] == 0xFE ? (short)(0xFE00 | body[at + 1]) : body[at]];
            at += code.Size;
            if (code.OperandType is OperandType.InlineMethod or OperandType.InlineField or OperandType.InlineType)
            {
                yield return method.Module.ResolveMember(
                    BitConverter.ToInt32(body, at), method.DeclaringType!.GetGenericArguments(), method.IsGenericMethod ? method.GetGenericArguments() : null)!;
            }

            at += code.OperandType switch
            {
                OperandType.InlineNone => 0,
                OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
                OperandType.InlineVar => 2,
                OperandType.InlineI8 or OperandType.InlineR => 8,
                OperandType.InlineSwitch => 4 + (4 * BitConverter.ToInt32(body, at)),
                _ => 4,
            };
        }
    }
}
