using System.IO.Compression;
using System.Xml;

namespace EmgHil.Recordings.Xlsx;

/// <summary>Finds the sheet that holds an xlsx file's data, and the text that its cells refer to.</summary>
internal sealed class Workbook : IDisposable
{
    private const int MostSharedCharacters = 32 << 20;
    private const int MostCompression = 200;
    private readonly string _path;
    private readonly ZipArchive _zip;
    private readonly ZipArchiveEntry _sheet;
    private readonly List<string> _sharedStrings = [];

    public Workbook(Stream file, string path, ReadOptions options)
    {
        _path = path;
        List<(string Name, ZipArchiveEntry Part)> sheets;
        try
        {
            _zip = new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true);
            List<string?[]> links = Elements("xl/_rels/workbook.xml.rels", "Relationship", "Id", "Target", "Type");
            sheets =
            [
                .. Elements("xl/workbook.xml", "sheet", "name", "id", "state")
                    .Where(sheet => sheet[2] is null or "visible" || sheet[0] == options.Sheet)
                    .Select(sheet => (sheet[0] ?? "", Part(links.Find(link => link[0] == sheet[1])?[1]))),
            ];
            _sheet =
                sheets.Count > 0
                    ? sheets.MaxBy(sheet => sheet.Part.Length).Part
                    : throw new InvalidDataException("it has no visible sheet");
            if (
                links.Find(link => link[2]?.EndsWith("/sharedStrings", StringComparison.Ordinal) == true) is { } strings
            )
            {
                ReadSharedStrings(Part(strings[1]));
            }
        }
        catch (Exception error) when (IsDamage(error))
        {
            throw Damaged(path, error);
        }

        if (options.Sheet is { } wanted)
        {
            _sheet = Choose(sheets, wanted);
        }
        else if (sheets.Count(sheet => sheet.Part.Length > 1500) > 1 && options.IsFirstOfItsKind)
        {
            string name = sheets.Find(sheet => sheet.Part == _sheet).Name;
            options.Tell(
                path,
                $"read {Problem.Quote(name)}, the largest of {sheets.Count} sheets. Choose among {Problem.List(sheets.Select(sheet => sheet.Name))} with {options.Spell("sheet", "NAME")}."
            );
        }
    }

    public static bool Recognises(Stream file, string path)
    {
        Span<byte> start = stackalloc byte[4];
        file.Position = 0;
        file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        return start is [0xD0, 0xCF, 0x11, 0xE0]
            ? throw Problem.In(
                path,
                $"this is an old .xls file, or a workbook with a password. Save it as .xlsx without one, or as CSV."
            )
            : start.SequenceEqual("PK\x03\x04"u8);
    }

    public static bool IsDamage(Exception error) =>
        error
            is InvalidDataException
                or XmlException
                or IOException
                or NotSupportedException
                or ArgumentException
                or OverflowException;

    public static InvalidDataException Damaged(string path, Exception error) =>
        Problem.In(
            path,
            $"this is not a workbook that can be read ({Problem.Printable(error.Message).TrimEnd('.')}). Unpack it if it is an archive, or save it again as .xlsx or CSV."
        );

    /// <summary>Joins the text in the element at the reader, whether plain or in formatted runs, and stops on its end.</summary>
    public static string ReadText(XmlReader xml)
    {
        string text = "",
            element = "";
        int depth = xml.Depth;
        bool isPronunciation = false;
        for (bool isEmpty = xml.IsEmptyElement; !isEmpty && Next(xml) && xml.Depth > depth; )
        {
            if (xml.NodeType is XmlNodeType.Element or XmlNodeType.EndElement)
            {
                element = xml.NodeType == XmlNodeType.Element && !xml.IsEmptyElement ? xml.LocalName : "";
                isPronunciation = xml.LocalName == "rPh" ? element == "rPh" : isPronunciation;
            }
            else if (element is "t" or "v" && !isPronunciation)
            {
                text =
                    text.Length + xml.Value.Length > short.MaxValue
                        ? throw new InvalidDataException("a cell has over 32767 characters")
                        : text + xml.Value;
            }
        }

        return text;
    }

    public static bool Next(XmlReader xml) =>
        xml.Depth > 64 ? throw new InvalidDataException("it is nested over 64 deep") : xml.Read();

    public Stream OpenSheet()
    {
        try
        {
            return new SheetText(Open(_sheet), _sharedStrings, _path);
        }
        catch (Exception error) when (IsDamage(error))
        {
            throw Damaged(_path, error);
        }
    }

    public void Dispose() => _zip.Dispose();

    private static XmlReader Open(ZipArchiveEntry part) =>
        part.Length > (part.CompressedLength * MostCompression) + (1 << 20)
            ? throw new InvalidDataException("a part of it unpacks to over 200 times its size")
            : XmlReader.Create(
                new CheckedPart(part),
                new XmlReaderSettings
                {
                    CloseInput = true,
                    IgnoreComments = true,
                    DtdProcessing = DtdProcessing.Prohibit,
                }
            );

    private ZipArchiveEntry Choose(List<(string Name, ZipArchiveEntry Part)> sheets, string wanted) =>
        sheets.Find(sheet => sheet.Name.Trim().Equals(wanted.Trim(), StringComparison.OrdinalIgnoreCase)).Part
        ?? (int.TryParse(wanted, out int number) ? sheets.ElementAtOrDefault(number - 1).Part : null)
        ?? throw Problem.In(
            _path,
            $"there is no sheet {Problem.Quote(wanted)}. Choose from {Problem.List(sheets.Select(sheet => sheet.Name))}."
        );

    private ZipArchiveEntry Part(string? target) =>
        Entry(target is ['/', .. string absolute] ? absolute : "xl/" + target);

    private ZipArchiveEntry Entry(string name) =>
        _zip.GetEntry(name) ?? throw new InvalidDataException($"it has no part {Problem.Quote(name)}");

    private List<string?[]> Elements(string part, string element, params string[] attributes)
    {
        using XmlReader xml = Open(Entry(part));
        var found = new List<string?[]>();
        while (Next(xml) && found.Count < 4096)
        {
            if (xml.NodeType == XmlNodeType.Element && xml.LocalName == element)
            {
                found.Add(new string?[attributes.Length]);
                while (xml.MoveToNextAttribute())
                {
                    if (Array.IndexOf(attributes, xml.LocalName) is >= 0 and int index)
                    {
                        found[^1][index] = xml.Value;
                    }
                }
            }
        }

        return found;
    }

    private void ReadSharedStrings(ZipArchiveEntry part)
    {
        using XmlReader xml = Open(part);
        for (long size = 0; Next(xml); )
        {
            if (xml is { NodeType: XmlNodeType.Element, LocalName: "si" })
            {
                _sharedStrings.Add(ReadText(xml));
                size += _sharedStrings[^1].Length + 16;
                if (size > MostSharedCharacters)
                {
                    throw new InvalidDataException(
                        "it holds over 32 million characters of text; store numbers as numbers"
                    );
                }
            }
        }
    }
}
