using System.Text;
using System.Text.Unicode;

namespace GlrSensitivity.Samples.Common.Reading;

/// <summary>A decoded file, with every line ending in a line feed.</summary>
/// <param name="Name">The path as the user gave it, for messages.</param>
/// <param name="Text">The content.</param>
/// <param name="Notes">Assumptions made in decoding, for the user to see.</param>
public sealed record TextFile(string Name, string Text, IReadOnlyList<string> Notes)
{
    /// <summary>A workbook's sheets, which it has in place of <see cref="Text"/>.</summary>
    public IReadOnlyList<Sheet> Sheets { get; init; } = [];

    public static TextFile Read(string path)
    {
        if (Directory.Exists(path))
        {
            throw new InputException(path, "this is a folder. Name a file in it.");
        }

        try
        {
            return Decode(path, File.ReadAllBytes(path));
        }
        catch (Exception e) when (e is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new InputException(path, "there is no such file. Check the path.");
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new InputException(path,
                $"cannot be read. Check its permissions, and close any program that has it open. ({e.Message})");
        }
    }

    public static TextFile Decode(string name, byte[] bytes)
    {
        if (bytes is [0x50, 0x4B, 3, 4, ..])
        {
            return new TextFile(name, "", []) { Sheets = Workbook.Read(name, bytes) };
        }

        if (bytes is [0xD0, 0xCF, 0x11, 0xE0, ..])
        {
            throw new InputException(name,
                "this is an .xls workbook, or one with a password. Save the sheet as CSV, or as .xlsx with no password.");
        }

        Encoding? known = Recognise(bytes);
        string text = (known ?? CodePagesEncodingProvider.Instance.GetEncoding(1252)!).GetString(bytes);

        // DOS programs end a file with Ctrl-Z, and files joined end to end keep their byte-order marks.
        text = text.Replace("\uFEFF", "").TrimEnd('\u001A').Replace("\r\n", "\n").Replace('\r', '\n');
        if (text.Contains('\0'))
        {
            throw new InputException(name, "this is not a text file. Save it as CSV in UTF-8.");
        }

        if (string.IsNullOrWhiteSpace(text))
        {
            throw new InputException(name, "the file is empty. Export it again.");
        }

        return new TextFile(name, text, known is null
            ? [$"{Path.GetFileName(name)} is not Unicode and was read as Windows-1252. If names look wrong, save it as UTF-8."]
            : []);
    }

    /// <summary>The workbook with only the sheet of this name, or the whole file if the name is null.</summary>
    public TextFile Only(string? sheet)
    {
        Sheet[] named = [.. Sheets.Where(other => other.Name.Equals(sheet, StringComparison.OrdinalIgnoreCase))];
        if (sheet is null || named.Length > 0)
        {
            return sheet is null ? this : this with { Sheets = named };
        }

        string remedy = Sheets.Count == 0
            ? "This is not a workbook, so leave the option out."
            : $"Use one of {UserText.List([.. Sheets.Select(other => other.Name)])}.";
        throw new InputException(Name, $"there is no sheet {InputException.Quote(sheet)}. {remedy}");
    }

    private static Encoding? Recognise(byte[] bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
        [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
        _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : null,
    };
}
