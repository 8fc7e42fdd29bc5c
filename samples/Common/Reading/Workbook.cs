using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml;
using ExcelDataReader;
using ExcelDataReader.Exceptions;

namespace GlrSensitivity.Samples.Common.Reading;

/// <summary>A worksheet's non-blank rows, numbered as the spreadsheet numbers them.</summary>
public sealed record Sheet(string Name, IReadOnlyList<Row> Rows);

/// <summary>Reads the visible sheets of an .xlsx file as text, with ISO dates and decimal points.</summary>
internal static partial class Workbook
{
    private const long Megabyte = 1 << 20, LargestUnpacked = 200 * Megabyte;

    // One stray cell in a far corner makes a small file span billions of empty ones.
    private const long MostCells = 50_000_000;

    public static List<Sheet> Read(string name, byte[] bytes)
    {
        try
        {
            // ExcelDataReader asks for Windows-1252 even when it has no use for it.
            Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
            using IExcelDataReader reader = ExcelReaderFactory.CreateOpenXmlReader(Unpack(name, bytes));
            var sheets = new List<Sheet>();
            long cells = 0;
            do
            {
                if (reader.VisibleState == "visible")
                {
                    sheets.Add(ReadSheet(name, reader, ref cells));
                }
            }
            while (reader.NextResult());

            sheets.RemoveAll(sheet => sheet.Rows.Count == 0);
            return sheets.Count > 0 ? sheets : throw new InputException(name, "the workbook is empty. Export it again.");
        }
        catch (Exception e) when (e is InvalidDataException or ExcelReaderException or XmlException or IOException
            or FormatException or ArgumentException or OverflowException or KeyNotFoundException)
        {
            throw new InputException(name, "this is a damaged workbook or another kind of archive. Save the sheet as CSV.");
        }
    }

    private static MemoryStream Unpack(string name, byte[] bytes)
    {
        using var archive = new ZipArchive(new MemoryStream(bytes));

        // ZipArchive unpacks no more of an entry than the length that it declares.
        double unpacked = archive.Entries.Sum(entry => (double)(ulong)entry.Length);
        if (unpacked > LargestUnpacked)
        {
            throw new InputException(name, $"the workbook unpacks to {Math.Ceiling(unpacked / Megabyte)} MB, "
                + $"and the limit is {LargestUnpacked / Megabyte} MB. Save the sheet as CSV.");
        }

        if (!archive.Entries.Any(entry => entry.FullName.StartsWith("xl", StringComparison.OrdinalIgnoreCase)))
        {
            throw new InputException(name, "this is an archive, but not an .xlsx workbook. Unpack it, or save the sheet as CSV.");
        }

        var copy = new MemoryStream();
        using (var target = new ZipArchive(copy, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (ZipArchiveEntry entry in archive.Entries)
            {
                using Stream from = entry.Open(), to = target.CreateEntry(entry.FullName, CompressionLevel.NoCompression).Open();
                if (entry.FullName.StartsWith("xl/worksheets/", StringComparison.OrdinalIgnoreCase))
                {
                    using var xml = new StreamReader(from, Encoding.Latin1, detectEncodingFromByteOrderMarks: false);
                    to.Write(Encoding.Latin1.GetBytes(WithErrorsAsText(xml.ReadToEnd())));
                }
                else
                {
                    from.CopyTo(to);
                }
            }
        }

        copy.Position = 0;
        return copy;
    }

    // ExcelDataReader gives #REF! and a formula that was never calculated as empty cells, which would lose a link unseen.
    private static string WithErrorsAsText(string xml) =>
        Uncalculated().Replace(ErrorType().Replace(xml, "$1t=\"str\""), "$1 t=\"str\"><v>#UNCALCULATED</v></c>");

    private static Sheet ReadSheet(string name, IExcelDataReader reader, ref long cells)
    {
        var rows = new List<Row>();
        for (int number = 1; reader.Read(); number++)
        {
            cells += Math.Max(1, reader.FieldCount);
            if (cells > MostCells)
            {
                throw new InputException(name, $"the sheet {InputException.Quote(reader.Name)} takes the workbook past "
                    + $"{MostCells / 1_000_000} million cells. Delete its unused rows and columns, or save it as CSV.");
            }

            int width = reader.FieldCount;
            while (width > 0 && Text(reader, width - 1).Length == 0)
            {
                width--;
            }

            string[] texts = [.. Enumerable.Range(0, width).Select(column => Text(reader, column))];
            var row = new Row(number, [.. texts.Select(text => text.Trim())]) { Line = string.Join('\t', texts) };
            if (row.FilledCount > 0)
            {
                rows.Add(row);
            }
        }

        return new Sheet(reader.Name, rows);
    }

    private static string Text(IExcelDataReader reader, int column) => reader.GetValue(column) switch
    {
        null => "",
        DateTime time => time.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
        double number when Percent().IsMatch(reader.GetNumberFormatString(column) ?? "") => Digits(100 * number) + "%",
        double number => Digits(number),
        object other => Convert.ToString(other, CultureInfo.InvariantCulture) ?? "",
    };

    // A spreadsheet shows 15 digits, so an id typed as 1.1 stays 1.1.
    private static string Digits(double number) => number.ToString("G15", CultureInfo.InvariantCulture);

    [GeneratedRegex("""(<(?:\w+:)?c\s[^<>]*)t=["']e["']""")]
    private static partial Regex ErrorType();

    [GeneratedRegex("""(<c(?: [rs]="\w+")*)(?: t="n")?><f[^<>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>""")]
    private static partial Regex Uncalculated();

    // A quoted or escaped sign is only a label, and does not scale the number.
    [GeneratedRegex("""^([^"\\%]|\\.|"[^"]*")*%""")]
    private static partial Regex Percent();
}
