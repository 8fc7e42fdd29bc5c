using GlrSensitivity.Samples.PortfolioRisk;
using GlrSensitivity.Samples.PortfolioRisk.Holdings;
using GlrSensitivity.Samples.PortfolioRisk.Prices;

namespace GlrSensitivity.Samples.Tests;

/// <summary>Holdings of 600 in AAA and 400 in BRK-B, as brokers and spreadsheets write them.</summary>
public class HoldingsShapesTests
{
    private static readonly PriceTable Prices =
        new(Input.Text("date,AAA.US,BRK-B,CCC\n2024-01-03,20,50,7\n2024-01-02,19,51,7\n2024-01-04,,,8", "prices.csv"), null);

    [Theory]
    [InlineData("Account,Symbol,Description,Quantity,Current Value,Percent Of Account\nX1,SPAXX**,HELD IN MONEY MARKET,,$50,5%\n"
        + "X1,AAA,A,10,$200,20%\nX2,AAA,A,20,$400,40%\nX2,BRK/B,B,8,$400,40%\nX2,Pending Activity,,,-$3,\n\n"
        + "\"Prices are delayed.\"")]
    [InlineData("Positions as of 01/03/2024\nIRA\nSymbol,Market Value\nAAA,600\nAccount Total,600\n"
        + "Joint account\nSymbol,Market Value\nBRK.B,400\nUSD,9\nAccount Total,409")]
    [InlineData("Investment Name,Symbol,Shares,Total Value\nA,AAA,30,600\nB,BRK B,8,400\n,,,1000\n\n"
        + "Trade Date,Type,Symbol,Shares,Net Amount\n2024-01-02,Buy,AAA,30,570")]
    [InlineData(
        "Papier;Stück;Einstand;Kaufwert;Kurs;Kurswert\nAAA;30;11,00;330,00;20,00;600,00\nBRK-B;8;35,00;280,00;50,00;400,00\n"
        + "Summe;;;610,00;;1.000,00")]
    [InlineData("Name,Code,Value\nA Inc,AAA,600 USD\nB Inc,BRK-B,400 USD")]
    [InlineData("ticker,Holding (shares)\nAAA,30\nBRK-B,8")]
    [InlineData("Symbol,Qty,Purchase Price,Book Value,Date Acquired\nAAA,10,9,90,2023-01-05\nBRK-B,8,9,72,2023-01-05\n"
        + "AAA,20,9,180,2023-06-01")]
    [InlineData("Symbol,Side,Quantity\nAAA,Buy,40\nBRK-B,Buy,8\nAAA,Sell,10")]
    [InlineData(
        "date,ticker,value\n2024-01-03,AAA,100\n2024-01-03,AAA,500\n2024-01-03,BRK-B,400\n2024-01-02,AAA,1\n2024-01-02,BRK-B,2")]
    [InlineData("As of,ticker,value\n31/12/2023,CCC,1\n31/12/2023,AAA,1\n03/01/2024,AAA,600\n03/01/2024,BRK-B,400")]
    [InlineData("Level,Symbol,Value\nSummary,AAA,600\nLot,AAA,250\nLot,AAA,350\nSummary,BRK-B,400")]
    public void Read_ValuesOrShares(string text) =>
        Read(text).Holdings.Should().Equal(new Holding("AAA.US", 600), new Holding("BRK-B", 400));

    [Theory]
    [InlineData("ticker,Weight (%)\nAAA,60\nBRK-B,40")]
    [InlineData("ticker,Allocation\nAAA,60\nBRK-B,40")]
    [InlineData("ticker,% Exposure\nAAA,60%\nBRK-B,40%")]
    [InlineData("Aktie;Anteil\nAAA;0,6\nBRK-B;0,4")]
    [InlineData("AAA,60%\nBRK-B,40%")]
    [InlineData(",0\nAAA,0.6\nBRK-B,0.4")]
    public void Read_Weights_ArePartsOfAMillion(string text) =>
        Read(text).Holdings.Should().Equal(new Holding("AAA.US", 600_000), new Holding("BRK-B", 400_000));

    [Fact]
    public void Read_WeightsWithCash_AreNotScaledUp()
    {
        Portfolio portfolio = Read("ticker,weight\nAAA,0.5\nCash,0.5");

        portfolio.Holdings.Should().Equal(new Holding("AAA.US", 500_000));
        portfolio.Warnings.Should().ContainMatch("*add up to 50%*");
    }

    [Theory]
    [InlineData("ticker,name,value\nAAA,A,1\nVTI,Total Stock Market,1", "unknown ticker \"VTI\"")]
    [InlineData("ticker,name,value\nAAA,A,1\nCOWZ,US Cash Cows ETF,5", "unknown ticker \"COWZ\"")]
    [InlineData("ticker,value\nAAA,1\nCCC,2\nZZZ,3", "unknown ticker \"ZZZ\"")]
    [InlineData("ticker,value\nAAA 01/19/2024 150 C,1", "unknown ticker")]
    [InlineData("ticker,value\nBRK.A,1", "unknown ticker")]
    [InlineData("date,ticker,value\n2023-01-05,AAA,1\n2023-03-02,CCC,1\n2023-06-01,AAA,1", "could mark snapshots or purchases")]
    [InlineData("ticker,action,shares\nAAA,Buy,3\nAAA,Sell,1", "may be trades")]
    [InlineData("ticker,x\nAAA,30\nCCC,70", "does not show which column holds the sizes")]
    [InlineData("ticker,allocation\nAAA,6000\nCCC,4000", "do not look like weights")]
    [InlineData("ticker,Value $m\nAAA,6", "not in plain units")]
    [InlineData("ticker,shares,currency\nAAA,1,USD\nCCC,1,JPY", "this holding is in \"JPY\"")]
    public void Read_Doubtful_NamesTheCause(string text, string message) =>
        Input.Rejection(() => Read(text)).Should().Contain(message);

    private static Portfolio Read(string text) => Portfolio.Read(Input.Text(text), Prices, null);
}
