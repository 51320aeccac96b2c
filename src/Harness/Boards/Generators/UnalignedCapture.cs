using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Host;
using EmgHil.Harness.Input;
using EmgHil.Harness.Scenarios;

namespace EmgHil.Harness.Boards.Generators;

/// <summary>All frames of a run, kept until the second marker tells how they lie on the generator's clock.</summary>
internal sealed class UnalignedCapture(AcquisitionFormat format, int channelCount)
{
    private const double LongestSeconds = 1200;
    private const long MostFrames = 2_400_000;
    private const int TapsEachSide = 12;

    private readonly List<double>[] _channels = [.. Enumerable.Range(0, channelCount).Select(_ => new List<double>())];
    private readonly List<int> _status = [];
    private readonly List<int> _decisions = [];

    // NaN where the frame was lost.
    private readonly List<double> _arrivalSeconds = [];
    private long? _firstSample;

    public int Count => _arrivalSeconds.Count;

    public static void RequireRoom(ScenarioSection scenario, double seconds)
    {
        double mostSeconds = Math.Min(LongestSeconds, MostFrames / scenario.Chip.RateHz);
        if (seconds > mostSeconds)
        {
            throw new InputException(
                scenario.Generator!.Place,
                $"a run with a generator is held in memory, and at this rate lasts at most {mostSeconds} s. Shorten the signal."
            );
        }
    }

    /// <summary>A channel's codes. A lost frame repeats the one before it.</summary>
    public ReadOnlySpan<double> this[int channel] => CollectionsMarshal.AsSpan(_channels[channel]);

    public void Add(FrameBlock frames, double arrivalSeconds)
    {
        // A damaged counter must not be able to ask for gigabytes.
        long place = frames.FirstSample - (_firstSample ??= frames.FirstSample);
        if (place > 3 * MostFrames)
        {
            throw new GeneratorException(
                $"the board's counter jumped to {frames.FirstConversion}, so its frames cannot be aligned. Test its firmware with emghil conform."
            );
        }

        int lost = (int)place - Count;
        _arrivalSeconds.AddRange(
            Enumerable.Repeat(double.NaN, lost).Concat(Enumerable.Repeat(arrivalSeconds, frames.Count))
        );
        _status.AddRange(Enumerable.Repeat(0, lost * format.Parts.Count));
        _decisions.AddRange(Enumerable.Repeat(FrameBlock.NoDecision, lost));
        _decisions.AddRange(Enumerable.Range(0, frames.Count).Select(frames.DecisionOf));
        Array.ForEach(_channels, codes => codes.AddRange(Enumerable.Repeat(codes.LastOrDefault(), lost)));
        for (int frame = 0; frame < frames.Count; frame++)
        {
            for (int chip = 0; chip < format.Parts.Count; chip++)
            {
                _status.Add(frames.StatusOf(frame, chip).Bits);
            }

            for (int channel = 0; channel < channelCount; channel++)
            {
                _channels[channel].Add(frames.CodesOf(frame)[channel]);
            }
        }
    }

    /// <summary>Hands out the frames as a board on the generator's clock would have sent them.</summary>
    /// <param name="first">Where output 0 lies among the captured samples.</param>
    /// <param name="step">Captured samples for each output.</param>
    /// <param name="count">The number of outputs.</param>
    /// <param name="frames">Is filled for each delivery.</param>
    /// <param name="deliver">Is told when the frames arrived.</param>
    public void Replay(double first, double step, long count, FrameBlock frames, Action<double> deliver)
    {
        int width = format.Channels.Count,
            chips = format.Parts.Count,
            held = 0;
        int[] codes = new int[frames.Capacity * width],
            status = new int[frames.Capacity * chips];
        int[] decisions = new int[frames.Capacity];
        double heldArrival = 0;
        for (long output = 0; output <= count; output++)
        {
            // An output is lost if any frame that it stands for is, so that no loss can fall between two of them.
            double position = first + (output * step);
            int nearest = (int)Math.Round(position),
                next = Math.Max(nearest + 1, (int)Math.Round(position + step));
            double arrival = output < count && AreAllPresent(nearest, next) ? _arrivalSeconds[nearest] : double.NaN;
            if (held > 0 && (arrival != heldArrival || held == frames.Capacity))
            {
                frames.Fill(
                    format,
                    new FrameRun(0, output - held, output - held, held),
                    0,
                    status.AsSpan(0, held * chips),
                    codes.AsSpan(0, held * width),
                    decisions.AsSpan(0, held)
                );
                deliver(heldArrival);
                held = 0;
            }

            if (!double.IsNaN(arrival))
            {
                CollectionsMarshal.AsSpan(_status).Slice(nearest * chips, chips).CopyTo(status.AsSpan(held * chips));
                Interpolate(position, codes.AsSpan(held * width, channelCount));
                decisions[held] =
                    _decisions[nearest] == FrameBlock.NoDecision ? _decisions[next - 1] : _decisions[nearest];
                held = held + 1;
                heldArrival = arrival;
            }
        }
    }

    private bool AreAllPresent(int from, int to) =>
        from >= 0 && to <= Count && !CollectionsMarshal.AsSpan(_arrivalSeconds)[from..to].Contains(double.NaN);

    // A sinc under a Blackman window. Beside a gap or a clipped code, where that would invent values, the nearest code stands.
    private void Interpolate(double position, Span<int> codes)
    {
        int from = (int)position + 1 - TapsEachSide;
        Span<double> weights = stackalloc double[2 * TapsEachSide];
        for (int tap = 0; tap < weights.Length; tap++)
        {
            double distance = from + tap - position,
                turn = double.CosPi(distance / TapsEachSide);
            weights[tap] =
                (distance == 0 ? 1 : double.SinPi(distance) / (Math.PI * distance))
                * (0.34 + (0.5 * turn) + (0.16 * turn * turn));
        }

        bool isWhole = AreAllPresent(from, from + weights.Length);
        double total = TensorPrimitives.Sum<double>(weights);
        for (int channel = 0; channel < codes.Length; channel++)
        {
            ReadOnlySpan<double> window = isWhole ? this[channel].Slice(from, weights.Length) : [];
            codes[channel] =
                isWhole && !window.ContainsAny(Datasheet.FullScaleCode, ~Datasheet.FullScaleCode)
                    ? (int)Math.Round(TensorPrimitives.Dot(window, weights) / total)
                    : (int)this[channel][(int)Math.Round(position)];
        }
    }
}
