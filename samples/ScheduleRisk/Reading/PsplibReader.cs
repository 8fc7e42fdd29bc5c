using System.Globalization;
using GlrSensitivity.Samples.Common.Reading;
using static GlrSensitivity.Samples.Common.Reading.InputException;

namespace GlrSensitivity.Samples.ScheduleRisk.Reading;

/// <summary>Reads a single-mode PSPLIB network. Its durations are spread by 0.75 and 1.75 by default.</summary>
internal static class PsplibReader
{
    private const string Links = "PRECEDENCE RELATIONS", Durations = "REQUESTS/DURATIONS";

    public static bool Recognises(TextFile file) =>
        file.Name.EndsWith(".sm", StringComparison.OrdinalIgnoreCase)
            || file.Text.Contains($"\n{Links}:", StringComparison.Ordinal);

    public static Project Read(TextFile file, Spread? spread)
    {
        spread ??= new Spread(0.75, 1.75);
        List<Job> jobs = [.. Section(file, Links).Select(Job.From)];
        HashSet<int> known = [.. jobs.Select(job => job.Number)];
        foreach (Job job in jobs)
        {
            if (Problem(job, known) is { } problem)
            {
                throw new InputException(file.Name, job.Row, $"job {job.Number} {problem}");
            }
        }

        Dictionary<int, int> durations = ReadDurations(file, known);
        ILookup<int, string> predecessors = jobs
            .SelectMany(job => job.Successors.Distinct(), (job, next) => (Before: job.Id, After: next))
            .ToLookup(link => link.After, link => link.Before);
        var entries = new List<(Activity, int)>();
        foreach (Job job in jobs)
        {
            if (!durations.TryGetValue(job.Number, out int days))
            {
                throw new InputException(file.Name, job.Row, $"job {job.Number} has no duration. Add it to {Durations}.");
            }

            var task = new Activity(job.Id, $"Job {job.Number}", days, days, days, [.. predecessors[job.Number]]);
            entries.Add((spread.Apply(task), job.Row));
        }

        string note = $"PSPLIB file: resources are ignored, and each duration d became {spread}.";
        return new Project(Network.Sort(file.Name, entries), [note]);
    }

    private static string? Problem(Job job, HashSet<int> known)
    {
        if (job.Modes != 1)
        {
            return $"has {job.Modes} modes. Use a single-mode (.sm) file.";
        }

        if (job.SuccessorCount != job.Successors.Length)
        {
            return $"declares {job.SuccessorCount} successors but lists {job.Successors.Length}. Correct the count or the list.";
        }

        int[] unknown = [.. job.Successors.Except(known)];
        return unknown.Length > 0 ? $"has the unknown successor {unknown[0]}. Remove it, or add that job." : null;
    }

    private static Dictionary<int, int> ReadDurations(TextFile file, HashSet<int> known)
    {
        // Each line is: job, mode, duration, resource needs.
        var durations = new Dictionary<int, int>();
        foreach ((int row, int[] fields) in Section(file, Durations))
        {
            int job = fields[0];
            if (!known.Contains(job) || !durations.TryAdd(job, fields[2]))
            {
                throw new InputException(file.Name, row,
                    $"job {job} is repeated here or missing from {Links}. List each job once in both sections.");
            }
        }

        return durations;
    }

    private static List<Line> Section(TextFile file, string title)
    {
        var lines = file.Text.Split('\n')
            .Select((text, index) => (Text: text.Trim(), Row: index + 1))
            .SkipWhile(line => !line.Text.StartsWith(title, StringComparison.OrdinalIgnoreCase))
            .Skip(1)
            .TakeWhile(line => !line.Text.StartsWith('*'))
            .Where(line => line.Text.Trim('-').Length > 0 && !line.Text.StartsWith("jobnr", StringComparison.OrdinalIgnoreCase));
        List<Line> section = [.. lines.Select(line => ReadLine(file, title, line.Row, line.Text))];
        if (section.Count == 0)
        {
            throw new InputException(file.Name,
                $"there are no jobs under {title}. Use a complete PSPLIB file, or name a table of tasks .csv.");
        }

        return section;
    }

    private static Line ReadLine(TextFile file, string title, int row, string text)
    {
        var fields = new List<int>();
        foreach (string field in text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))
        {
            if (!int.TryParse(field, NumberStyles.None, CultureInfo.InvariantCulture, out int value))
            {
                throw new InputException(file.Name, row,
                    $"{Quote(field)} does not belong in {title}. Write a whole number, 0 or more.");
            }

            fields.Add(value);
        }

        if (fields.Count < 3)
        {
            throw new InputException(file.Name, row,
                $"{Quote(text)} is cut short. A line of {title} has at least three numbers.");
        }

        return new Line(row, [.. fields]);
    }

    private sealed record Line(int Row, int[] Fields);

    private sealed record Job(int Row, int Number, int Modes, int SuccessorCount, int[] Successors)
    {
        public string Id => Number.ToString(CultureInfo.InvariantCulture);

        public static Job From(Line line) => new(line.Row, line.Fields[0], line.Fields[1], line.Fields[2], line.Fields[3..]);
    }
}
