using System.Text;
using EmgHil.Recordings.Writing;

namespace EmgHil.Recordings.Edf;

/// <summary>Writes short records as they fill, and keeps the header's count up to date, so that the file is valid at every moment.</summary>
internal sealed class AppendingEdfSink(RecordingPlan plan, EdfHeader header, Destination destination) : IFrameSink
{
    private const int GapsPerRecord = 16;
    private const int EventBytes = 320;
    private const int LongestTextBytes = 256;
    private readonly RecordWriter _records = new(plan, header, destination) { MostGaps = GapsPerRecord };

    public static EdfHeader HeaderFor(RecordingPlan plan)
    {
        if (plan.Options.FullScale is null)
        {
            throw new ArgumentException(
                "A crash-safe EDF or BDF needs the full scale, since its header is written first."
            );
        }

        var design = new EdfDesign(plan);
        int annotationBytes = Annotations.TimeBytes + (GapsPerRecord * Annotations.GapBytes) + EventBytes;

        // A rate with a fraction needs more lengths to choose from.
        (int, double) record = design.ChooseRecord(double.IsInteger(plan.RateHz) ? RecordingPlan.HeldSeconds : 1);
        return design.Header(plan.Names.Select((_, channel) => design.FullScale(channel)), record, 0, annotationBytes);
    }

    public void Write(ReadOnlySpan<double> frames) => _records.Write(frames);

    public void Skip(long frames)
    {
        RecordWriter.CheckGap(plan, frames);
        _records.Skip(frames);
    }

    public void Annotate(RecordingEvent happened)
    {
        if (Encoding.UTF8.GetByteCount(happened.Text) > LongestTextBytes)
        {
            plan.Tell(
                $"the event {Problem.Quote(happened.Text)} is over {LongestTextBytes} bytes long, and was shortened."
            );
            happened = happened with { Text = happened.Text[..(LongestTextBytes / 3)] };
        }

        _records.Annotate(happened);
    }

    public void Finish() => _records.Finish();

    public void Dispose() { }
}
