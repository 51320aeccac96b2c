using EmgHil.Recordings.Xlsx;

namespace EmgHil.Recordings.Text;

/// <summary>A text file or a workbook, as lines of text that can be read more than once.</summary>
internal sealed class TableFile : IDisposable
{
    private readonly Stream _file;
    private readonly Workbook? _workbook;
    private Stream? _text;

    /// <summary>Takes over <paramref name="file"/>.</summary>
    public TableFile(Stream file, string path, Action<string>? warn)
    {
        _file = file;
        Path = path;
        _workbook = Workbook.Recognises(file, path) ? new Workbook(file, path, warn) : null;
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
        return new LineReader(_text, Path);
    }

    public void Dispose()
    {
        CloseText();
        _workbook?.Dispose();
        _file.Dispose();
    }

    private void CloseText()
    {
        if (_text != _file)
        {
            _text?.Dispose();
        }
    }
}
