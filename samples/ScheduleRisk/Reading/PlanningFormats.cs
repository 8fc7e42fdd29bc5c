using GlrSensitivity.Samples.Common.Reading;

namespace GlrSensitivity.Samples.ScheduleRisk.Reading;

/// <summary>Names a planning tool's own format, and says how to get a table out of that tool.</summary>
internal static class PlanningFormats
{
    private const string FromProject = "In Project, choose File > Save As > Excel Workbook or CSV, "
        + "and export the fields ID, Name, Duration, Predecessors and Outline Level.";

    private const string FromP6 =
        "In P6, show the columns Activity ID, Activity Name, Original Duration and Predecessor Details, "
        + "then right-click the activities, choose Export to Excel, and save that as .xlsx or CSV.";

    private const string FromAny = "Export the tasks as CSV or .xlsx, with their ids, durations and predecessors.";

    /// <summary>Binary formats show themselves only in their names.</summary>
    public static void RefuseByName(string path) => Refuse(path, File.Exists(path) ? Binary(Path.GetExtension(path)) : null);

    public static void RefuseByContent(TextFile file)
    {
        string start = file.Text[..Math.Min(file.Text.Length, 2000)].TrimStart();
        bool Has(string text) => start.Contains(text, StringComparison.OrdinalIgnoreCase);
        bool Starts(string text) => start.StartsWith(text, StringComparison.OrdinalIgnoreCase);
        bool isXml = start is ['<', ..] && (Starts("<?xml") || Has("xmlns") || Starts("<project"));
        Refuse(file.Name, start switch
        {
            _ when Starts("ERMHDR") => $"a Primavera P6 XER file. {FromP6}",
            _ when Starts("MPX,") || Starts("MPX;") => $"a Microsoft Project MPX file. {FromProject}",
            _ when isXml && Has("schemas.microsoft.com/project") => $"a Microsoft Project XML file. {FromProject}",
            _ when isXml && (Has("primavera") || Has("APIBusinessObjects")) => $"a Primavera P6 XML file. {FromP6}",
            _ when isXml && Has("gantt-chart") => "a GanttProject file. In GanttProject, choose Project > Export, and then CSV.",
            _ when isXml => $"an XML file. {FromAny}",
            _ when start is ['{' or '[', ..] && Has("\":") => $"a JSON file. {FromAny}",
            _ => null,
        });
    }

    private static string? Binary(string extension) => extension.ToLowerInvariant() switch
    {
        ".mpp" or ".mpt" => $"a Microsoft Project file. {FromProject}",
        ".pod" => $"a ProjectLibre file. Copy its task table into a spreadsheet. {FromAny}",
        ".pp" => $"an Asta Powerproject file. {FromAny}",
        ".oplx" => $"an OmniPlan file. {FromAny}",
        _ => null,
    };

    private static void Refuse(string file, string? format)
    {
        if (format is not null)
        {
            throw new InputException(file, $"this is not a table but {format}");
        }
    }
}
