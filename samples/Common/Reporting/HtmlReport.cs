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
        .headlines div { flex: 1 1 16rem; background: #f1f5f9; border-radius: 6px; padding: .8rem 1rem; }
        .headlines strong { display: block; font-size: 1.6rem; }
        .warning { background: #fff6e0; border-left: 4px solid #d08a00; padding: .5rem 1rem; }
        small, li { color: #4a5666; }
        .wide { overflow-x: auto; margin: 1.5rem 0; }
        svg { display: block; width: 100%; min-width: 560px; height: auto; }
        table { border-collapse: collapse; width: 100%; }
        th, td { text-align: left; padding: .3rem .6rem; border-bottom: 1px solid #dde3ea; }
        .number { text-align: right; font-variant-numeric: tabular-nums; } td.number { white-space: nowrap; }
        """;

    public static string Render(Summary summary)
    {
        string Cells(string tag, IEnumerable<string> cells) => string.Concat(cells.Zip(summary.Columns,
            (cell, column) => $"<{tag}{(column.IsNumeric ? " class=\"number\"" : "")}>{Escape(cell)}</{tag}>"));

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
            <div class="wide">{summary.Density?.ToSvg()}</div>
            <div class="wide">{summary.Tornado.ToSvg()}</div>
            <p>{Escape(summary.Caption)}</p>
            <div class="wide"><table>
            <thead><tr>{Cells("th", summary.Columns.Select(column => column.Heading))}</tr></thead>
            <tbody>
            {Each(summary.Rows, row => $"<tr>{Cells("td", row)}</tr>")}
            </tbody>
            </table></div>
            <h2>Notes</h2>
            <ul>
            {Each(summary.Notes, note => $"<li>{Escape(note)}</li>")}
            </ul>
            </body>
            </html>

            """;
    }

    private static string Card(Headline headline) =>
        $"<div>{Escape(headline.Label)}<strong>{Escape(headline.Value)}</strong><small>{Escape(headline.Meaning)}</small></div>";

    private static string Escape(string text) => WebUtility.HtmlEncode(UserText.Printable(text));

    private static string Each<T>(IEnumerable<T> items, Func<T, string> render) => string.Join('\n', items.Select(render));
}
