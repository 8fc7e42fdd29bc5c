using System.Globalization;
using System.Text.RegularExpressions;
using MathNet.Numerics.Distributions;

namespace GlrSensitivity.Docs.Tests;

/// <summary>One class, so that its tests take turns with the console.</summary>
public class ManualTests
{
    private static readonly string Root = FindRoot();

    /// <summary>The cluster's code needs running silos, so it is left out.</summary>
    public static TheoryData<string, int> Blocks
    {
        get
        {
            var data = new TheoryData<string, int>();
            IEnumerable<string> manual = Directory.GetFiles(Path.Combine(Root, "docs"), "*.md")
                .Select(path => $"docs/{Path.GetFileName(path)}");
            foreach (string page in manual.Append("README.md").Except(["docs/cluster.md"]))
            {
                for (int block = 0; block < CodeBlocks(page).Count; block++)
                {
                    data.Add(page, block);
                }
            }

            return data;
        }
    }

    /// <summary>A text block straight after the code is its output, in which … stands for anything.</summary>
    [Theory]
    [MemberData(nameof(Blocks))]
    public void CodeBlock_Run_PrintsWhatIsShown(string page, int block)
    {
        GroupCollection parts = CodeBlocks(page)[block].Groups;
        string output = Snippet.Run(parts["code"].Value);
        string shown = parts["output"].Value;

        output.Should().NotBeNullOrWhiteSpace().And.NotContain("NaN");
        if (shown.Length > 0)
        {
            Wording(output).Should().Match(Wording(shown).Replace('…', '*'));
            foreach ((Figure real, Figure claimed) in Figures(output).Zip(Figures(shown)))
            {
                real.Value.Should().BeApproximately(claimed.Value, 4 * double.Hypot(real.Error, claimed.Error));
                real.Error.Should().BeInRange(claimed.Error / 3, claimed.Error * 3);
            }
        }
    }

    [Fact]
    public void Readme_Example_IsTheQuickstartAndShowsTheTrueValues()
    {
        GroupCollection parts = CodeBlocks("README.md")[0].Groups;

        parts["code"].Value.Should().Be(Read("samples/Quickstart/Program.cs"));
        ShouldMatch(Figures(parts["output"].Value), [5.2379657, 10.070461, -0.90711214, -1.3767152], 0.002);
    }

    [Fact]
    public void OptionGreeks_Digital_HasTheBlackScholesGreeks()
    {
        double d = (Math.Log(100.0 / 105) + 0.03 - 0.02) / 0.2;
        double price = Math.Exp(-0.03) * Normal.CDF(0, 1, d);
        double density = Math.Exp(-0.03) * Normal.PDF(0, 1, d);
        Figure[] figures = Figures(Snippet.Run(Read("samples/OptionGreeks/Program.cs")));

        figures.Should().HaveCount(9);
        ShouldMatch(figures[..4], [price, density / 20, -density * (d + 0.2) / 0.2, (density / 0.2) - price], 0.002);
    }

    [Fact]
    public void OwnSimulator_BothWays_Agree()
    {
        Figure[] figures = Figures(Snippet.Run(Read("samples/OwnSimulator/Program.cs")));

        figures.Should().HaveCount(8).And.OnlyContain(figure => figure.Error < 0.02 * figure.Value);
        foreach ((Figure blackBox, Figure pathwise) in figures[..4].Zip(figures[4..]))
        {
            blackBox.Value.Should().BeApproximately(pathwise.Value, 5 * double.Hypot(blackBox.Error, pathwise.Error));
        }
    }

    /// <summary>The true values are by quadrature over the load, given which the two modes are independent.</summary>
    [Fact]
    public void Reliability_Strut_HasTheTrueChanceAndBothModes()
    {
        string output = Snippet.Run(Read("samples/Reliability/Program.cs"));
        double[][] regions = [.. Regex.Matches(output, @"^ *(0\.\d+) +(\d+) +(\d+) +(\d+)\s*$", RegexOptions.Multiline)
            .Select(row => row.Groups.Values.Skip(1).Select(Number).ToArray())];

        ShouldMatch(Figures(output), [9.154406e-7, -1.234154e-6, 1.813318e-8], 0.002);
        regions.Should().HaveCount(2);
        regions.Should().ContainSingle(region => region[2] < 300).Which[0].Should().BeApproximately(0.62, 0.1, "it yields");
        regions.Should().ContainSingle(region => region[3] < 170_000).Which[0].Should().BeApproximately(0.38, 0.1, "it buckles");
    }

    /// <summary>The true values are by Fourier inversion given the economy, and quadrature over it.</summary>
    [Fact]
    public void CreditBook_Contributions_AreTrueAndAddUp()
    {
        string output = Snippet.Run(Read("samples/CreditBook/Program.cs"));
        Figure[] figures = Figures(output);
        double[] sums = [.. Regex.Matches(output, @"all loans contribute (\S+)").Select(match => Number(match.Groups[1]))];

        figures.Should().HaveCount(16);
        ShouldMatch(figures[..4], [212.58, 848.5, 122.91, 12.685], 0.04);
        ShouldMatch(figures[8..12], [258.93, 1111.1, 138.42, 14.230], 0.02);
        sums.Should().Equal([figures[0], figures[8]], (sum, risk) => Math.Abs(sum - risk.Value) <= 5 * risk.Error);
    }

    /// <summary>The true values are by the fast Fourier transform of the compound Poisson law, on a grid of 0.002.</summary>
    [Fact]
    public void AggregateLoss_Layer_HasTheTrueRisksAndGradients()
    {
        double[] truth =
        [
            4.253688, 15.4627, 16.0080,
            0.708948, 1.4513, 1.4708,
            4.756915, 13.884, 14.119,
            -2.677444, -4.9812, -5.0421,
            0.322562, 1.8413, 1.9444,
        ];

        ShouldMatch(Figures(Snippet.Run(Read("samples/AggregateLoss/Program.cs"))), truth, 0.03);
    }

    private static void ShouldMatch(Figure[] figures, double[] truth, double relativeError) =>
        figures.Should().Equal(truth, (figure, value) =>
            Math.Abs(figure.Value - value) <= (5 * figure.Error) + 1e-11 && figure.Error <= relativeError * Math.Abs(value));

    private static string Read(string path) => File.ReadAllText(Path.Combine(Root, path)).ReplaceLineEndings("\n");

    private static MatchCollection CodeBlocks(string page) =>
        Regex.Matches(Read(page), @"```csharp\n(?<code>.*?)```(\s*```text\n(?<output>.*?)```)?", RegexOptions.Singleline);

    private static string Wording(string text) => Regex.Replace(Regex.Replace(text, @"\S*\d ± \d\S*", "#"), @"\s+", " ").Trim();

    private static double Number(Group group) => double.Parse(group.Value, CultureInfo.InvariantCulture);

    private static Figure[] Figures(string text)
    {
        MatchCollection matches = Regex.Matches(text, @"(\S*\d) ± (\d\S*)");
        return [.. matches.Select(match => new Figure(Number(match.Groups[1]), Number(match.Groups[2])))];
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "GlrSensitivity.sln")))
        {
            folder = folder.Parent!;
        }

        return folder.FullName;
    }

    private readonly record struct Figure(double Value, double Error);
}
