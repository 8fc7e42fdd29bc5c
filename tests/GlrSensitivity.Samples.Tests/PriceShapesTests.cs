using GlrSensitivity.Samples.PortfolioRisk.Prices;
using static System.FormattableString;

namespace GlrSensitivity.Samples.Tests;

/// <summary>The same two random walks, laid out as data vendors lay them out.</summary>
public class PriceShapesTests
{
    private const int Count = 120;

    private static readonly Bar[] A = Walk(1, 100), B = Walk(2, 40);

    public static TheoryData<string, Func<int, FormattableString>> TwoTickers => new()
    {
        { ",AAA,,,BBB,,\n,Open,Close,Volume,Open,Close,Volume", t =>
            $"{Day(t)},{A[t].Open},{A[t].Close},{A[t].Volume},{B[t].Open},{B[t].Close},7" },
        { "Date,AAA.Open,AAA.Close,AAA.Adjusted,BBB.Open,BBB.Close", t =>
            $"{Day(t)},{A[t].Open},{2 * A[t].Close},{A[t].Close},{B[t].Open},{B[t].Close}" },
        { "Date,Close_AAA,Close_BBB,High_AAA,High_BBB", t => $"{Day(t)},{A[t].Close},{B[t].Close},{A[t].High},{B[t].High}" },
        { "Date;('Adj Close', 'AAA');('Adj Close', 'BBB');('Low', 'AAA');('Low', 'BBB')", t =>
            $"{Day(t)};{A[t].Close};{B[t].Close};{A[t].Low};{B[t].Low}" },
        { "Data,AAA_o,AAA_max,AAA_min,AAA_z,BBB_o,BBB_max,BBB_min,BBB_z", t => $"{Day(t)},{A[t]},{B[t]}" },
        { "date,open,high,low,close,Name", t => $"{Day(t)},{A[t]},AAA\n{Day(t)},{B[t]},BBB" },
        { "Datum,Wert,Erster,Hoch,Tief,Schluss", t => $"{Day(t)},AAA,{A[t]}\n{Day(t)},BBB,{B[t]}" },
        { "AAA,,BBB,\nDate,PX_LAST,Date,PX_LAST", t => $"{Day(t)},{A[t].Close},{Day(Count - 1 - t)},{B[Count - 1 - t].Close}" },
        { "Year,Month,Day,AAA,BBB", t => $"{Day(t).Replace('-', ',')},{A[t].Close},{B[t].Close}" },
        { ",AAA,BBB\nlast update,2024-05-01,2024-05-01\ndecimals,2,2", t => $"{Day(t)},{A[t].Close},{B[t].Close}" },
        { "Data,AAA,BBB", t => $"{45292 + t},{A[t].Close},{B[t].Close}" },
        { "AAA,BBB", t => $"{Day(t)},{A[t].Close},{B[t].Close}" },
        { "Open time,AAA,BBB", t => $"{1704067200 + (86400 * t)},{A[t].Close},{B[t].Close}" },
        { "Date,AAA,AAA ret,BBB,Umsatz", t => $"{Day(t)},{A[t].Close},{Return(A, t)},{B[t].Close},{B[t].Volume}" },
    };

    public static TheoryData<string, Func<int, FormattableString>> OneTicker => new()
    {
        { "Fecha,Último,Apertura,Máximo,Mínimo,% var.", t =>
            $"{Day(t)},{A[t].Close},{A[t].Open},{A[t].High},{A[t].Low},{100 * Return(A, t):F2}%" },
        { "日期,开盘,收盘,最高,最低,成交量", t => $"{Day(t)},{A[t].Open},{A[t].Close},{A[t].High},{A[t].Low},{A[t].Volume}" },
        { "Dato,Høy,Lav,Slutt", t => $"{Day(t)},{A[t].High},{A[t].Low},{A[t].Close}" },
        { "Date,Symbol,Prev Close,Open,High,Low,Close,VWAP", t =>
            $"{Day(t)},AAA,{A[Math.Max(0, t - 1)].Close},{A[t]},{A[t].Low}" },
        { "Date,Close,SMA", t => $"{Day(t)},{A[t].Close},{A[Math.Max(0, t - 9)..(t + 1)].Average(bar => bar.Close)}" },
        { "Ngày,Điều chỉnh,Mở,Cao,Thấp,Đóng", t => $"{Day(t)},{A[t].Close},{A[t].Times(t < Count / 2 ? 2 : 1)}" },
        { "date,1. open,2. high,3. low,4. close,5. volume", t => $"{Day(t)},{A[t]},{A[t].Volume}" },
        {
            "Datum,Eröffnung,Hoch,Tief,Schluss,Bereinigt",
            t => $"{Day(t)},{A[t].Times(t < Count / 2 ? 1.03 : 1)},{A[t].Close}"
        },
    };

    [Theory]
    [MemberData(nameof(TwoTickers), DisableDiscoveryEnumeration = true)]
    public void Shared_TwoTickers_AreTheirCloses(string header, Func<int, FormattableString> row)
    {
        PriceTable prices = Read(header, row);

        prices.Tickers.Should().Equal("AAA", "BBB");
        Figures(prices).Should().Equal(A.Zip(B).SelectMany(day => new[] { day.First.Close, day.Second.Close }));
    }

    [Theory]
    [MemberData(nameof(OneTicker), DisableDiscoveryEnumeration = true)]
    public void Shared_OneInstrument_IsItsClose(string header, Func<int, FormattableString> row) =>
        Figures(Read(header, row)).Should().Equal(A.Select(bar => bar.Close));

    [Fact]
    public void Shared_DatesAcrossTheTop_AreTurned()
    {
        var prices = new PriceTable(Input.Text("Ticker,2024-01-02,2024-01-03,2024-01-04\nAAA,1,2,3\nBBB,4,5,6"), null);

        Figures(prices).Should().Equal(1, 4, 2, 5, 3, 6);
    }

    // Short walks from nearly the same price are the likeliest to stay close and in order by chance.
    [Fact]
    public void Tickers_ThatStartAlike_AreSeldomOneInstrument()
    {
        const int Trials = 300;
        var random = new Random(0);
        int mistaken = 0;
        for (int trial = 0; trial < Trials; trial++)
        {
            double[] prices = [.. Enumerable.Range(0, random.Next(3, 9)).Select(_ => 100 + (10 * random.NextDouble()))];
            string Step(int i) => Invariant($"{prices[i] *= 1 + (0.04 * (random.NextDouble() - 0.5)):F2}");
            IEnumerable<string> rows = Enumerable.Range(0, random.Next(5, 60))
                .Select(t => $"{Day(t)},{string.Join(',', prices.Select((_, i) => Step(i)))}")
                .Prepend($"date,{string.Join(',', prices.Select((_, i) => $"T{i}"))}");
            PriceTable? table = null;
            _ = Record.Exception(() => table = new PriceTable(Input.Text(string.Join('\n', rows)), null));
            mistaken += table?.Tickers.Count == prices.Length ? 0 : 1;
        }

        mistaken.Should().BeLessThan(Trials / 200 + 1, "at most one in 200 may be");
    }

    [Fact]
    public void Tickers_FundsThatTrackOneIndex_AreNotOneInstrument()
    {
        PriceTable prices = Read(
            "date,W,X,Y,Z", t => $"{Day(t)},{A[t].Close},{1.01 * A[t].Close},{0.99 * A[t].Close},{1.002 * A[t].Close}");

        prices.Tickers.Should().HaveCount(4);
        prices.CheckEveryColumnIsATicker().Should().ContainMatch("*may be figures of one instrument*");
    }

    [Theory]
    [InlineData("AAA", 1, "", null)]
    [InlineData("AAA", 100, "", null)]
    [InlineData("AAA", 100, "%", null)]
    [InlineData("pct_change", 1, "", null)]
    [InlineData("log_return", 1, "", null)]
    [InlineData("AAA", 100, "", "Percent")]
    public void Shared_Returns_AreCompounded(string heading, double scale, string sign, string? stated)
    {
        double Figure(int t) => heading.StartsWith("log", StringComparison.Ordinal) ? Math.Log(1 + Return(A, t)) : Return(A, t);
        string text = Text("date," + heading, t => $"{Day(t)},{scale * Figure(t):F12}{sign}");
        var prices = new PriceTable(Input.Text(text), null, stated is null ? null : Enum.Parse<Quotation>(stated));

        Figures(prices).Skip(1).Should().Equal(A.Select(bar => bar.Close / A[0].Close), (a, b) => Math.Abs(a - b) < 1e-9);
    }

    [Fact]
    public void New_ReturnsOfDoubtfulScale_NameTheOption() =>
        Input.Rejection(() => Read("date,AAA", t => $"{Day(t)},{0.4 * ((t % 2) - 0.5)}"))
            .Should().Contain("--figures percent");

    [Fact]
    public void Shared_GrossReturns_AreSuspected()
    {
        PriceTable prices = Read("date,AAA", t => $"{Day(t)},{1 + Return(A, t)}");

        prices.Shared(prices.Tickers, null).Warnings.Should().ContainMatch("*Check that they are prices*");
    }

    [Theory]
    [InlineData("date,time,close\n2024-01-02,09:30,1\n2024-01-02,09:31,2\n2024-01-03,09:30,1\n2024-01-03,09:31,2",
        "is repeated from row 2")]
    [InlineData("date,ticker,close\n2024-01-02,A,1\n2024-01-02,B,2\n2024-01-02,A,3",
        "row 4: the date \"2024-01-02\" is repeated from row 2")]
    [InlineData("date,ticker,x,y\n2024-01-02,A,1,5\n2024-01-02,B,2,6\n2024-01-03,A,3,7", "not clear which column")]
    public void New_DoubtfulLayout_NamesTheCause(string text, string message) =>
        Input.Rejection(() => _ = new PriceTable(Input.Text(text), null)).Should().Contain(message);

    private static string Day(int t) => $"{new DateOnly(2024, 1, 1).AddDays(t):O}";

    private static double Return(Bar[] bars, int t) => (bars[t].Close / bars[Math.Max(0, t - 1)].Close) - 1;

    private static string Text(string header, Func<int, FormattableString> row) =>
        string.Join('\n', Enumerable.Range(0, Count).Select(t => Invariant(row(t))).Prepend(header).Append("Source: made up"));

    private static PriceTable Read(string header, Func<int, FormattableString> row) => new(Input.Text(Text(header, row)), null);

    private static IEnumerable<double> Figures(PriceTable prices) =>
        prices.Shared(prices.Tickers, null).Days.SelectMany(day => day.Prices);

    private static Bar[] Walk(int seed, double price)
    {
        var random = new Random(seed);
        double Tick() => price = Math.Round(price * (1 + (0.012 * (random.NextDouble() - 0.5))), 2);
        return [.. Enumerable.Range(0, Count)
            .Select(_ => Enumerable.Range(0, 12).Select(_ => Tick()).ToArray())
            .Select(ticks => new Bar(ticks[0], ticks.Max(), ticks.Min(), ticks[^1], random.Next(1000, 9000)))];
    }

    private sealed record Bar(double Open, double High, double Low, double Close, int Volume)
    {
        public Bar Times(double factor) => new(factor * Open, factor * High, factor * Low, factor * Close, Volume);

        public override string ToString() => Invariant($"{Open},{High},{Low},{Close}");
    }
}
