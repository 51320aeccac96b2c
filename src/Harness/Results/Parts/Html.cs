using System.Net;
using System.Runtime.CompilerServices;
using System.Text;

namespace EmgHil.Harness.Results.Parts;

/// <summary>Builds HTML and SVG. Only the literal parts of an interpolated string are markup: any text put into one is escaped.</summary>
internal sealed class Html
{
    private readonly StringBuilder _text = new();

    public static string Of(Part part)
    {
        var html = new Html();
        part.Write(html);
        return html.ToString();
    }

    /// <summary>The work is done by <see cref="Markup"/>, as the string is put together.</summary>
    public Html Add([InterpolatedStringHandlerArgument("")] Markup markup) => this;

    public override string ToString() => _text.ToString();

    [InterpolatedStringHandler]
    public readonly ref struct Markup
    {
        private readonly Html _html;

        public Markup(int literalLength, int formattedCount, Html html) => _html = html;

        public void AppendLiteral(string markup) => _html._text.Append(markup);

        public void AppendFormatted(string? text) => _html._text.Append(WebUtility.HtmlEncode(text));

        public void AppendFormatted(long number) => _html._text.Append(number);

        /// <summary>A coordinate, for which a tenth of a pixel is enough.</summary>
        public void AppendFormatted(double pixels) => _html._text.Append(Math.Round(pixels, 1));

        public void AppendFormatted(IEnumerable<Part> parts)
        {
            foreach (Part part in parts)
            {
                part.Write(_html);
            }
        }

        public void AppendFormatted(Rendered part) => _html._text.Append(part.Markup);
    }
}
