using System.Text.Json;
using System.Xml.Linq;
using GlrSensitivity.Samples.Common.Reporting;

namespace GlrSensitivity.Samples.Tests;

public class ReportTests
{
    [Theory]
    [InlineData("<script>alert(1)</script>", "<script>alert(1)</script>")]
    [InlineData("[red]x[/] :smile: [", "[red]x[/] :smile: [")]
    [InlineData("工事 & \"é\" 😀 clipPath1", "工事 & \"é\" 😀 clipPath1")]
    [InlineData("a\u001B[2Jb\nc\u202E", "a\uFFFD[2Jb c\uFFFD")]
    [InlineData("x^{2}_{i}", "x^{2}_{i}")]
    public void Render_UsersText_StaysText(string text, string shown)
    {
        Summary summary = Summarise(text);
        var terminal = new StringWriter();

        TerminalReport.Write(summary, terminal, isTerminal: false);
        string html = HtmlReport.Render(summary);

        terminal.ToString().Split(shown).Should().HaveCount(5, "it is in the title, the table, a note and a warning");
        int start = html.IndexOf("<body>", StringComparison.Ordinal);
        int end = html.IndexOf("</html>", StringComparison.Ordinal);
        XElement body = XElement.Parse(html[start..end]);
        string[] labels = [shown, Common.UserText.Shorten(shown, 18)];
        body.Descendants().Where(element => !element.HasElements && labels.Contains(element.Value.Replace("\u2060", "")))
            .Select(element => element.Name.LocalName).Should().BeEquivalentTo("h1", "p", "text", "text", "td", "li");
        html.Should().NotContain("<script").And.NotContain("\u001B");
    }

    [Fact]
    public void Render_TwoCharts_ShareNoIdAndLoadNothing()
    {
        Summary summary = Summarise("a");

        new[] { summary.Density!.ToSvg(), summary.Tornado.ToSvg() }
            .SelectMany(svg => XElement.Parse(svg).Descendants().Attributes("id"))
            .Select(id => id.Value).Should().NotBeEmpty().And.OnlyHaveUniqueItems();
        HtmlReport.Render(summary).Should().NotContain("src=").And.NotContain("href=");
    }

    [Fact]
    public void Render_UnknownError_IsNullInJson()
    {
        Summary summary = Summarise("a") with { Json = new Figure(2, double.NaN, 1, 3) };
        JsonElement json = JsonDocument.Parse(JsonReport.Render(summary)).RootElement;

        json.GetProperty("value").GetDouble().Should().Be(2);
        json.GetProperty("standardError").ValueKind.Should().Be(JsonValueKind.Null);
    }

    [Fact]
    public void Figure_NegativeFactor_SwapsTheEnds() => (-2 * new Figure(3, 0.5, 2, 5)).Should().Be(new Figure(-6, 1, -10, -4));

    [Fact]
    public void Figure_Difference_AddsTheErrors() =>
        (new Figure(10, 1, 8, 12) - new Figure(3, 0.5, 2, 4)).Should().Be(new Figure(7, 1.5, 4, 10));

    [Fact]
    public void Format_TinyNegative_HasNoSignAndRoundsTheErrorUp() =>
        new Figure(-1e-9, 0, -0.012, 0.01).Format(2).Should().Be("0.00 ± 0.02");

    private static Summary Summarise(string text) => new()
    {
        Title = text,
        Headlines = [new("Finish", "1", "Meaning")],
        Caption = "Caption",
        Columns = [new("Task", false)],
        Rows = [[text]],
        Notes = [text],
        Warnings = [text],
        Tornado = new("Tornado", "Gain", [(text, new Figure(1, 0.1, 0.8, 1.2))]),
        Density = new("Density", "Days", [(0, new Figure(1, 0.1, 0.8, 1.2)), (1, new Figure(2, 0.1, 1.8, 2.2))], 0.5, "Half"),
        Json = 0,
    };
}
