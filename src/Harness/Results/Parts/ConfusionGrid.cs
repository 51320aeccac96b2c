using EmgHil.Pipeline.Evaluation;

namespace EmgHil.Harness.Results.Parts;

/// <summary>A confusion matrix, shaded by the share of each true class's windows.</summary>
/// <param name="Title">What was classified.</param>
/// <param name="Labels">The classes.</param>
/// <param name="Counts">By true class, then chosen class.</param>
internal sealed record ConfusionGrid(string Title, IReadOnlyList<string> Labels, long[][] Counts) : Part
{
    private const int MostClassesNamedOnTop = 4,
        MostClassesBesideAnother = 7;

    public static ConfusionGrid Of(string title, IReadOnlyList<string> labels, ConfusionMatrix confusion) =>
        new(
            title,
            labels,
            [.. labels.Select((_, truth) => labels.Select((_, chosen) => confusion[truth, chosen]).ToArray())]
        );

    public override void Write(Html html)
    {
        bool numbered = Labels.Count > MostClassesNamedOnTop;
        html.Add(
            $"<figure class=\"{(Labels.Count > MostClassesBesideAnother ? "wide" : "")}\"><figcaption>{Title}, % of each true class's windows</figcaption>"
        );
        html.Add(
            $"<div class=\"scroll\"><table class=\"confusion\"><tr><th rowspan=\"2\">true class</th><th colspan=\"{Labels.Count}\">class chosen</th><th rowspan=\"2\">windows</th></tr><tr>"
        );
        for (int chosen = 0; chosen < Labels.Count; chosen++)
        {
            html.Add($"<th style=\"width:{70 / Labels.Count}%\">{(numbered ? $"{chosen + 1}" : Labels[chosen])}</th>");
        }

        for (int truth = 0; truth < Math.Min(Labels.Count, Counts.Length); truth++)
        {
            long windows = Counts[truth].Sum();
            html.Add($"</tr>\n<tr><th scope=\"row\">{(numbered ? $"{truth + 1} " : "")}{Labels[truth]}</th>");
            for (int chosen = 0; chosen < Counts[truth].Length; chosen++)
            {
                double share = (double)Counts[truth][chosen] / windows;
                html.Add(
                    $"<td class=\"{(chosen == truth ? "right" : "wrong")}\" style=\"--share:{(share > 0 ? 8 + (52 * share) : 0)}%\">{TextTable.Percent(share)}</td>"
                );
            }

            html.Add($"<td>{windows}</td>");
        }

        html.Add($"</tr></table></div></figure>\n");
    }
}
