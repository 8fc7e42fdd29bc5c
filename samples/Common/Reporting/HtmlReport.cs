using System.Net;

namespace GlrSensitivity.Samples.Common.Reporting;

/// <summary>Lays a summary out as one page that needs no other file and runs no script.</summary>
public static class HtmlReport
{
    private const string BodyStyle = "font: 16px/1.5 system-ui, sans-serif; color: #1c2530; background: #fff; "
        + "max-width: 860px; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word;";

    private const string Style = $$"""
        body { {{BodyStyle}} }
        h1 { font-size: 1.6rem; } h2 { font-size: 1.15rem; margin: 2rem 0 .5rem; }
        .headlines { display: flex; flex-wrap: wrap; gap: 1rem; }
        .headlines div { flex: 1 1 17rem; background: #f1f5f9; border-radius: 6px; padding: .8rem 1rem; }
        .headlines strong { display: block; font-size: 1.6rem; }
        .warning { background: #fff6e0; border-left: 4px solid #d08a00; padding: .5rem 1rem; }
        .headlines small { display: block; }
        small, li, figcaption { color: #4a5666; }
        .wide { overflow-x: auto; margin: 1.5rem 0; }
        figure { margin: 1.5rem 0; } figcaption { font-size: .875rem; }
        svg { display: block; width: 100%; height: auto; }
        .phone { display: none; }
        summary { cursor: pointer; }
        table { border-collapse: collapse; width: 100%; }
        th, td { text-align: left; padding: .3rem .6rem; border-bottom: 1px solid #dde3ea; }
        .number { text-align: right; font-variant-numeric: tabular-nums; } td.number { white-space: nowrap; }
        td { max-width: 20rem; }
        @media (max-width: 600px) {
          .phone { display: block; } .desk { display: none; }
          table { font-size: .8rem; } th, td { padding: .3rem; } td { max-width: 8rem; }
        }
        """;

    public static string Render(Summary summary)
    {
        int charts = 0;
        string Charts(IEnumerable<IChart?> list) => Each(list.OfType<IChart>(), chart => Picture(chart, $"chart{++charts}"));

        return $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>{Escape(summary.Title)}</title>
            <style>
            {Style}
            </style>
            </head>
            <body>
            <h1>{Escape(summary.Title)}</h1>
            <div class="headlines">
            {Each(summary.Headlines, Card)}
            </div>
            {Each(summary.Warnings, warning => $"<p class=\"warning\">{Escape(warning)}</p>")}
            {Each(summary.Sections, section => Table(section.Caption, section.Columns, section.Rows) + Charts(section.Charts))}
            {Charts([summary.Tornado, summary.Density])}
            {Ranking(summary)}
            <h2>Notes</h2>
            <ul>
            {Each(summary.Notes, note => $"<li>{Escape(note)}</li>")}
            </ul>
            </body>
            </html>

            """;
    }

    private static string Card(Headline headline) =>
        $"<div>{Escape(headline.Label)}<strong>{Escape(headline.Value)}</strong>"
        + $"<small>{Escape(headline.Error)}</small><small>{Escape(headline.Meaning)}</small></div>";

    private static string Picture(IChart chart, string id)
    {
        string wide = chart.ToSvg(new Canvas(id));
        return wide.Length == 0 ? "" : $"""
            <figure><div class="desk">{wide}</div>
            <div class="phone">{chart.ToSvg(new Canvas($"{id}-narrow", IsNarrow: true))}</div>
            <figcaption>{Escape(chart.Caption)}</figcaption></figure>
            """;
    }

    private static string Ranking(Summary summary)
    {
        const int Top = TerminalReport.TopRows;
        IEnumerable<IReadOnlyList<string>> rows = summary.Rows.Take(Top).Concat(summary.Total is null ? [] : [summary.Total]);
        string top = Table(summary.Caption, summary.Columns, [.. rows]);
        return summary.Rows.Count <= Top ? top : $"""
            {top}
            <details><summary>{Numbers.Count(summary.Rows.Count - Top, "more row")}</summary>
            {Table("", summary.Columns, [.. summary.Rows.Skip(Top)])}
            </details>
            """;
    }

    private static string Table(string caption, IReadOnlyList<Column> columns, IReadOnlyList<IReadOnlyList<string>> rows)
    {
        string Cells(string tag, IEnumerable<string> cells) => string.Concat(cells.Zip(columns,
            (cell, column) => $"<{tag}{(column.IsNumeric ? " class=\"number\"" : "")}>{Escape(cell)}</{tag}>"));

        return rows.Count == 0 ? "" : $"""
            <p>{Escape(caption)}</p>
            <div class="wide"><table>
            <thead><tr>{Cells("th", columns.Select(column => column.Heading))}</tr></thead>
            <tbody>
            {Each(rows, row => $"<tr>{Cells("td", row)}</tr>")}
            </tbody>
            </table></div>
            """;
    }

    private static string Escape(string text) => WebUtility.HtmlEncode(UserText.Printable(text));

    private static string Each<T>(IEnumerable<T> items, Func<T, string> render) => string.Join('\n', items.Select(render));
}
