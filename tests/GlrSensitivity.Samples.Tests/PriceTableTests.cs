using GlrSensitivity.Samples.PortfolioRisk.Prices;

namespace GlrSensitivity.Samples.Tests;

public class PriceTableTests
{
    [Theory]
    [InlineData("2024-01-30", "2024-01-31", "2024-02-01")]
    [InlineData("30/01/2024", "31/01/2024", "01/02/2024")]
    [InlineData("1/30/2024", "1/31/2024", "2/1/2024 12:00:00 AM")]
    [InlineData("30.01.24", "31.01.24", "01.02.24")]
    [InlineData("24/01/30", "24/01/31", "24/02/01")]
    [InlineData("30-Jan-24", "31-JAN-24", "1-Feb-24")]
    [InlineData("Jan 30, 2024", "Wednesday, January 31st, 2024", "1 February 2024")]
    [InlineData("20240130", "20240131", "20240201")]
    [InlineData("45321", "45322", "45323")]
    [InlineData("2024-01-30T23:00:00-05:00", "2024/1/31 00:00", "2024年2月1日")]
    public void Shared_DateSpellings(string a, string b, string c) =>
        ShouldBeTheCleanHistory($"date,AAA,BBB\n\"{a}\",10.5,20\n\"{b}\",11,21\n\"{c}\",12,22");

    [Fact]
    public void Shared_TitleOfTwoMonths_IsNoDate() =>
        ShouldBeTheCleanHistory("Jan-Mar 2024\ndate,AAA,BBB\n2024-01-30,10.5,20\n2024-01-31,11,21\n2024-02-01,12,22");

    [Theory]
    [InlineData("Closing prices\nDate:,2024-02-02\n\nBBB;Notes;DATE;AAA\n"
        + "22;late;2024-02-01;12\n\n21;;2024-01-31;11\n20;;2024-01-30;10,5\n;;;")]
    [InlineData(",AAA,BBB\n2024-01-30,10.5,20\n2024-01-31,11,21\n2024-02-01,12,22")]
    [InlineData(",date,AAA,BBB,EMPTY\n0,2024-01-30,10.5,20,\n1,2024-01-31,11,21,\n2,2024-02-01,12,22,")]
    [InlineData("Price,Close,Close\nTicker,AAA,BBB\nDate,,\n2024-01-30,10.5,20\n2024-01-31,11,21\n2024-02-01,12,22")]
    [InlineData("Date\tAAA\tBBB\n\tUSD\tUSD\n2024-01-30\t$10.50\t20\n2024-01-31\t11\t21\n2024-02-01\t12\t22")]
    [InlineData("No,date,Year,Month,AAA,AAA Volume,BBB\n"
        + "1,2024-01-30,2024,1,10.5,900,20\n2,2024-01-31,2024,1,11,800,21\n5,2024-02-01,2024,2,12,950,22")]
    public void Shared_Layouts(string text) => ShouldBeTheCleanHistory(text);

    [Theory]
    [InlineData("Dmy", 2, 1)]
    [InlineData("Mdy", 1, 2)]
    public void Shared_AmbiguousDates_FollowTheOption(string order, int month, int day) =>
        new PriceTable(Input.Text("date,A\n01/02/2024,1\n01/03/2024,2\n01/04/2024,3"), Enum.Parse<DateOrder>(order))
            .Shared(["A"], null).Days[0].Date.Should().Be(new DateOnly(2024, month, day));

    [Theory]
    [InlineData("Date,Open,High,Low,Close,Adj Close,Volume")]
    [InlineData("Price,Open,High,Low,Close,Adj Close,Volume\nTicker,AAA,AAA,AAA,AAA,AAA,AAA\nDate,,,,,,")]
    public void Shared_OneInstrument_IsItsAdjustedClose(string header)
    {
        const string Rows = "\n2024-01-30,7,9,6,8,4,100\n2024-01-31,7,9,6,8,5,300\n2024-02-01,7,9,6,8,7,200";
        var prices = new PriceTable(Input.Text(header + Rows, "AAA.csv"), null);
        PriceHistory history = prices.Shared(prices.Tickers, null);

        prices.Tickers.Should().Equal("AAA");
        history.Days.SelectMany(day => day.Prices).Should().Equal(4, 5, 7);
        history.Notes.Should().Contain("Columns ignored in AAA.csv: Open, High, Low, Close, Volume.");
    }

    [Fact]
    public void Tickers_AreToldFromCountersByTheirValues()
    {
        IEnumerable<string> rows = Enumerable.Range(10, 12)
            .Select(day => $"2024-01-{day},{day},2024,{day}.5,1,{day}.25,{day * day}");
        string text = string.Join('\n', rows.Prepend("date,Zeile,Jahr,DAY,CASH,LOW,Index"));

        new PriceTable(Input.Text(text), null).Tickers.Should().Equal("CASH", "DAY", "Index", "LOW");
    }

    [Fact]
    public void Shared_DropsOnlyDatesThatAHeldTickerLacks()
    {
        const string Text = "date,A,B\n2024-01-01,1,\n2024-01-02,2,5\n2024-01-03,3,#N/A\n2024-01-04,4,6\n2024-01-05,5,7";
        var prices = new PriceTable(Input.Text(Text), null);

        prices.Shared(["A"], null).DroppedDates.Should().Be(0);
        prices.Shared(["A", "B"], null).DroppedDates.Should().Be(2);
        prices.Shared(["A", "B"], null).Days.Select(day => day.Prices[0]).Should().Equal(2, 4, 5);
    }

    [Theory]
    [InlineData("date,A\n2024-01-01,1\n2024-01-02,0", "in.csv, row 3: the A price \"0\" is not positive.")]
    [InlineData("date,A\n2024-01-01,1\n2024-01-02,-3", "row 3: the A price \"-3\" is not positive.")]
    [InlineData("date,A\n2024-01-01,1\n2024-01-02,#DIV/0!", "row 3: the A price \"#DIV/0!\" is not a number.")]
    [InlineData("date,A\n2024-01-01,1\n2024-01-01,2", "row 3: the date \"2024-01-01\" is repeated from row 2.")]
    [InlineData("date,A\n2024-01-01,1\n2024-02-30,2", "row 3: \"2024-02-30\" is not a date.")]
    [InlineData("date,A\n2024-01-01,1\nTotal,2", "row 3: \"Total\" is not a date.")]
    [InlineData("date,A\n13/01/2024,1\n01/14/2024,2", "row 3: the date \"01/14/2024\" does not fit the order")]
    [InlineData(
        "date,A\n01/02/2024,1\n01/03/2024,2",
        "row 2: the date \"01/02/2024\" is ambiguous. Add --dates dmy if it means 1 February 2024, or --dates mdy if")]
    [InlineData("date,A,a\n2024-01-01,1,2", "row 1: the ticker \"a\" heads two columns.")]
    [InlineData("date,A.Open,A.High,A.Low\n2024-01-01,1,2,1", "one instrument's prices")]
    [InlineData("date,A,B\n2024-01-01,1,\n2024-01-02,2,\n2024-01-03,3,4", "\"B\" has the fewest, 1")]
    [InlineData("2024-01-01,1\n2024-01-02,2", "found no header")]
    [InlineData("date,A\nsoon,high", "no prices below this header")]
    public void Shared_BadFile_NamesTheCause(string text, string message) =>
        Input.Rejection(() =>
        {
            var prices = new PriceTable(Input.Text(text), null);
            prices.CheckEveryColumnIsATicker();
            prices.Shared(prices.Tickers, null);
        }).Should().Contain(message);

    private static void ShouldBeTheCleanHistory(string text)
    {
        var prices = new PriceTable(Input.Text(text), null);
        PriceHistory history = prices.Shared(prices.Tickers, null);

        prices.Tickers.Should().Equal("AAA", "BBB");
        history.Days.Select(day => day.Date)
            .Should().Equal(new DateOnly(2024, 1, 30), new DateOnly(2024, 1, 31), new DateOnly(2024, 2, 1));
        history.Days.SelectMany(day => day.Prices).Should().Equal(10.5, 20, 11, 21, 12, 22);
    }
}
