namespace EmgHil.Harness.Results.Parts;

/// <summary>A titled table: names on the left, figures aligned on the right.</summary>
internal sealed record Table(string Title, IReadOnlyList<string> Header, IReadOnlyList<IReadOnlyList<string>> Rows)
    : Part
{
    private const int MostColumnsBesideAnother = 5;

    /// <summary>The cells hold words, and so are aligned on the left.</summary>
    public bool IsProse { get; init; }

    /// <summary>Only the title shows until it is clicked.</summary>
    public bool IsFolded { get; init; }

    /// <summary>The row, from 0, that shows what went wrong.</summary>
    public int? MarkedRow { get; init; }

    public static Table Of(TextTable table) => new(table.Title, table.Header, table.Rows);

    public override void Write(Html html)
    {
        string width = IsProse || Header.Count > MostColumnsBesideAnother ? "wide" : "";
        _ = IsFolded
            ? html.Add($"<details class=\"wide\"><summary>{Title}</summary>")
            : html.Add($"<figure class=\"{width}\"><figcaption>{Title}</figcaption>");
        html.Add($"<div class=\"scroll\"><table class=\"{(IsProse ? "words" : "figures")}\"><tr>");
        foreach (string name in Header)
        {
            html.Add($"<th>{name}</th>");
        }

        for (int row = 0; row < Rows.Count; row++)
        {
            _ = row == MarkedRow ? html.Add($"</tr>\n<tr class=\"marked\">") : html.Add($"</tr>\n<tr>");
            foreach (string cell in Rows[row])
            {
                html.Add($"<td>{cell}</td>");
            }
        }

        html.Add($"</tr></table></div>");
        _ = IsFolded ? html.Add($"</details>\n") : html.Add($"</figure>\n");
    }
}
