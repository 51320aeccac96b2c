using EmgHil.Recordings;
using EmgHil.Recordings.Tables;

namespace EmgHil.Harness.Analysis.Files;

/// <summary>Copies a recording into another format, and says what does not come along.</summary>
internal static class Conversion
{
    /// <returns>A line that tells what was written.</returns>
    public static string Run(string input, string output, ReadOptions options, IProgress<double> progress)
    {
        using var reader = RecordingReader.Open(input, options with { TellsLeftOut = false });
        var writing = new WriteOptions
        {
            Unit = reader.Unit,
            Inputs = [input, EventsFile.PathFor(input)],
            Start = reader.Start,
            Warn = options.Warn,
        };
        using var writer = RecordingWriter.Create(output, reader.ChannelNames, reader.RateHz, writing);
        double[] block = new double[reader.ChannelNames.Count * 1024];
        long samples = 0,
            missing = 0;
        for (int count; (count = reader.Read(block)) > 0; samples += count)
        {
            writer.Skip(reader.MissingBefore);
            writer.Write(block.AsSpan(0, count * reader.ChannelNames.Count));
            missing += reader.MissingBefore;
            progress.Report(reader.ShareRead);
        }

        IReadOnlyList<RecordingEvent> events = reader.ReadEvents();
        events.ToList().ForEach(writer.Annotate);
        writer.Complete();
        WarnOfLosses(reader, input, options);
        string eventsPlace =
            events.Count > 0 && File.Exists(EventsFile.PathFor(output)) ? $" in {EventsFile.PathFor(output)}" : "";
        return $"wrote {output}: {reader.ChannelNames.Count} x {samples} samples at {reader.RateHz} Hz, in {reader.Unit.Symbol()}"
            + (missing > 0 ? $"; missing samples: {missing}" : "")
            + (events.Count > 0 ? $"; events{eventsPlace}: {events.Count}" : "");
    }

    private static void WarnOfLosses(RecordingReader reader, string input, ReadOptions options)
    {
        if (reader.Source.Channels.LeftOut is [_, ..] others)
        {
            options.Tell(
                input,
                $"did not copy {string.Join("; ", ChannelChoice.Reasons(others))}. Channels that are no biopotentials are copied when named with --channels."
            );
        }

        if (reader.Source is TableSource { FirstSeconds: not 0 } table)
        {
            options.Tell(input, $"its time starts at {table.FirstSeconds:0.######} s, and that of the copy at 0.");
        }
    }
}
