using System.Globalization;
using GlrSensitivity.Samples.Common.Reading;
using static GlrSensitivity.Samples.Common.Reading.InputException;

namespace GlrSensitivity.Samples.ScheduleRisk;

/// <summary>Reads a single-mode PSPLIB network. A duration d becomes the three points 0.75d, d and 1.75d.</summary>
internal static class PsplibReader
{
    private const string Links = "PRECEDENCE RELATIONS", Durations = "REQUESTS/DURATIONS";

    public static bool Recognises(TextFile file) =>
        file.Name.EndsWith(".sm", StringComparison.OrdinalIgnoreCase) || file.Text.Contains($"\n{Links}:", StringComparison.Ordinal);

    public static Project Read(TextFile file)
    {
        // Each line is: job, number of modes, number of successors, successors.
        var jobs = Section(file, Links);
        var known = jobs.Select(job => job.Fields[0]).ToHashSet();
        foreach ((int row, int[] fields) in jobs)
        {
            string? problem =
                fields[1] != 1 ? $"has {fields[1]} modes. Use a single-mode (.sm) file."
                : fields[2] != fields.Length - 3 ? $"declares {fields[2]} successors but lists {fields.Length - 3}. Correct the count or the list."
                : fields[3..].Where(next => !known.Contains(next)).Select(next => $"has the unknown successor {next}. Remove it, or add that job.").FirstOrDefault();
            if (problem is not null)
            {
                throw new InputException(file.Name, row, $"job {fields[0]} {problem}");
            }
        }

        // Each line is: job, mode, duration, resource needs.
        var durations = new Dictionary<int, int>();
        foreach ((int row, int[] fields) in Section(file, Durations))
        {
            if (!known.Contains(fields[0]) || !durations.TryAdd(fields[0], fields[2]))
            {
                throw new InputException(file.Name, row, $"job {fields[0]} is repeated here or missing from {Links}. List each job once in both sections.");
            }
        }

        var predecessors = jobs.SelectMany(job => job.Fields[3..].Distinct(), (job, next) => (next, Id: Id(job.Fields[0]))).ToLookup(link => link.next, link => link.Id);
        var entries = new List<(Activity, int)>();
        foreach ((int row, int[] fields) in jobs)
        {
            int job = fields[0];
            double days = durations.TryGetValue(job, out int found)
                ? found
                : throw new InputException(file.Name, row, $"job {job} has no duration. Add it to {Durations}.");
            entries.Add((new Activity(Id(job), $"Job {job}", 0.75 * days, days, 1.75 * days, [.. predecessors[job]]), row));
        }

        return new Project(Network.Sort(file.Name, entries), ["PSPLIB file: resources are ignored, and each duration d became the three points 0.75d, d and 1.75d."]);
    }

    private static string Id(int job) => job.ToString(CultureInfo.InvariantCulture);

    private static List<(int Row, int[] Fields)> Section(TextFile file, string title)
    {
        var lines = file.Text.Split('\n').Select((text, index) => (Text: text.Trim(), Row: index + 1))
            .SkipWhile(line => !line.Text.StartsWith(title, StringComparison.OrdinalIgnoreCase)).Skip(1)
            .TakeWhile(line => !line.Text.StartsWith('*'))
            .Where(line => line.Text.Trim('-').Length > 0 && !line.Text.StartsWith("jobnr", StringComparison.OrdinalIgnoreCase));
        var section = new List<(int, int[])>();
        foreach ((string text, int row) in lines)
        {
            int[] fields = [.. text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries).Select(field =>
                int.TryParse(field, NumberStyles.None, CultureInfo.InvariantCulture, out int value)
                    ? value
                    : throw new InputException(file.Name, row, $"{Quote(field)} does not belong in {title}. Write a whole number, 0 or more."))];
            section.Add(fields.Length >= 3
                ? (row, fields)
                : throw new InputException(file.Name, row, $"{Quote(text)} is cut short. A line of {title} has at least three numbers."));
        }

        return section.Count > 0 ? section : throw new InputException(file.Name, $"there are no jobs under {title}. Use a complete PSPLIB file, or name a table of tasks .csv.");
    }
}
