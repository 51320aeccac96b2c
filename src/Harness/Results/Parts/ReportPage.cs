using EmgHil.Recordings;

namespace EmgHil.Harness.Results.Parts;

/// <summary>A report: one HTML file that holds no script and fetches nothing.</summary>
/// <param name="Title">The headline.</param>
/// <param name="Subtitle">A line under it.</param>
/// <param name="Parts">The body.</param>
internal sealed record ReportPage(string Title, string Subtitle, params IReadOnlyList<Part> Parts)
{
    /// <summary>Colours the headline; null where nothing was judged.</summary>
    public bool? Passed { get; init; }

    public void Save(OutputFile file)
    {
        var head = new Html().Add(
            $"""
            <!DOCTYPE html>
            <html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
            <link rel="icon" href="data:,"><title>{Title} - emghil</title>
            """
        );
        var body = new Html().Add(
            $"""
            <header class="{Passed switch
            {
                true => "passed",
                false => "failed",
                null => "",
            }}"><p class="brand">emghil {SuiteResult.ThisToolVersion}</p>
            <h1>{Title}</h1><p>{Subtitle}</p></header>
            <main>{Parts}</main>
            """
        );
        using var style = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream("report.css")!);
        file.Text.Write($"{head}\n<style>\n{style.ReadToEnd()}</style></head><body>\n{body}\n</body></html>\n");
        file.Commit();
    }
}
