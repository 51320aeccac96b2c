using System.Buffers;

namespace EmgHil.BoardLink.Described;

/// <summary>Steps through the columns of a text record, without their labels.</summary>
/// <param name="line">The record.</param>
/// <param name="isLenient">Also drops brackets and "label=", as Python, NumPy and JSON write them.</param>
internal ref struct TextColumns(ReadOnlySpan<byte> line, bool isLenient)
{
    private static readonly SearchValues<byte> Separators = SearchValues.Create(",; \t\r\n"u8);

    private ReadOnlySpan<byte> _rest = line;

    public ReadOnlySpan<byte> Current { get; private set; }

    /// <summary>
    /// The length of the first line with its line feed, or 0 if it is not whole yet. NumPy wraps a long array, so a line
    /// with an open bracket goes on into one that is indented.
    /// </summary>
    public static int LengthOfLine(ReadOnlySpan<byte> bytes)
    {
        int length = 0;
        do
        {
            int more = bytes[length..].IndexOf((byte)'\n') + 1;
            if (more == 0)
            {
                return 0;
            }

            length += more;
        } while (
            bytes[..length].LastIndexOf((byte)'[') > bytes[..length].LastIndexOf((byte)']')
            && (length == bytes.Length || bytes[length] == ' ')
        );

        return length;
    }

    public readonly TextColumns GetEnumerator() => this;

    public bool MoveNext()
    {
        while (!_rest.IsEmpty)
        {
            int end = _rest.IndexOfAny(Separators);
            ReadOnlySpan<byte> text = end < 0 ? _rest : _rest[..end];
            _rest = end < 0 ? default : _rest[(end + 1)..];

            // The Arduino plotter's columns are written label:value.
            text = text[(text.LastIndexOfAny(isLenient ? ":="u8 : ":"u8) + 1)..];
            Current = isLenient ? text.Trim("[](){}"u8) : text;
            if (!Current.IsEmpty)
            {
                return true;
            }
        }

        return false;
    }
}
