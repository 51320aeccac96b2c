using System.Text;
using EmgHil.Recordings.Xlsx;

namespace EmgHil.Recordings.Text;

/// <summary>A text file or a workbook, as lines of text that can be read more than once.</summary>
internal sealed class TableFile : IDisposable
{
    private const int SniffedBytes = 16 << 10;
    private readonly Stream _file;
    private readonly Workbook? _workbook;
    private readonly Encoding? _codePage;
    private Stream? _text;

    /// <summary>Takes over <paramref name="file"/>.</summary>
    public TableFile(Stream file, string path, ReadOptions options)
    {
        _file = file;
        Path = path;
        _workbook = Workbook.Recognises(file, path) ? new Workbook(file, path, options) : null;
        _codePage = _workbook is null ? FindCodePage(options) : null;
    }

    public string Path { get; }

    /// <summary>If so, a line is a row of the sheet, with tabs between its cells.</summary>
    public bool IsWorkbook => _workbook is not null;

    public double ShareRead => (double)_file.Position / Math.Max(_file.Length, 1);

    /// <summary>Starts again from the top. An earlier reader may no longer be used.</summary>
    public LineReader Lines()
    {
        CloseText();
        _text = _workbook?.OpenSheet() ?? TextFile.AsUtf8(_file, Path);
        if (_codePage is { CodePage: not CodePages.Western })
        {
            _text = Encoding.CreateTranscodingStream(_file, _codePage, Encoding.UTF8, leaveOpen: true);
        }

        return new LineReader(_text, Path);
    }

    /// <summary>Says which code page was guessed, if that decided any of the names.</summary>
    public void WarnOfCodePage(IEnumerable<string> names, ReadOptions options)
    {
        string[] guessed = [.. names.Where(name => !Ascii.IsValid(name))];
        if (_codePage is not null && guessed.Length > 0 && options is { Encoding: null, IsFirstOfItsKind: true })
        {
            options.Tell(
                Path,
                $"the text is not Unicode; read as {_codePage.WebName}, it names {Problem.List(guessed)}. If that is garbled, give {options.Spell("encoding", "windows-1250")} or the like."
            );
        }
    }

    public void Dispose()
    {
        CloseText();
        _workbook?.Dispose();
        _file.Dispose();
    }

    private Encoding? FindCodePage(ReadOptions options)
    {
        Stream text = TextFile.AsUtf8(_file, Path);
        if (text != _file || _file.Position > 0)
        {
            // A byte-order mark has settled it.
            _text = text;
            return null;
        }

        if (options.Encoding is { } name)
        {
            return CodePages.Named(name)
                ?? throw Problem.In(
                    Path,
                    $"{Problem.Quote(name)} is no code page. Give {options.Spell("encoding", "windows-1251")}, or one like shift_jis, gbk or cp866."
                );
        }

        Span<byte> start = stackalloc byte[SniffedBytes];
        start = start[.._file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
        return CodePages.Guess(start[..(start.LastIndexOfAny("\r\n"u8) + 1)]) is { } guess ? CodePages.Of(guess) : null;
    }

    private void CloseText()
    {
        if (_text != _file)
        {
            _text?.Dispose();
        }
    }
}
