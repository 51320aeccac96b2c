using EmgHil.Ads1298Emulator;
using EmgHil.Recordings;
using EmgHil.Recordings.Dumps;

namespace EmgHil.Harness.Procedures.Diagnosis.Frames;

/// <summary>Saves the frames of a capture as a recording: in microvolts if the scale is known at the first, and otherwise in counts.</summary>
internal sealed class SampleSaver(DiagnosisRequest request, double? rateHz, Findings findings) : IDisposable
{
    private RecordingWriter? _writer;
    private double[] _values = [];
    private bool _isScaled;
    private long _nextNumber;
    private long _saved;

    /// <param name="number">The conversion's, so that those which were not read leave a gap.</param>
    /// <param name="frame">Whole words, beginning with the status word.</param>
    /// <param name="chip">Gives the scale; null if that is not known.</param>
    /// <param name="chipRateHz">For a capture that does not show the rate.</param>
    public void Add(long number, byte[] frame, ChipCore? chip, double chipRateHz)
    {
        if (!request.Options.Capture || frame.Length < 6 || !FrameAlignment.IsStatus(FrameAlignment.WordAt(frame, 0)))
        {
            return;
        }

        if (_writer is null)
        {
            Start(frame, chip, rateHz ?? chipRateHz);
            _nextNumber = number;
        }

        if (number < _nextNumber || frame.Length < 3 * (_values.Length + 1))
        {
            return;
        }

        for (int channel = 0; channel < _values.Length; channel++)
        {
            _values[channel] =
                FrameDump.CodeOf(frame, channel)
                * (_isScaled && chip is not null ? FrameJudge.MicrovoltsPerCode(chip, channel) : 1);
        }

        if (!_isScaled || chip is not null)
        {
            _writer!.Skip(number - _nextNumber);
            _writer.Write(_values);
            _nextNumber = number + 1;
            _saved++;
        }
    }

    public void Complete()
    {
        _writer?.Complete();
        if (request.Options.Capture)
        {
            findings.Notes.Add(
                _writer is null
                    ? "--capture: there is no whole frame to save."
                    : $"saved {_saved} frames to {request.CapturePath}, in {(_isScaled ? "uV" : "counts, since the gain and reference are not known")}."
            );
        }
    }

    public void Dispose() => _writer?.Dispose();

    private void Start(byte[] frame, ChipCore? chip, double hz)
    {
        _values = new double[(frame.Length / 3) - 1];
        _isScaled =
            chip is not null
            && _values.Length <= chip.Options.ChannelCount
            && FrameJudge.MicrovoltsPerCode(chip, 0) > 0;
        var options = new WriteOptions
        {
            Overwrite = true,
            Inputs = [request.Path],
            Unit = _isScaled ? SignalUnit.Microvolts : SignalUnit.Counts,
            Decimals = _isScaled ? 4 : 0,
        };
        _writer = RecordingWriter.Create(
            request.CapturePath,
            [.. Enumerable.Range(1, _values.Length).Select(number => $"ch{number}")],
            hz,
            options
        );
    }
}
