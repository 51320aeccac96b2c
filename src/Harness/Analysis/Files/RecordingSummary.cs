using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using EmgHil.Recordings;

namespace EmgHil.Harness.Analysis.Files;

/// <summary>What `emghil info` reports. The rate, the count, the unit and the value are those of the first channel.</summary>
internal sealed record RecordingSummary(
    IReadOnlyList<string> Channels,
    double RateHz,
    long Samples,
    SignalUnit Unit,
    double First
)
{
    public long Gaps { get; private init; }

    public long MissingSamples { get; private init; }

    public int Events { get; private init; }

    /// <summary>The names of each reason's channels, with the reason.</summary>
    public IReadOnlyList<string> LeftOut { get; private init; } = [];

    /// <summary>Null unless a column or variable gives labels.</summary>
    public string? Labels { get; private init; }

    /// <summary>Reads the whole file, so that any damage in it is found.</summary>
    public static RecordingSummary Of(string path, ReadOptions options, IProgress<double> progress)
    {
        using var reader = RecordingReader.Open(path, options with { OnlyDescribes = true });
        ChannelChoice channels = reader.Source.Channels;
        if (channels.Read.Count < channels.Named.Count)
        {
            options.Warn?.Invoke($"{path}: {channels.MixedRates()}");
        }

        double[] block = new double[reader.ChannelNames.Count * 1024];
        long samples = 0,
            gaps = 0,
            missing = 0;
        double first = 0;
        for (int count; (count = reader.Read(block)) > 0; samples += count)
        {
            first = samples == 0 ? block[0] : first;
            gaps += Math.Sign(reader.MissingBefore);
            missing += reader.MissingBefore;
            progress.Report(reader.ShareRead);
        }

        return new RecordingSummary(
            [.. channels.Named.Select(channel => channel.Name)],
            reader.RateHz,
            samples,
            reader.FileUnit,
            first
        )
        {
            Gaps = gaps,
            MissingSamples = missing,
            Events = reader.ReadEvents().Count,
            LeftOut =
            [
                .. channels
                    .LeftOut.GroupBy(channel => channel.WhyLeftOut)
                    .Select(group => $"{string.Join(", ", group.Select(channel => channel.Name))} ({group.Key})"),
            ],
            Labels = DescribeLabels(reader.Source.Stretches),
        };
    }

    public string ToJson()
    {
        using var bytes = new MemoryStream();
        using (
            var json = new Utf8JsonWriter(
                bytes,
                new JsonWriterOptions { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }
            )
        )
        {
            json.WriteStartObject();
            json.WriteStartArray("channels");
            Channels.ToList().ForEach(json.WriteStringValue);
            json.WriteEndArray();
            json.WriteNumber("rate", RateHz);
            json.WriteNumber("samples", Samples);
            json.WriteString("unit", Unit.Symbol());
            json.WriteNumber("first", First);
            if (Gaps > 0)
            {
                json.WriteNumber("gaps", Gaps);
                json.WriteNumber("missing", MissingSamples);
            }

            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(bytes.ToArray());
    }

    public IEnumerable<string> ToLines()
    {
        yield return $"channels  {Channels.Count}: {string.Join(", ", Channels)}";
        yield return $"rate      {RateHz} Hz";
        yield return $"samples   {Samples} ({(Samples + MissingSamples) / RateHz:0.###} s)";
        yield return $"unit      {Unit.Symbol()}";
        yield return $"first     {First:G10}";
        if (Gaps > 0)
        {
            yield return $"gaps      {Gaps}, in which {Problem.Samples(MissingSamples)} missing";
        }

        if (Events > 0)
        {
            yield return $"events    {Events}";
        }

        if (Labels is not null)
        {
            yield return $"labels    {Labels}";
        }

        foreach (string channels in LeftOut)
        {
            yield return $"left out  {channels}";
        }
    }

    private static string? DescribeLabels(StretchColumns? stretches)
    {
        if (stretches is not { Label: { } column, HasOverflowed: false })
        {
            return null;
        }

        string[] labels = [.. stretches.Found.Select(stretch => stretch.Label).Where(label => label.Length > 0)];
        return $"in {column.Name}: {Problem.List(labels.Distinct())}; stretches: {labels.Length}";
    }
}
