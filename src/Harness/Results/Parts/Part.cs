using System.Text.Json.Serialization;

namespace EmgHil.Harness.Results.Parts;

/// <summary>A piece of a report. The kinds listed here are plain data, which a shard can store for <c>emghil merge</c>.</summary>
[JsonDerivedType(typeof(Table), "table")]
[JsonDerivedType(typeof(Paragraph), "paragraph")]
[JsonDerivedType(typeof(Plot), "plot")]
[JsonDerivedType(typeof(Timeline), "timeline")]
[JsonDerivedType(typeof(ConfusionGrid), "confusion")]
internal abstract record Part
{
    public abstract void Write(Html html);
}

/// <summary>A part that has been written already, so that its size is known.</summary>
internal sealed record Rendered : Part
{
    public Rendered(Part part) => Markup = Html.Of(part);

    public string Markup { get; }

    public override void Write(Html html) => html.Add($"{this}");
}
