using GlrSensitivity.Samples.PortfolioRisk;
using GlrSensitivity.Samples.PortfolioRisk.Holdings;
using GlrSensitivity.Samples.PortfolioRisk.Prices;

namespace GlrSensitivity.Samples.Tests;

public class PortfolioTests
{
    private static readonly PriceTable Prices = new(Input.Text("date,AAA,BBB,CCC,DDD\n2024-01-01,1,2,3,4", "prices.csv"), null);

    [Theory]
    [InlineData("ticker,position\nAAA,5", "*may be a number of shares*")]
    [InlineData("Book in thousands\nticker,value\nAAA,5", "*\"thousands\", but the values were not scaled*")]
    public void Read_DoubtfulUnit_Warns(string text, string warning) =>
        Portfolio.Read(Input.Text(text), Prices, null).Warnings.Should().ContainMatch(warning);

    [Fact]
    public void Read_ExtraColumns_AreNamed() =>
        Portfolio.Read(Input.Text("Symbol,Position,Price,Mkt Value\nAAA,1,2,2"), Prices, null).Notes
            .Should().Equal("The market values were read from \"Mkt Value\".", "Columns ignored in in.csv: Position, Price.");

    [Fact]
    public void SplitEqually_SharesAMillion() =>
        Portfolio.SplitEqually(Prices).Holdings.Select(holding => holding.Value)
            .Should().Equal(250_000, 250_000, 250_000, 250_000);

    [Theory]
    [InlineData("ticker,value\nAAA,1500.5\nCCC,-200")]
    [InlineData("ccc,-200\naaa,1500.5")]
    [InlineData("My book\n\nShares;Market value (EUR);Symbol\n3;(200,00);CCC\n7;1.500,50;AAA")]
    [InlineData("Symbol,Position,Price,Mkt Value\nAAA,10,150.05,1500.5\nCCC,-2,100,-200")]
    [InlineData("Symbol,Quantity,Current Value\nAAA,10,$1500.5\nCCC,-2,-$200")]
    [InlineData("ticker,Value (%),Value in USD,Currency\nAAA,115,1500.5,EUR\nCCC,-15,-200,JPY")]
    [InlineData("ticker,Side,value\nAAA,Long,1500.5\nCCC,Short,200")]
    [InlineData("ticker,L/S,value\nAAA,L,1500.5\nCCC,S,-200")]
    [InlineData("ticker,Position,value\nAAA,long,1500.5\nCCC,short,200")]
    [InlineData("ticker,Term,Rating,value\nAAA,Short,Sell,1500.5\nCCC,Long,Buy,-200")]
    [InlineData("ticker,Price,Position (US$)\nAAA,3,1500.5\nCCC,4,-200")]
    public void Read_AsPeopleSaveIt(string text) =>
        Portfolio.Read(Input.Text(text), Prices, null).Holdings
            .Should().Equal(new Holding("AAA", 1500.5), new Holding("CCC", -200));

    [Theory]
    [InlineData("ticker,value\nAAA,1\nZZZ,2", "row 3: unknown ticker \"ZZZ\": prices.csv has no prices for it.")]
    [InlineData("ticker,value\nAAA,", "row 2: the AAA holding is empty.")]
    [InlineData("ticker,value\nAAA,0", "row 2: every holding is 0")]
    [InlineData("ticker,Position,Value ($000)\nAAA,1,1", "row 1: the column \"Value ($000)\" is not in plain units")]
    [InlineData("ticker,Value (USD m)\nAAA,1", "row 1: the column \"Value (USD m)\" is not in plain units")]
    [InlineData("ticker,Position,Price\nAAA,1,2", "row 1: beside \"Price\", \"Position\" may be a number of shares.")]
    [InlineData("ticker,Value (EUR),Value (USD)\nAAA,1,2", "row 1: two columns are headed")]
    [InlineData("ticker,value\nAAA,$1\nBBB,¥1", "row 3: this holding is in \"¥\", but row 2 is in \"$\".")]
    [InlineData("ticker,value,ccy\nAAA,1,USD\nBBB,1,JPY", "row 3: this holding is in \"JPY\", but row 2 is in \"USD\".")]
    [InlineData("ticker,value,side\nAAA,-1,Long", "row 2: the side is \"Long\", but the value is negative.")]
    [InlineData("ticker,value,side\nAAA,1,Shrt", "row 2: \"Shrt\" under \"side\" is not a side.")]
    [InlineData("ticker,value,Type\nAAA,1,Short", "row 2: the value is positive, but the column \"Type\" says \"Short\".")]
    public void Read_BadFile_NamesFileRowAndCause(string text, string message) =>
        Input.Rejection(() => Portfolio.Read(Input.Text(text), Prices, null)).Should().StartWith("in.csv, " + message);
}
