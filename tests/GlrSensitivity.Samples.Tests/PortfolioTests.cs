using GlrSensitivity.Samples.PortfolioRisk;

namespace GlrSensitivity.Samples.Tests;

public class PortfolioTests
{
    private static readonly PriceTable Prices = new(Input.Text("date,AAA,BBB,CCC,DDD\n2024-01-01,1,2,3,4", "prices.csv"), null);

    [Fact]
    public void SplitEqually_SharesAMillion() =>
        Portfolio.SplitEqually(Prices).Holdings.Select(holding => holding.Value).Should().Equal(250_000, 250_000, 250_000, 250_000);

    [Theory]
    [InlineData("ticker,value\nAAA,1500.5\nCCC,-200")]
    [InlineData("ccc,-200\naaa,1500.5")]
    [InlineData("My book\n\nShares;Market value (EUR);Symbol\n3;(200,00);CCC\n7;1.500,50;AAA")]
    public void Read_AsPeopleSaveIt(string text) =>
        Portfolio.Read(Input.Text(text), Prices, null).Holdings.Should().Equal(new Holding("AAA", 1500.5), new Holding("CCC", -200));

    [Theory]
    [InlineData("ticker,value\nAAA,1\nZZZ,2", "row 3: unknown ticker \"ZZZ\": prices.csv has no prices for it.")]
    [InlineData("ticker,value\nAAA,1\naaa,2", "row 3: the ticker \"aaa\" is repeated from row 2.")]
    [InlineData("ticker,shares\nAAA,1", "row 1: the header \"ticker,shares\" has no column \"value\".")]
    [InlineData("ticker,value\nAAA,", "row 2: the AAA holding is empty.")]
    [InlineData("ticker,value\nAAA,0", "row 2: every holding is 0")]
    public void Read_BadFile_NamesFileRowAndCause(string text, string message) =>
        Input.Rejection(() => Portfolio.Read(Input.Text(text), Prices, null)).Should().StartWith("in.csv, " + message);
}
