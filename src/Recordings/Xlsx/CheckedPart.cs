using System.IO.Compression;
using System.IO.Hashing;

namespace EmgHil.Recordings.Xlsx;

/// <summary>Unpacks a part of a workbook and tests its checksum, which ZipArchive does not: a damaged byte could change a digit unseen.</summary>
internal sealed class CheckedPart(ZipArchiveEntry part) : ForwardStream
{
    private readonly Stream _bytes = part.Open();
    private readonly Crc32 _checksum = new();

    public override int Read(byte[] buffer, int offset, int count)
    {
        int read = _bytes.Read(buffer, offset, count);
        _checksum.Append(buffer.AsSpan(offset, read));
        return read == 0 && count > 0 && _checksum.GetCurrentHashAsUInt32() != part.Crc32
            ? throw new InvalidDataException("its checksum is wrong")
            : read;
    }

    protected override void Dispose(bool disposing)
    {
        _bytes.Dispose();
        base.Dispose(disposing);
    }
}
