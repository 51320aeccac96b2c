using System.Runtime.InteropServices;
using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Described;
using EmgHil.BoardLink.Host;
using EmgHil.Harness.Boards.Link;
using EmgHil.Harness.Boards.Simulated;
using EmgHil.Harness.Results;
using EmgHil.Harness.Scenarios;
using EmgHil.SignalSynth;

namespace EmgHil.Harness.Runs.Probes.Deciding;

/// <summary>Takes the bytes of firmware that sends decisions and no samples. Each decision is dated by its arrival.</summary>
internal sealed class DecisionWire : LinkStream
{
    private readonly BoardInside _inside;
    private readonly double _rateHz;
    private readonly double _durationSeconds;
    private readonly FirmwareDecisions _source;
    private readonly DecisionJudge _judge;
    private readonly FrameQueue _records;
    private readonly RecordDecoder _decoder;
    private readonly FrameBlock _block = new();
    private readonly List<byte> _undecoded = [];

    public DecisionWire(ScenarioSection scenario, SignalSource signal, BoardInside inside)
    {
        ClassifySection section = scenario.Classify ?? new() { Place = scenario.Board.Protocol.Place };
        if (section.Command is not null)
        {
            throw section.Error(
                nameof(section.Command),
                "a program needs samples, and the board's records have no channels."
            );
        }

        _inside = inside;
        _rateHz = scenario.Chip.RateHz;
        _durationSeconds = signal.DurationSeconds;
        _source = DecisionSources.OfFirmware(section, _rateHz, signal.ChannelNames);
        _judge = new DecisionJudge(
            _source,
            DecisionSources.TruthOf(scenario, signal, section, _source.Labels, mayOmitRest: true),
            _rateHz,
            scenario.Faults
        );
        _source.Decided += decision => _judge.Add(decision, inside.ElapsedSeconds);
        _records = new FrameQueue(new AcquisitionFormat(_rateHz, [], []), new LinkStatistics(), () => TimeSpan.Zero);
        _decoder = new RecordDecoder(scenario.Board.Protocol.Describe(), _records);
    }

    public override int Read(Span<byte> buffer) => throw new NotSupportedException();

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        _undecoded.AddRange(buffer);
        Span<byte> left = CollectionsMarshal.AsSpan(_undecoded);
        while (!left.IsEmpty && _decoder.Decode(left) is > 0 and int used)
        {
            left = left[used..];
        }

        _undecoded.RemoveRange(0, _undecoded.Count - left.Length);
        double seconds = _inside.ElapsedSeconds;
        while (_records.TryTake(_block))
        {
            for (int record = 0; record < _block.Count && seconds <= _durationSeconds; record++)
            {
                _source.Take(_block.DecisionOf(record), endSample: Math.Max(1, (long)(seconds * _rateHz)));
            }
        }
    }

    public void Report(Readings readings, IReadOnlyList<Check> checks) =>
        _judge.Report(readings, Math.Min(_durationSeconds, _inside.ElapsedSeconds), checks);

    public void Illustrate(Figures figures) => _judge.Illustrate(figures);
}
