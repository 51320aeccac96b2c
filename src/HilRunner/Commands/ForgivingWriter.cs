using System.Text;

namespace EmgHil.HilRunner.Commands;

/// <summary>Keeps a full or closed console stream from ending a run before its results are written.</summary>
internal sealed class ForgivingWriter(TextWriter console) : TextWriter
{
    public override Encoding Encoding => console.Encoding;

    /// <summary>Why text was lost, if any was.</summary>
    public string? Failure { get; private set; }

    public override void Write(char value) => Write(value.ToString());

    public override void Write(char[] buffer, int index, int count) => Write(new string(buffer, index, count));

    public override void Write(ReadOnlySpan<char> buffer) => Write(buffer.ToString());

    // In one piece, so that lines from several threads do not mix.
    public override void WriteLine(string? value) => Write(value + NewLine);

    public override void Write(string? value)
    {
        try
        {
            if (Failure is null)
            {
                console.Write(value);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            Failure = (error.InnerException ?? error).Message;
        }
    }
}
