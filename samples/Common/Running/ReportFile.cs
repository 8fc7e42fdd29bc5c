using GlrSensitivity.Samples.Common.Reading;

namespace GlrSensitivity.Samples.Common.Running;

/// <summary>Guards the file that --report names.</summary>
public static class ReportFile
{
    /// <summary>Fails now if the report could not be written later or would replace data. Changes nothing on disk.</summary>
    public static void Check(string path, IEnumerable<string> inputs) => Attempt(path, () =>
    {
        if (Directory.Exists(path))
        {
            throw new InputException(path, "this is a folder. Give --report a file name, such as report.html.");
        }

        var file = new FileInfo(path);
        if (!file.Exists)
        {
            File.Create(path, 1, FileOptions.DeleteOnClose).Dispose();
            return;
        }

        if (file.Length > 0)
        {
            if (inputs.Any(input => HaveSameContent(input, path)))
            {
                throw new InputException(path, "the report would overwrite the input. Give --report another name.");
            }

            // "--report tasks.csv" is a forgotten report name far more often than a wish to lose tasks.csv.
            if (file.Extension.ToLowerInvariant() is not (".html" or ".htm"))
            {
                throw new InputException(path,
                    "the report would overwrite a file that is not a web page. Give --report a name ending in .html.");
            }
        }

        File.OpenWrite(path).Dispose();
    });

    public static void Write(string path, string html) => Attempt(path, () => File.WriteAllText(path, html));

    // Comparing content sees through links and through file systems that ignore case.
    private static bool HaveSameContent(string input, string report) =>
        File.Exists(input) && new FileInfo(input).Length > 0 && File.ReadAllBytes(input).SequenceEqual(File.ReadAllBytes(report));

    private static void Attempt(string path, Action action)
    {
        try
        {
            action();
        }
        catch (DirectoryNotFoundException)
        {
            throw new InputException(path, "the report's folder does not exist. Create it, or give --report another path.");
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new InputException(path, $"the report cannot be written. Give --report another path. ({e.Message})");
        }
    }
}
