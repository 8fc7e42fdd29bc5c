namespace GlrSensitivity.Samples.Tests;

public class NumberReaderTests
{
    [Theory]
    [InlineData("1.234\n2.5", 1.234)]
    [InlineData("1.234\n2,5", 1234)]
    [InlineData("1,234\n2,5", 1.234)]
    [InlineData("1,234\n2.5", 1234)]
    [InlineData("0,125", 0.125)]
    [InlineData("1.234.567", 1234567)]
    [InlineData("1\u00A0234,5 €", 1234.5)]
    [InlineData("1'234.5", 1234.5)]
    [InlineData("12,34,567", 1234567)]
    [InlineData("($1,234.50)", -1234.5)]
    [InlineData("\u22121,5E+3", -1500)]
    public void Read_TakesTheMarkFromTheFile(string cells, double first) => First(cells, null).Should().Be(first);

    [Theory]
    [InlineData(DecimalMark.Point, 1.234)]
    [InlineData(DecimalMark.Comma, 1234)]
    public void Read_Ambiguous_FollowsTheOption(DecimalMark mark, double first) => First("1.234\n7", mark).Should().Be(first);

    [Theory]
    [InlineData(
        "7\n1.234",
        "row 3: \"1.234\" is ambiguous. Add --decimal point if it means 1.234, or --decimal comma if it means 1234.")]
    [InlineData("1.5\n2,5", "row 3: x \"2,5\" has another decimal mark than \"1.5\" in row 2")]
    [InlineData("Infinity", "row 2: x \"Infinity\" is not a number")]
    [InlineData("1e999", "row 2: x \"1e999\" is not a number")]
    [InlineData("1 2", "row 2: x \"1 2\" is not a number")]
    [InlineData("25%", "row 2: x \"25%\" is not a number")]
    public void Read_Doubtful_NamesTheCause(string cells, string message) =>
        Input.Rejection(() => First(cells, null)).Should().Contain(message);

    [Fact]
    public void Read_QuotedThousandsBetweenCommas_SaysHowItWasRead()
    {
        Table table = Table.Read(Input.Text("x,y\n\"250,000\",a"), rows => rows[0], "");
        var reader = new NumberReader(table, [0], null);

        reader.Read(table.Rows[0], 0, "x", "").Should().Be(250000);
        reader.Notes.Should().ContainSingle().Which.Should().Contain("--decimal comma");
    }

    private static double First(string cells, DecimalMark? mark)
    {
        Table table = Table.Read(Input.Text("x;y\n" + cells), rows => rows[0], "");
        var reader = new NumberReader(table, [0], mark);
        return table.Rows.Select(row => reader.Read(row, 0, "x", "")).ToArray()[0];
    }
}
