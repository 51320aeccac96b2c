using EmgHil.Harness.Results.Parts;

namespace EmgHil.Harness.Reports;

/// <summary>Why one run failed, and how to repeat it.</summary>
/// <param name="Card">The run.</param>
/// <param name="HasCard">Whether the report has room for that card, to link to.</param>
internal sealed record FailureCard(RunCard Card, bool HasCard) : Part
{
    public override void Write(Html html)
    {
        html.Add($"<article class=\"card failure-card\"><h3>");
        _ = HasCard ? html.Add($"<a href=\"#{Card.Anchor}\">{Card.Run.Title()}</a>") : html.Add($"{Card.Run.Title()}");
        html.Add($"</h3> <span class=\"aside\">{Card.Origin}</span><div class=\"scroll\"><table><tr>");
        foreach (string name in Finding.Header)
        {
            html.Add($"<th>{name}</th>");
        }

        foreach ((string check, string value, string limit, string time, string cause) in Finding.FailuresOf(Card.Run))
        {
            html.Add(
                $"</tr>\n<tr><td><code>{check}</code></td><td class=\"value\">{value}</td><td data-name=\"limit\">{limit}</td><td data-name=\"time\">{time}</td><td class=\"cause\">"
            );
            foreach (string line in cause.Split('\n'))
            {
                html.Add($"<p>{line}</p>");
            }

            html.Add($"</td>");
        }

        html.Add(
            $"</tr></table></div><p class=\"reproduce\"><span class=\"aside\">reproduce</span><code>{Card.Run.Reproduce}</code></p></article>\n"
        );
    }
}
