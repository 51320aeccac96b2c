using EmgHil.Harness;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Input;
using EmgHil.Harness.Results;
using EmgHil.Harness.Runs;
using EmgHil.Harness.Runs.Suites;
using EmgHil.Harness.Scenarios;

namespace EmgHil.PropertyTests.Harness;

/// <summary>
/// A whole scenario made from a seed: signal, chip, protocol and faults. Its faults are those that a correct board
/// of its protocol survives: bytes are damaged only under a checksum, and the chip is lost only where the host sets it up again.
/// </summary>
internal sealed class GeneratedRun
{
    private static readonly string[] Muscles = ["soleus", "tibialis-anterior", "biceps-femoris", "vastus-medialis"];
    private static readonly string[] Damages = ["drop", "flip", "insert", "repeat", "reorder"];

    private readonly Random _random;
    private readonly bool _isSabotaged;
    private readonly PlainFormat? _format;
    private readonly int _rateHz;
    private readonly int _milliseconds;
    private readonly string _yaml;
    private readonly Sabotage? _sabotage;
    private bool _hasReset;
    private bool _hasStuckLine;

    public GeneratedRun(int seed, bool isSabotaged)
    {
        _random = new Random(seed);
        _isSabotaged = isSabotaged;
        Protocol = Pick("native", "native", "cyton", "described", "described");
        _format = Protocol == "described" ? Pick(Enum.GetValues<PlainFormat>()) : null;
        _rateHz = Pick(250, 500, 1000, 1000, 2000, 4000);
        _milliseconds = isSabotaged ? _random.Next(1200, 1600) : _random.Next(300, 1600);
        string[] faults = [.. Enumerable.Range(0, _random.Next(5)).Select(_ => $"{{ {Fault()} }}")];
        _yaml = $$"""
            version: {{Pick(1, 2)}}
            seed: {{seed}}
            signal: {{Signal()}}
            chip: {{Chip()}}
            board: {{(
                _format is { } format
                    ? $"{{ firmware: plain, protocol: {PlainBoard.Describe(format)} }}"
                    : $"{{ protocol: {Protocol} }}"
            )}}
            faults: [{{string.Join(", ", faults)}}]
            """;
        _sabotage = isSabotaged ? NewSabotage(mayEnd: faults.Length == 0) : null;
    }

    public string Protocol { get; }

    public string Kind => _format?.ToString() ?? Protocol;

    public Trick? Trick => _sabotage?.Trick;

    /// <summary>Once it has run: whether the board had frames to sabotage, by the board's own count.</summary>
    public bool CouldShow => _sabotage is null || _sabotage.FramesHad >= 3;

    private bool HasChecksum => Protocol == "native" || _format is PlainFormat.Guarded or PlainFormat.None;

    public RunResult Execute()
    {
        PlannedRun run = new SuitePlanner([], [], []).Plan(new ScenarioFile(_yaml, "generated.yaml")).Single();
        ChipSection chip = run.Scenario.Chip;
        Sabotage? sabotage = _sabotage;
        RunOptions options = (_format, sabotage) switch
        {
            ({ } format, _) => new() { PowerUp = bus => new PlainBoard(bus, chip, format, sabotage) },
            (_, not null) => new() { PowerUp = bus => new SabotagedBoard(bus, chip.ToBoardInfo(), Protocol, sabotage) },
            _ => new(),
        };
        ScenarioResult result = ScenarioRun.Execute(run, options, NoFeedback.Instance);
        return new RunResult(result);
    }

    public override string ToString() => $"{_yaml}\n# {_sabotage}";

    private T Pick<T>(params T[] choices) => choices[_random.Next(choices.Length)];

    private string Signal()
    {
        int channels = _random.Next(1, 5);

        // A sabotage shows only on a channel that moves by more than the wire's step.
        if (_random.Next(4) == 0 && !(_isSabotaged && _format == PlainFormat.Short))
        {
            return $"{{ synth: {{ muscles: [{string.Join(", ", Muscles.Take(channels))}], activity: [{Pick("walk", "rest", "hold 40%")} {_milliseconds}ms] }} }}";
        }

        IEnumerable<string> waves = Enumerable
            .Range(0, channels)
            .Select(channel =>
                _isSabotaged && channel == 0
                    ? Sine()
                    : Pick(Sine(), Sine(), "dc 2mV", "square 5Hz 1mV", "step 1mV 200ms")
            );
        return $"{{ bench: {{ waves: [{string.Join(", ", waves)}], for: {_milliseconds}ms }} }}";
    }

    private string Sine() => $"sine {_random.Next(11, 60)}.3Hz {_random.Next(3, 20)}mV";

    private string Chip()
    {
        List<string> keys =
        [
            $"rate: {_rateHz}",
            $"gain: {Pick(1, 2, 4, 6, 8, 12)}",
            $"clock: {Pick(2048, 2048, 2048, 2010, 2080)}kHz",
        ];
        if (_random.Next(8) == 0)
        {
            keys.Add("ideal: true");
        }

        if (Protocol == "native")
        {
            keys.Add($"part: {Pick("ADS1298", "ADS1298", "ADS1296", "ADS1294")}, lead_off: {Pick("off", "dc", "ac")}");
            keys.Add($"count: {Pick(1, 1, 1, 2, 3)}, wiring: {Pick("daisy-chain", "cascade")}");
        }

        return $"{{ {string.Join(", ", keys)} }}";
    }

    // Under sabotage, faults leave the end of the run clear, or they could hide it from any observer.
    private string Fault()
    {
        int window = _isSabotaged ? _milliseconds / 4 : _milliseconds;
        string at =
            $"at: {Pick(0, _random.Next(window * 1000), _random.Next(window * 1000), _random.Next(window * 1000))}us";
        string length = $"{_random.Next(2, window)}ms";
        string state = !_isSabotaged && _random.Next(4) == 0 ? at : $"{at}, for: {length}";
        string events = _random.Next(3) == 0 ? $"{state}, rate: {Pick(2, 10, 30)}" : at;
        List<string> faults =
        [
            $"{events}, drop_packets: {Pick(1, 2, 5, 20)}",
            $"{events}, miss_drdy: {Pick(1, 3, 20)}",
            $"{at}, unplug: {length}",
            $"{at}, stall: {_random.Next(1, 30)}ms",
            $"{state}, bursty: {_random.Next(2, 30)}ms",
            $"{state}, clock_drift: {_random.Next(-20, 20)}000ppm",
            $"{state}, lead_off: {Pick("1P", "1N", "all")}",
            $"{at}, {Pick("pop", "jolt")}: 1P",
        ];
        if (HasChecksum)
        {
            faults.Add($"{events}, {Pick(Damages)}_bytes: {Pick(2, 5, 40, 300)}");
            faults.Add($"{events}, {Pick(Damages)}_bytes: {Pick(2, 5, 40, 300)}");
            faults.Add($"{events}, {Pick(Damages)}_packets: {Pick(1, 2, 5)}");
            faults.Add($"{at}, stall: {length}");
            faults.Add($"{state}, {Pick("baud: 115200", "baud: 921600", "slow_reader: 20000")}");
        }

        // No host can see a reset between its last look at the registers and START, so a reset never meets another outage.
        if (Protocol == "native" && !_hasReset && !_hasStuckLine)
        {
            faults.Add($"{at}, chip_reset: 1");
            faults.Add($"{at}, chip_reset: 1");
        }

        if (Protocol == "native" && !_hasReset)
        {
            faults.Add(
                $"{state}, spi_stuck: {Pick("dout-low", "dout-high", "din-low", "din-high", "sclk-low", "sclk-high")}"
            );
        }

        string fault = Pick([.. faults]);
        _hasReset |= fault.Contains("chip_reset", StringComparison.Ordinal);
        _hasStuckLine |= fault.Contains("spi_stuck", StringComparison.Ordinal);
        return fault;
    }

    // With no fault to hide behind, even a short sabotage must show. With no host, only one that stops reading can.
    private Sabotage NewSabotage(bool mayEnd) =>
        new(
            _format == PlainFormat.None ? Harness.Trick.Stops : Pick(Enum.GetValues<Trick>()),
            _random.Next(20, _milliseconds * 9 / 10) / 1e3,
            mayEnd && _random.Next(2) == 0 ? _random.Next(20, 200) / 1e3 : double.PositiveInfinity,
            Pick(2, 0.5, -1, 1.05)
        )
        {
            EndSeconds = 0.97 * _milliseconds / 1e3,
        };
}
