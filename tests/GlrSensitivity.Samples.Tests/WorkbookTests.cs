using System.IO.Compression;
using System.Text;
using GlrSensitivity.Samples.PortfolioRisk.Prices;
using GlrSensitivity.Samples.ScheduleRisk;

namespace GlrSensitivity.Samples.Tests;

public class WorkbookTests
{
    private const string Main = "xmlns=\"http://schemas.openxmlformats.org/spreadsheetml/2006/main\"";
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    private const string Header = "id,min,likely,max,predecessors,progress\n";

    [Fact]
    public void Read_Tasks_ComeFromTheFirstSheetThatHasThem()
    {
        TextFile file = Book("Read me", Header + "1.1,1,1.234,2,,s2:0.5\n2,3,4,5,1.1", Header + "A,9,9,9");

        Project project = Project.Read(file, null);

        project.LikelyFinish.Should().BeApproximately(4.617, 1e-12);
        project.Notes.Should().Contain("Read the sheet \"S2\" of in.xlsx, and not S1, S3.");
        Project.Read(file.Only("s3"), null).LikelyFinish.Should().Be(9);
        Input.Rejection(() => file.Only("S4")).Should().Contain("Use one of S1, S2, S3.");
    }

    [Fact]
    public void Read_Prices_HaveTheirDatesAndGaps()
    {
        var prices = new PriceTable(Book("Tag,AAA\ns1:45293,1.5\ns1:45294,#N/A\ns1:45295,2\ns1:45296,3"), null);

        prices.Shared(["AAA"], null).Days.Select(day => (day.Date.Day, day.Prices[0])).Should().Equal((2, 1.5), (4, 2), (5, 3));
    }

    [Theory]
    [InlineData("#REF!", "#REF!")]
    [InlineData("=A2", "#UNCALCULATED")]
    public void Read_LinkWithNoValue_IsNotLost(string cell, string shown) =>
        Input.Rejection(() => Project.Read(Book(Header + "A,1,2,3\n\nB,1,2,3," + cell), null))
            .Should().StartWith($"in.xlsx, row 4: task \"B\" has the unknown predecessor \"{shown}\"");

    [Theory]
    [InlineData(false, "unpacks to 201 MB, and the limit is 200 MB")]
    [InlineData(true, "damaged workbook")]
    public void Decode_HugeWhenUnpacked_IsRefused(bool understatesItsSize, string message)
    {
        var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        using (Stream part = archive.CreateEntry("xl/workbook.xml", CompressionLevel.Fastest).Open())
        {
            byte[] megabyte = new byte[1 << 20];
            Enumerable.Range(0, 201).ToList().ForEach(_ => part.Write(megabyte));
        }

        byte[] zip = bytes.ToArray();
        if (understatesItsSize)
        {
            BitConverter.GetBytes(1000).CopyTo(zip, zip.AsSpan().LastIndexOf("PK\u0001\u0002"u8) + 24);
        }

        long before = GC.GetAllocatedBytesForCurrentThread();
        Input.Rejection(() => TextFile.Decode("in.xlsx", zip)).Should().Contain(message);
        (GC.GetAllocatedBytesForCurrentThread() - before).Should().BeLessThan(50 << 20);
    }

    // In a cell, s1: is a date's format and s2: that of a per cent.
    private static string Cell(string text, int column, int row)
    {
        string at = $"r=\"{(char)('A' + column)}{row}\"";
        return text switch
        {
            "" => "",
            ['s', var style, ':', .. var number] => $"<c {at} s=\"{style}\"><v>{number}</v></c>",
            ['#', ..] => $"<c {at} t=\"e\"><v>{text}</v></c>",
            ['=', .. var formula] => $"<c {at}><f>{formula}</f><v/></c>",
            [>= '0' and <= '9', ..] => $"<c {at}><v>{text}</v></c>",
            _ => $"<c {at} t=\"inlineStr\"><is><t>{text}</t></is></c>",
        };
    }

    private static TextFile Book(params string[] sheets)
    {
        var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            void Add(string name, string xml)
            {
                using Stream part = archive.CreateEntry("xl/" + name).Open();
                part.Write(Encoding.UTF8.GetBytes(xml));
            }

            string Each(Func<int, string> part) => string.Concat(Enumerable.Range(1, sheets.Length).Select(part));
            Add("workbook.xml", $"<workbook {Main} xmlns:r=\"{Relations}\"><sheets>"
                + Each(i => $"<sheet name=\"S{i}\" sheetId=\"{i}\" r:id=\"r{i}\"/>") + "</sheets></workbook>");
            Add("_rels/workbook.xml.rels",
                "<Relationships xmlns=\"http://schemas.openxmlformats.org/package/2006/relationships\">"
                + Each(i => $"<Relationship Id=\"r{i}\" Type=\"{Relations}/worksheet\" Target=\"worksheets/sheet{i}.xml\"/>")
                + "</Relationships>");
            Add("styles.xml", $"<styleSheet {Main}><cellXfs><xf numFmtId=\"0\"/><xf numFmtId=\"14\" applyNumberFormat=\"1\"/>"
                + "<xf numFmtId=\"9\" applyNumberFormat=\"1\"/></cellXfs></styleSheet>");
            foreach ((int i, string sheet) in sheets.Index())
            {
                IEnumerable<string> rows = sheet.Split('\n').Select((line, row) =>
                    $"<row r=\"{row + 1}\">{string.Concat(line.Split(',').Select((text, j) => Cell(text, j, row + 1)))}</row>");
                Add($"worksheets/sheet{i + 1}.xml",
                    $"<worksheet {Main}><sheetData>{string.Concat(rows)}</sheetData></worksheet>");
            }
        }

        return TextFile.Decode("in.xlsx", bytes.ToArray());
    }
}
