using System.Text;
using EmgHil.BoardLink.Described;

namespace EmgHil.Harness.Procedures.Survey;

/// <summary>Works out a wire format by matching the bytes that firmware sent against the codes that it read from the chip.</summary>
internal static class FormatFinder
{
    /// <summary>Of the encodings that explain the stream, the one that explains the most of it; null if none does.</summary>
    public static FoundFormat? Find(FirmwareSurvey survey)
    {
        if (!survey.Sends)
        {
            return null;
        }

        ReadOnlySpan<byte> stream = survey.Sent.Bytes[survey.StreamStart..];
        int unprintable = stream.ToArray().Count(value => value is < 9 or (> 13 and < 27) or > 126);
        FoundFormat?[] found = unprintable < stream.Length / 8 && stream.Contains((byte)'\n') ? InLines(survey) : [];
        if (unprintable > stream.Length / 100 && found.All(format => format is null))
        {
            found =
            [
                new BinaryFormatFinder(survey, survey.Sent, survey.StreamStart).Find(),
                InStuffedPackets(survey, WireEncoding.Cobs),
                InStuffedPackets(survey, WireEncoding.Slip),
            ];
        }

        FoundFormat[] formats = [.. found.OfType<FoundFormat>()];
        long most = formats.Select(Explained).DefaultIfEmpty().Max();
        return formats.FirstOrDefault(format => Explained(format) >= 0.9 * most);

        static long Explained(FoundFormat format) => (long)format.Frames * format.Channels.Count;
    }

    /// <summary>The shortest end of a banner that does not come earlier in it, and is long enough to be recognised.</summary>
    public static string EndOfBanner(string banner)
    {
        int length = Math.Min(banner.Length, 8);
        while (banner.IndexOf(banner[^length..], StringComparison.Ordinal) < banner.Length - length)
        {
            length++;
        }

        return banner[^length..];
    }

    private static FoundFormat?[] InLines(FirmwareSurvey survey)
    {
        List<SentLine> lines = [];
        ReadOnlySpan<byte> bytes = survey.Sent.Bytes;
        int place = bytes[..survey.StreamStart].LastIndexOf((byte)'\n') + 1;
        for (int length; (length = TextColumns.LengthOfLine(bytes[place..])) > 0; place += length)
        {
            string text = Encoding.Latin1.GetString(bytes.Slice(place, length)).Trim('\r', '\n');
            if (text.Length > 0)
            {
                lines.Add(new SentLine(text, place, survey.Sent.TimesPs[place + length - 1]));
            }
        }

        return [new TextFormatFinder(survey, lines).Find(), InHexLines(survey, lines), InBase64Lines(survey, lines)];
    }

    private static FoundFormat? InHexLines(FirmwareSurvey survey, List<SentLine> lines)
    {
        SentLine[] alike = Commonest(lines, line => line.Text.Length);
        string first = alike.FirstOrDefault()?.Text ?? "";
        bool[] isShared = [.. first.Select((letter, at) => alike.All(line => line.Text[at] == letter))];
        int[] places = [.. Enumerable.Range(0, first.Length)];
        int from = places.TakeWhile(at => isShared[at]).LastOrDefault(IsForeign, -1) + 1;
        int to = places.Skip(from).Reverse().TakeWhile(at => isShared[at]).LastOrDefault(IsForeign, first.Length);
        FoundFormat? found = InPackets(
            survey,
            WireEncoding.Hex,
            alike
                .Select(line => (Digits: line.Text[from..to].Replace(" ", ""), line.SentPs))
                .Where(line => line.Digits.Length % 2 == 0 && line.Digits.All(char.IsAsciiHexDigit))
                .Select(line => (Convert.FromHexString(line.Digits), line.SentPs))
        );
        return found is null
            ? null
            : found with
            {
                Format = found.Format with { Prefix = first[..from], Suffix = first[to..] },
            };

        bool IsForeign(int at) => !char.IsAsciiHexDigit(first[at]) && first[at] != ' ';
    }

    private static FoundFormat? InBase64Lines(FirmwareSurvey survey, List<SentLine> lines) =>
        InPackets(
            survey,
            WireEncoding.Base64,
            lines
                .Where(line => System.Buffers.Text.Base64.IsValid(line.Text))
                .Select(line => (Convert.FromBase64String(line.Text), line.SentPs))
        );

    private static FoundFormat? InStuffedPackets(FirmwareSurvey survey, WireEncoding encoding)
    {
        List<(byte[] Bytes, long SentPs)> packets = [];
        byte[] record = new byte[RecordLayout.LongestRecord];
        ReadOnlySpan<byte> bytes = survey.Sent.Bytes[survey.StreamStart..];
        foreach (Range range in bytes.Split(ByteStuffing.DelimiterOf(encoding)))
        {
            int count =
                encoding == WireEncoding.Cobs
                    ? ByteStuffing.DecodeCobs(bytes[range], record)
                    : ByteStuffing.DecodeSlip(bytes[range], record);
            if (count > 0)
            {
                packets.Add((record[..count], survey.Sent.TimesPs[survey.StreamStart + range.End.Value - 1]));
            }
        }

        return InPackets(survey, encoding, packets);
    }

    private static FoundFormat? InPackets(
        FirmwareSurvey survey,
        WireEncoding encoding,
        IEnumerable<(byte[] Bytes, long SentPs)> packets
    )
    {
        (byte[] Bytes, long SentPs)[] alike = Commonest(packets, packet => packet.Bytes.Length);
        if (alike.Length <= ColumnMatcher.FewestRows || alike[0].Bytes.Length < 2)
        {
            return null;
        }

        var records = new SentBytes();
        Array.ForEach(alike, packet => records.Send(packet.Bytes, packet.SentPs));
        FoundFormat? found = new BinaryFormatFinder(survey, records, 0).Find(alike[0].Bytes.Length);
        return found is null ? null : found with { Format = found.Format with { Encoding = encoding } };
    }

    private static T[] Commonest<T>(IEnumerable<T> items, Func<T, int> lengthOf) =>
        items.GroupBy(lengthOf).MaxBy(group => group.Count())?.ToArray() ?? [];
}
