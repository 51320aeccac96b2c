using System.Globalization;
using EmgHil.Recordings.Timing;

namespace EmgHil.Recordings.Binary;

/// <summary>The analog channels and events of a C3D file from motion capture. Each video frame holds its markers, then several analog samples.</summary>
internal static class C3dFile
{
    private const int WordsOfPoint = 4;

    public static bool Recognises(ReadOnlySpan<byte> start) =>
        start is [>= 2 and < 32, 0x50, ..] && start.Length > C3dParameters.BlockBytes && TextFile.LooksBinary(start);

    public static SeriesSet Read(BinaryFile file, ReadOptions options)
    {
        var parameters = new C3dParameters(file);
        int channels = (ushort)(int)parameters.Numbers("ANALOG:USED").FirstOrDefault();
        long analogValues = HeaderWord(3);
        if (channels == 0 || analogValues == 0)
        {
            throw Problem.In(
                file.Path,
                $"this C3D file has markers only, and no analog channel. Export it again with the EMG."
            );
        }

        if (analogValues % channels != 0)
        {
            throw file.Damaged($"a frame of {analogValues} analog values does not divide among {channels} channels");
        }

        // A negative scale of the markers means that all values are floats.
        bool isUnsigned = parameters.Texts("ANALOG:FORMAT") is ["UNSIGNED", ..];
        NumberFormat whole = parameters.Word with { Kind = isUnsigned ? NumberKind.Unsigned : NumberKind.Signed };
        NumberFormat format = file.Number(12, parameters.Real) < 0 ? parameters.Real : whole;
        long perFrame = analogValues / channels;
        long frameBytes = ((HeaderWord(2) * WordsOfPoint) + analogValues) * format.Bytes;
        long data = (HeaderWord(9) - 1) * C3dParameters.BlockBytes;
        long analogStart = data + (HeaderWord(2) * WordsOfPoint * format.Bytes);
        long stored = (file.Length - data) / frameBytes;
        (long firstFrame, long frames) = Frames(parameters, HeaderWord(4), HeaderWord(5), stored);
        long count = CutOff.Count(frames * perFrame, stored * perFrame, file.Path, options);
        double frameRateHz = file.Number(20, parameters.Real);
        double rateHz = frameRateHz * perFrame;

        string[] names = parameters.Texts("ANALOG:LABELS");
        string[] units = parameters.Texts("ANALOG:UNITS");
        double[] scales = parameters.Numbers("ANALOG:SCALE");
        double[] offsets = parameters.Numbers("ANALOG:OFFSET");
        double commonScale = parameters.Numbers("ANALOG:GEN_SCALE").FirstOrDefault(1);
        HashSet<double> ofForcePlates = [.. parameters.Numbers("FORCE_PLATFORM:CHANNEL")];
        return new SeriesSet(
            [.. Enumerable.Range(0, channels).Select(Channel)],
            double.IsFinite(rateHz) ? RateFit.RoundToDigits(rateHz, 7) : 0
        )
        {
            Events = [.. Events(parameters, (firstFrame - 1) / frameRateHz)],
        };

        long HeaderWord(int number) => file.Unsigned(2 * (number - 1), 2, parameters.Word.IsBigEndian);

        Series Channel(int index)
        {
            double offset = offsets.ElementAtOrDefault(index);
            var series = new Series(index, count, (first, values) => ReadSamples(index, first, values))
            {
                Zero = isUnsigned ? (ushort)(int)offset : offset,
                Step = commonScale * (index < scales.Length ? scales[index] : 1),
            };
            series.ReadFields(
                names.ElementAtOrDefault(index) is { Length: > 0 } name
                    ? name
                    : string.Create(CultureInfo.InvariantCulture, $"ch{index + 1}"),
                units.ElementAtOrDefault(index) ?? ""
            );
            if (ofForcePlates.Contains(index + 1))
            {
                series.LeaveOut("of a force plate");
            }

            return series;
        }

        void ReadSamples(int channel, long first, Span<double> values)
        {
            // The whole range is fetched once, and the frames then come from memory.
            long from = data + (first / perFrame * frameBytes);
            file.Bytes(
                from,
                Math.Min(Math.Min(((values.Length / perFrame) + 2) * frameBytes, 1 << 22), file.Length - from)
            );
            for (int done = 0, part; done < values.Length; done += part)
            {
                (long frame, long within) = Math.DivRem(first + done, perFrame);
                part = (int)Math.Min(values.Length - done, perFrame - within);
                long start = analogStart + (frame * frameBytes) + (((within * channels) + channel) * format.Bytes);
                file.Numbers(start, channels * format.Bytes, format, values.Slice(done, part));
            }
        }
    }

    // The header counts frames in 16 bits. Makers keep longer counts in parameters of their own, or nowhere.
    private static (long First, long Count) Frames(C3dParameters parameters, long first, long last, long stored)
    {
        if (
            parameters.Numbers("TRIAL:ACTUAL_START_FIELD") is [double startLow, double startHigh]
            && parameters.Numbers("TRIAL:ACTUAL_END_FIELD") is [double endLow, double endHigh]
            && Joined(endLow, endHigh) > ushort.MaxValue
        )
        {
            first = Joined(startLow, startHigh);
            return (first, Math.Max(Joined(endLow, endHigh) - first + 1, 0));
        }

        if (last < ushort.MaxValue)
        {
            return (first, Math.Max(last - first + 1, 0));
        }

        double stated = parameters
            .Numbers("POINT:LONG_FRAMES")
            .Concat(parameters.Numbers("POINT:FRAMES"))
            .FirstOrDefault();
        return (first, stated is > ushort.MaxValue and < 1e10 ? (long)stated : Math.Max(stored, 0));

        static long Joined(double low, double high) => (ushort)(int)low + ((long)(ushort)(int)high << 16);
    }

    private static IEnumerable<RecordingEvent> Events(C3dParameters parameters, double firstSeconds)
    {
        string[] labels = parameters.Texts("EVENT:LABELS");
        string[] sides = parameters.Texts("EVENT:CONTEXTS");
        double[] times = parameters.Numbers("EVENT:TIMES");
        double used = parameters.Numbers("EVENT:USED").FirstOrDefault(labels.Length);
        for (int i = 0; i < Math.Min(used, Math.Min(labels.Length, times.Length / 2)); i++)
        {
            // Minutes, then seconds.
            double seconds = (60 * times[2 * i]) + times[(2 * i) + 1] - firstSeconds;
            if (Math.Abs(seconds) <= RecordingEvent.LatestSeconds)
            {
                yield return new RecordingEvent(
                    Math.Round(seconds, 6),
                    0,
                    $"{sides.ElementAtOrDefault(i)} {labels[i]}".Trim()
                );
            }
        }
    }
}
