using System.IO.Compression;
using System.Text.RegularExpressions;
using EmgHil.Harness.Input;

namespace EmgHil.Harness.Procedures.Diagnosis.Traces;

/// <summary>A sigrok session (.sr): a zip of a metadata file, and the samples in numbered parts.</summary>
internal sealed class SigrokSession : ITrace
{
    private const int MostMetadataBytes = 1 << 16;
    private const long MostBytes = 1L << 36;

    private readonly string _path;
    private readonly ZipArchive _zip;
    private readonly ZipArchiveEntry[] _parts;
    private readonly int _sampleBytes;
    private readonly ulong _namedChannels;
    private readonly double _totalBytes;
    private long _bytesRead;

    public SigrokSession(FileStream file, string path)
    {
        _path = path;
        _zip = Explained(() => new ZipArchive(file, ZipArchiveMode.Read));
        Dictionary<string, string> keys = Explained(ReadMetadata);
        SamplePeriodPs = TraceText.PeriodIn(keys.GetValueOrDefault("samplerate", "").Replace("Hz", "").TrimEnd() + "Hz")
            ?? throw Error("this session gives no sample rate. Save it again from PulseView or sigrok-cli.");
        _sampleBytes =
            int.TryParse(keys.GetValueOrDefault("unitsize", "1"), out int size) && size is >= 1 and <= 8
                ? size
                : throw Error(
                    $"this session has more than the limit of {ITrace.MostChannels} channels. Save only the chip's pins."
                );
        string?[] names =
        [
            .. Enumerable.Range(1, 8 * _sampleBytes).Select(probe => keys.GetValueOrDefault($"probe{probe}")),
        ];
        ChannelNames = [.. names.Select(name => name ?? "")];
        _namedChannels = names
            .Index()
            .Aggregate(0UL, (mask, name) => name.Item is null ? mask : mask | (1UL << name.Index));
        var partName = new Regex($"^{Regex.Escape(keys.GetValueOrDefault("capturefile", "logic-1"))}(-[0-9]+)?$");
        _parts = Explained(() =>
            _zip
                .Entries.Where(entry => partName.IsMatch(entry.FullName))
                .OrderBy(entry => entry.FullName.Length)
                .ThenBy(entry => entry.FullName, StringComparer.Ordinal)
                .ToArray()
        );
        _totalBytes = _parts.Sum(part => (double)part.Length);
        if (_totalBytes is < 1 or > MostBytes || _totalBytes / _sampleBytes * SamplePeriodPs > 90 * 86_400e12)
        {
            throw Error(
                $"this session must hold logic samples, at most {MostBytes >> 30} GiB and 90 days of them. Save a stretch of the digital channels."
            );
        }
    }

    public string Format => "sigrok session";

    public IReadOnlyList<string> ChannelNames { get; }

    public double? SamplePeriodPs { get; }

    public double TimeUnitPs => 1;

    public double ShareRead => _bytesRead / _totalBytes;

    public IEnumerable<LevelChange> Changes()
    {
        byte[] buffer = new byte[_sampleBytes << 16];
        long sample = 0;
        ulong? levels = null;
        foreach (ZipArchiveEntry part in _parts)
        {
            using Stream bytes = Explained(part.Open);
            while (
                Explained(() => bytes.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false)) is var length
                && length >= _sampleBytes
            )
            {
                _bytesRead += length;
                int count = length / _sampleBytes;
                for (int at = 0; at < count; at = NextChange(buffer, at, count))
                {
                    ulong next = LevelsAt(buffer, at);
                    if (next != levels)
                    {
                        levels = next;
                        yield return new LevelChange(TimeOf(sample + at), next);
                    }
                }

                sample += count;
            }
        }

        yield return new LevelChange(TimeOf(sample), levels ?? 0);
    }

    public void Dispose() => _zip.Dispose();

    private long TimeOf(long sample) => (long)Math.Round(sample * SamplePeriodPs!.Value);

    // The buffer agrees with itself, one sample on, for as long as nothing changes.
    private int NextChange(byte[] buffer, int at, int count)
    {
        ReadOnlySpan<byte> rest = buffer.AsSpan((at * _sampleBytes)..(count * _sampleBytes));
        return at + 1 + (rest.CommonPrefixLength(rest[_sampleBytes..]) / _sampleBytes);
    }

    private ulong LevelsAt(byte[] buffer, int at)
    {
        ulong levels = 0;
        for (int i = 0; i < _sampleBytes; i++)
        {
            levels |= (ulong)buffer[(at * _sampleBytes) + i] << (8 * i);
        }

        return levels & _namedChannels;
    }

    private Dictionary<string, string> ReadMetadata()
    {
        if (_zip.GetEntry("metadata") is not { Length: <= MostMetadataBytes } entry)
        {
            throw Error(
                "this zip is not a sigrok session. From Saleae Logic, export the raw data or the SPI table as CSV."
            );
        }

        using var reader = new StreamReader(entry.Open());
        Dictionary<string, string> keys = [];
        foreach (string line in reader.ReadToEnd().Split('\n'))
        {
            if (line.Split('=', 2, StringSplitOptions.TrimEntries) is [string key, string value])
            {
                keys.TryAdd(key, value);
            }
        }

        return keys;
    }

    private T Explained<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is InvalidDataException or NotSupportedException or EndOfStreamException)
        {
            throw Error($"this zip is damaged ({error.Message.TrimEnd('.')}). Save the session again.");
        }
    }

    private InputException Error(string message) => new(new Place(_path), message);
}
