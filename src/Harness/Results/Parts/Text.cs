namespace EmgHil.Harness.Results.Parts;

/// <summary>A heading, and a card on which small parts stand side by side.</summary>
internal sealed record Chapter(string Title, params IReadOnlyList<Part> Parts) : Part
{
    public override void Write(Html html) =>
        html.Add($"<section><h2>{Title}</h2><div class=\"card parts\">{Parts}</div></section>\n");
}

internal sealed record Paragraph(string Text) : Part
{
    public override void Write(Html html) => html.Add($"<p class=\"wide prose\">{Text}</p>\n");
}

/// <summary>A few figures in large type, each under its name.</summary>
internal sealed record Facts(params IReadOnlyList<(string Name, string Value)> Items) : Part
{
    public override void Write(Html html)
    {
        html.Add($"<dl class=\"facts wide\">");
        foreach ((string name, string value) in Items)
        {
            html.Add($"<div><dt>{name}</dt><dd>{value}</dd></div>");
        }

        html.Add($"</dl>\n");
    }
}
