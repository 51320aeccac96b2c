using System.IO.Compression;
using System.Security;
using System.Text;
using System.Xml;
using EmgHil.Recordings.Writing;

namespace EmgHil.Recordings.Xlsx;

/// <summary>Streams a recording into the one sheet of an xlsx file.</summary>
internal sealed class SheetSink : IFrameSink
{
    private const string Schemas = "http://schemas.openxmlformats.org";
    private const string Links = Schemas + "/officeDocument/2006/relationships";
    private const string Main = Schemas + "/spreadsheetml/2006/main";
    private const string Type = "application/vnd.openxmlformats-officedocument.spreadsheetml";
    private readonly RecordingPlan _plan;
    private readonly ZipArchive _zip;
    private readonly Stream _sheet;
    private readonly TextBuffer _text = new();
    private readonly EventsSink _events;
    private readonly byte[][] _cellStarts;
    private long _position;
    private int _rows = 1;

    public SheetSink(RecordingPlan plan, Destination destination)
    {
        _plan = plan;
        _events = new EventsSink(plan);
        _cellStarts =
        [
            .. Enumerable
                .Range(0, plan.Names.Count + 1)
                .Select(column => Encoding.ASCII.GetBytes($"<c r=\"{Letters(column)}")),
        ];
        _zip = new ZipArchive(destination.Stream, ZipArchiveMode.Create, leaveOpen: true);
        AddPart(
            "[Content_Types].xml",
            $"""
            <Types xmlns="{Schemas}/package/2006/content-types">
            <Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
            <Override PartName="/xl/workbook.xml" ContentType="{Type}.sheet.main+xml"/>
            <Override PartName="/xl/worksheets/sheet1.xml" ContentType="{Type}.worksheet+xml"/>
            </Types>
            """
        );
        AddPart("_rels/.rels", Link("officeDocument", "xl/workbook.xml"));
        AddPart("xl/_rels/workbook.xml.rels", Link("worksheet", "worksheets/sheet1.xml"));
        AddPart(
            "xl/workbook.xml",
            $"""<workbook xmlns="{Main}" xmlns:r="{Links}"><sheets><sheet name="recording" sheetId="1" r:id="rId1"/></sheets></workbook>"""
        );
        _sheet = OpenPart("xl/worksheets/sheet1.xml");

        // An inline string is never run as a formula.
        IEnumerable<string> headings = plan.Headings.Select(
            (heading, column) =>
                $"""<c r="{Letters(column)}1" t="inlineStr"><is><t xml:space="preserve">{Escape(heading)}</t></is></c>"""
        );
        _text.Append($"""<worksheet xmlns="{Main}"><sheetData><row r="1">{string.Concat(headings)}</row>""");
    }

    public void Write(ReadOnlySpan<double> frames)
    {
        for (int width = _plan.Names.Count; !frames.IsEmpty; frames = frames[width..])
        {
            if (++_rows > SheetText.MostRows)
            {
                throw Problem.In(
                    _plan.Path,
                    $"a sheet holds {SheetText.MostRows - 1} samples, and this recording is longer. Write .csv or .bdf instead."
                );
            }

            _text.Append("<row r=\""u8).Append(_rows, 0).Append("\">"u8);
            StartCell(0).Append(_position++ / _plan.RateHz, _plan.TimeDecimals).Append("</v></c>"u8);
            for (int channel = 0; channel < width; channel++)
            {
                StartCell(channel + 1).Append(frames[channel], _plan.Options.Decimals).Append("</v></c>"u8);
            }

            if (_text.Append("</row>"u8).IsFull)
            {
                _sheet.Write(_text.Take());
            }
        }
    }

    public void Skip(long frames) => _position += frames;

    public void Annotate(RecordingEvent happened) => _events.Add(happened);

    public void Finish()
    {
        _sheet.Write(_text.Append("</sheetData></worksheet>"u8).Take());
        _sheet.Dispose();
        _zip.Dispose();
        _events.Finish();
    }

    public void Dispose() => _events.Dispose();

    private static string Letters(int column) =>
        (column >= 26 ? Letters((column / 26) - 1) : "") + (char)('A' + (column % 26));

    private static string Escape(string text) =>
        SecurityElement.Escape(string.Concat(text.Where(c => XmlConvert.IsXmlChar(c) || char.IsSurrogate(c))));

    private static string Link(string type, string target) =>
        $"""<Relationships xmlns="{Schemas}/package/2006/relationships"><Relationship Id="rId1" Type="{Links}/{type}" Target="{target}"/></Relationships>""";

    private TextBuffer StartCell(int column) => _text.Append(_cellStarts[column]).Append(_rows, 0).Append("\"><v>"u8);

    private void AddPart(string name, string xml)
    {
        using Stream part = OpenPart(name);
        part.Write(Encoding.UTF8.GetBytes(xml));
    }

    private Stream OpenPart(string name)
    {
        // A fixed date makes the same recording the same bytes.
        ZipArchiveEntry entry = _zip.CreateEntry(name, CompressionLevel.Fastest);
        entry.LastWriteTime = new DateTimeOffset(2000, 1, 1, 0, 0, 0, TimeSpan.Zero);
        Stream part = entry.Open();
        part.Write("""<?xml version="1.0" encoding="UTF-8" standalone="yes"?>"""u8);
        return part;
    }
}
