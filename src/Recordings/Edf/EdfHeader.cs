using System.Globalization;
using System.Text;
using EmgHil.Recordings.Timing;

namespace EmgHil.Recordings.Edf;

/// <summary>The header of an EDF (16-bit) or BDF (24-bit) file: 256 bytes of text in fixed fields, then 256 for each signal, field by field.</summary>
/// <param name="IsBdf">Whether codes have 24 bits.</param>
/// <param name="Start">The date and time of day, to the second.</param>
/// <param name="Records">How many records follow; -1 while a recorder does not yet know.</param>
/// <param name="RecordSeconds">The duration of each.</param>
/// <param name="Signals">What each record holds, signal after signal.</param>
internal sealed record EdfHeader(
    bool IsBdf,
    DateTime? Start,
    long Records,
    double RecordSeconds,
    IReadOnlyList<EdfSignal> Signals
)
{
    public const int RecordsOffset = 236;
    public const int NumberWidth = 8;
    public const int LabelWidth = 16;
    public const int TextWidth = 80;
    public const int LargestRecordBytes = 64 << 20;
    private const int BlockBytes = 256;

    /// <summary>Whether it is EDF+D or BDF+D, in which records need not follow each other in time.</summary>
    public bool IsDiscontinuous { get; init; }

    public int SampleBytes => IsBdf ? 3 : 2;

    public int Bytes => BlockBytes * (Signals.Count + 1);

    public long RecordBytes => OffsetOf(Signals.Count);

    public static bool Recognises(Stream file)
    {
        Span<byte> start = stackalloc byte[192];
        file.Position = 0;
        start = start[..file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
        return start is [0xFF, (byte)'B', (byte)'I', (byte)'O', ..]
            || (start.StartsWith("0       "u8) && !start.ContainsAny("\r\n"u8));
    }

    public static EdfHeader Read(Stream file, string path)
    {
        file.Position = 0;
        var fields = new Fields(file, BlockBytes, path);
        bool isBdf = fields.Text(8) != "0";
        fields.Text(TextWidth);
        bool hasDate = !fields.Text(TextWidth).StartsWith("Startdate X", StringComparison.Ordinal);
        DateTime? start = ParseStart(fields.Text(16));
        fields.Text(NumberWidth);
        bool isDiscontinuous = fields.Text(44) is [_, 'D', 'F', '+', 'D', ..];
        long records = fields.Whole("number of records", NumberWidth, -1, 99_999_999);
        double seconds = fields.Number("duration of a record");
        int count = fields.Whole("number of signals", 4, 1, ChannelChoice.MostChannels);

        fields = new Fields(file, BlockBytes * count, path);
        string[] labels = Each(() => fields.Text(LabelWidth)),
            transducers = Each(() => fields.Text(TextWidth)),
            dimensions = Each(() => fields.Text(NumberWidth));
        double[] lows = Each(() => fields.Number("physical minimum")),
            highs = Each(() => fields.Number("physical maximum"));
        int[] lowCodes = Each(() => fields.Whole("digital minimum", NumberWidth, -9_999_999, 99_999_999));
        int[] highCodes = Each(() => fields.Whole("digital maximum", NumberWidth, -9_999_999, 99_999_999));
        Each(() => fields.Text(TextWidth));
        int[] samples = Each(() => fields.Whole("number of samples in a record", NumberWidth, 1, 99_999_999));
        EdfSignal[] signals =
        [
            .. labels.Select(
                (label, i) =>
                    new EdfSignal(
                        label,
                        transducers[i],
                        dimensions[i],
                        lows[i],
                        highs[i],
                        lowCodes[i],
                        highCodes[i],
                        samples[i]
                    )
            ),
        ];
        var header = new EdfHeader(isBdf, hasDate ? start : null, records, seconds, signals)
        {
            IsDiscontinuous = isDiscontinuous,
        };
        return header.RecordBytes <= LargestRecordBytes
            ? header
            : throw Problem.In(
                path,
                $"the header gives records of {header.RecordBytes >> 20} MiB, and the limit is {LargestRecordBytes >> 20} MiB. Export it with shorter records."
            );

        T[] Each<T>(Func<T> read) => [.. Enumerable.Range(0, count).Select(_ => read())];
    }

    public static double RateOf(int samples, double seconds) => RateFit.RoundToDigits(samples / seconds, 9);

    /// <summary>In plain digits, since not every reader takes an exponent.</summary>
    public static string Format(double number) => number.ToString("0.#########", CultureInfo.InvariantCulture);

    public long OffsetOf(int signal) => Signals.Take(signal).Sum(before => (long)before.SamplesPerRecord) * SampleBytes;

    /// <summary>As EDF+C or BDF+C, with the patient unknown.</summary>
    public byte[] ToBytes()
    {
        DateTime? start = Start?.Year is >= 1985 and <= 2084 ? Start : null;
        var text = new StringBuilder();
        Put(IsBdf ? "\u00FFBIOSEMI" : "0", 8);
        Put("X X X X", TextWidth);
        Put(
            $"Startdate {start?.ToString("dd-MMM-yyyy", CultureInfo.InvariantCulture).ToUpperInvariant() ?? "X"} X X emghil",
            TextWidth
        );
        Put((start ?? new DateTime(1985, 1, 1)).ToString("dd.MM.yyHH.mm.ss", CultureInfo.InvariantCulture), 16);
        Put(Format(Bytes), NumberWidth);
        Put(IsBdf ? "BDF+C" : "EDF+C", 44);
        Put(Format(Records), NumberWidth);
        Put(Format(RecordSeconds), NumberWidth);
        Put(Format(Signals.Count), 4);
        PutEach(signal => signal.Label, LabelWidth);
        PutEach(signal => signal.Transducer, TextWidth);
        PutEach(signal => signal.Dimension, NumberWidth);
        PutEach(signal => Format(signal.PhysicalMin), NumberWidth);
        PutEach(signal => Format(signal.PhysicalMax), NumberWidth);
        PutEach(signal => Format(signal.DigitalMin), NumberWidth);
        PutEach(signal => Format(signal.DigitalMax), NumberWidth);
        PutEach(_ => "", TextWidth);
        PutEach(signal => Format(signal.SamplesPerRecord), NumberWidth);
        PutEach(_ => "", 32);
        return Encoding.Latin1.GetBytes(text.ToString());

        void Put(string field, int width) => text.Append(field).Append(' ', width - field.Length);

        void PutEach(Func<EdfSignal, string> field, int width) =>
            Signals.Select(field).ToList().ForEach(value => Put(value, width));
    }

    // Two-digit years run from 1985 to 2084.
    private static DateTime? ParseStart(string text) =>
        DateTime.TryParseExact(
            text.Replace(':', '.'),
            "dd.MM.yyHH.mm.ss",
            CultureInfo.InvariantCulture,
            DateTimeStyles.None,
            out DateTime start
        )
            ? start.AddYears(start.Year < 1985 ? 100 : 0)
            : null;

    private sealed class Fields
    {
        private readonly string _path;
        private readonly long _origin;
        private readonly byte[] _bytes;
        private int _at;

        public Fields(Stream file, int length, string path)
        {
            _path = path;
            _origin = file.Position;
            _bytes = new byte[length];
            if (file.ReadAtLeast(_bytes, length, throwOnEndOfStream: false) < length)
            {
                throw Problem.In(
                    path,
                    $"the file ends at byte {file.Length}, inside its EDF header. Copy or export it again."
                );
            }
        }

        public string Text(int width)
        {
            _at += width;
            return Problem.Printable(TextFile.Decode(_bytes.AsSpan(_at - width, width))).Trim();
        }

        public double Number(string what, int width = NumberWidth) =>
            Text(width) is var text
            && double.TryParse(
                text.Replace(',', '.'),
                NumberStyles.Float,
                CultureInfo.InvariantCulture,
                out double number
            )
            && Math.Abs(number) < 1e100
                ? number
                : throw Problem.In(
                    _path,
                    $"the {what}, at byte {_origin + _at - width} of the header, is {Problem.Quote(text)} and not a number. Export the file again."
                );

        public int Whole(string what, int width, int lowest, int highest) =>
            Number(what, width) is var number && double.IsInteger(number) && number >= lowest && number <= highest
                ? (int)number
                : throw Problem.In(
                    _path,
                    $"the {what}, at byte {_origin + _at - width} of the header, is {number} and not a whole number from {lowest} to {highest}. Export the file again."
                );
    }
}
