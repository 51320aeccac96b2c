using System.Globalization;

namespace EmgHil.Recordings.Binary;

/// <summary>WAV, as sound cards and Backyard Brains' recorder write it: whole or floating-point samples, of no known scale.</summary>
internal static class WavFile
{
    private const int Pcm = 1;
    private const int Float = 3;
    private const int Extensible = 0xFFFE;
    private const int MostChunks = 10_000;

    public static bool Recognises(ReadOnlySpan<byte> start) =>
        start.Length >= 12
        && start[8..].StartsWith("WAVE"u8)
        && (start.StartsWith("RIFF"u8) || start.StartsWith("RIFX"u8) || start.StartsWith("RF64"u8));

    public static SeriesSet Read(BinaryFile file, ReadOptions options)
    {
        bool isBig = file.Bytes(0, 4).SequenceEqual("RIFX"u8);
        (long header, _) = FindChunk(file, "fmt ", isBig);
        (long data, long dataBytes) = FindChunk(file, "data", isBig);
        long tag = file.Unsigned(header, 2, isBig);
        tag = tag == Extensible ? file.Unsigned(header + 24, 2, isBig) : tag;
        if (tag is not (Pcm or Float))
        {
            throw Problem.In(
                file.Path,
                $"this WAV file is compressed (format {tag}). Convert it to PCM, as with ffmpeg -c:a pcm_s16le."
            );
        }

        int channels = (int)file.Unsigned(header + 2, 2, isBig);
        int frameBytes = (int)file.Unsigned(header + 12, 2, isBig);
        int bytes = frameBytes / Math.Max(channels, 1);
        NumberKind whole = bytes == 1 ? NumberKind.Unsigned : NumberKind.Signed;
        var format = new NumberFormat(tag == Float ? NumberKind.Float : whole, bytes, isBig);
        if (!format.IsKnown || bytes * channels != frameBytes)
        {
            throw file.Damaged($"it gives {frameBytes} bytes to a frame of {channels} channels");
        }

        // A recorder that was stopped short, or wrote to a pipe, never fills the size in.
        long stored = (file.Length - data) / frameBytes;
        long count = dataBytes is 0 or uint.MaxValue or int.MaxValue
            ? stored
            : CutOff.Count(dataBytes / frameBytes, stored, file.Path, options);
        return new SeriesSet([.. Enumerable.Range(0, channels).Select(Channel)], file.Unsigned(header + 4, 4, isBig));

        Series Channel(int index)
        {
            var series = new Series(index, count, (first, values) =>
                file.Numbers(data + (first * frameBytes) + (index * bytes), frameBytes, format, values)
            )
            {
                Zero = bytes == 1 ? 128 : 0,
            };
            series.ReadHeading(string.Create(CultureInfo.InvariantCulture, $"ch{index + 1}"));
            return series;
        }
    }

    private static (long Start, long Bytes) FindChunk(BinaryFile file, string name, bool isBig)
    {
        long at = 12;
        for (int chunk = 0; chunk < MostChunks && at + 8 <= file.Length; chunk++)
        {
            long bytes = file.Unsigned(at + 4, 4, isBig);
            if (file.Text(at, 4) == name.Trim())
            {
                return (at + 8, bytes);
            }

            at += 8 + bytes + (bytes & 1);
        }

        throw file.Damaged($"it has no '{name.Trim()}' chunk");
    }
}
