using System.Buffers;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json.Nodes;
using EmgHil.Ads1298Emulator;
using EmgHil.FirmwareHost.Building;
using EmgHil.FirmwareHost.Platforms;
using EmgHil.FirmwareHost.Running;

namespace EmgHil.FirmwareHost.Python;

/// <summary>A Raspberry Pi that runs the user's Python, unchanged, on stand-ins for the Pi's libraries and in virtual time.</summary>
internal sealed class PythonBoard : ISimulatedBoard
{
    private const long MillisecondPs = 1_000_000_000;
    private const int TimingBytes = 3 * sizeof(long);

    private static readonly (string Port, string SerialName)[] Ports =
    [
        ("stdout", "Serial"),
        ("uart", "Serial1"),
        ("network", "WiFi"),
    ];

    private readonly Ads1298Bus _bus;
    private readonly Observations _observations;
    private readonly ChipSide _chip;
    private readonly PythonProcess _process;
    private readonly SerialOutbox _outbox = new();
    private readonly ArrayBufferWriter<byte> _fromHost = new();
    private string? _place;
    private long _pausePs;
    private long _heldUntilPs;
    private long _aliveAtPs;

    /// <summary>Powers the board up. The bus must be at time 0.</summary>
    /// <exception cref="FirmwareInputException">A setting is wrong, or there is no Python.</exception>
    public PythonBoard(FirmwareSettings settings, Ads1298Bus bus)
    {
        if (
            settings.Profile is not null
            || (settings.Platform ?? Platform.RaspberryPi.Name) != Platform.RaspberryPi.Name
        )
        {
            throw new FirmwareInputException(
                settings.Path.Place,
                "Python runs as on a Raspberry Pi. Leave the profile and the platform out."
            );
        }

        var program = PythonProgram.Open(settings);
        string interpreter = program.FindInterpreter();
        var wiring = new Wiring(settings.Pins, RaspberryPiPlatform.Profile, Platform.RaspberryPi);
        var code = new CodeFolder([], [.. PythonProgram.ScriptsIn(program.Folder).Append(program.Script).Distinct()]);
        Identity = new(Path.GetFileName(program.Script), "a Raspberry Pi", code.Files, HasSetup: false);
        _bus = bus;
        _observations = new Observations(wiring, RaspberryPiPlatform.Profile);
        bus.LocateFirmware = () => _place;
        _chip = new ChipSide(bus, wiring, _observations);
        _chip.SkipPowerUp();
        _process = new PythonProcess(interpreter, settings.Defines, SetupOf(program, wiring, settings));
        if (!_process.TryRead(out PythonHeader first, out _) || first.Kind != PythonMessage.Pause)
        {
            string log = _process.End();
            _process.Dispose();
            throw new FirmwareInputException(
                $"{interpreter} did not start. It must be Python 3.8 or later.\n{log}".Trim()
            );
        }
    }

    public FirmwareIdentity Identity { get; }

    public long NowPs { get; private set; }

    public string? Failure { get; private set; }

    public long? FailedAtPs { get; private set; }

    public long? ExitedAtPs { get; private set; }

    public IReadOnlyList<string> Warnings => _observations.Describe();

    public IReadOnlyList<string> NotSeen =>
        [
            "the time that Python's libraries take, and Linux's own delays beyond any scheduling_delay fault (the script ran on the PC)",
        ];

    public FirmwareWaits? Waits { get; private set; }

    public bool MissedChip => _observations.MissedChip;

    public PinHints PinHints => _observations.PinHints;

    public bool RunsLinux => true;

    private bool IsRunning => Failure is null && ExitedAtPs is null;

    public void Receive(ReadOnlySpan<byte> bytes) => _fromHost.Write(IsRunning ? bytes : []);

    public void MissDrdy(int count) => _chip.HideFalls(count);

    public void HoldUntil(long timePs) => _heldUntilPs = Math.Max(_heldUntilPs, timePs);

    public void RunUntil(long timePs, IWire wire)
    {
        if (IsRunning && timePs > NowPs)
        {
            _pausePs = timePs;
            Answer(_fromHost.WrittenSpan);
            _fromHost.ResetWrittenCount();
            ServeUntilPause(wire);
        }

        NowPs = Math.Max(NowPs, timePs);
        _bus.AdvanceTo(NowPs);
        _outbox.SendUntil(NowPs, wire);
    }

    /// <summary>A program that has long been waiting for a pin is run on, until it stops waiting or is found to be stuck.</summary>
    public void Finish(IWire? wire = null)
    {
        const long SuspectAfterPs = 20 * MillisecondPs;
        _outbox.SendUntil(long.MaxValue, wire ?? new NoWire());
        long silentSincePs = _aliveAtPs;
        while (IsRunning && _aliveAtPs == silentSincePs && NowPs - silentSincePs > SuspectAfterPs)
        {
            RunUntil(NowPs + MillisecondPs, new NoWire());
        }
    }

    public string EndAndReadLog() => _process.End();

    public void Dispose() => _process.Dispose();

    private static JsonObject SetupOf(PythonProgram program, Wiring wiring, FirmwareSettings settings)
    {
        if (settings.Libraries.FirstOrDefault(library => !Directory.Exists(library.Text)) is { } missing)
        {
            throw new FirmwareInputException(missing.Place, $"'{missing}' is not a folder. Name one to import from.");
        }

        string[] folders = [program.Folder, .. settings.Libraries.Select(library => Path.GetFullPath(library.Text))];
        return new JsonObject
        {
            ["script"] = program.Script,
            ["folders"] = new JsonArray([.. folders.Select(folder => (JsonNode)folder)]),
            ["pins"] = new JsonObject(wiring.Lines.Select(line => Entry($"{line.Key}", line.Value.Name))),
            ["header"] = new JsonObject(PiHeader.GpioByPlace.Select(pin => Entry($"{pin.Key}", pin.Value))),
            ["ports"] = new JsonObject(
                Ports
                    .Where(port => (settings.Serial ?? port.SerialName) == port.SerialName)
                    .Select(port => Entry(port.Port, FirmwareSettings.SerialNames.ToList().IndexOf(port.SerialName)))
            ),
        };

        static KeyValuePair<string, JsonNode?> Entry(string key, JsonNode value) => new(key, value);
    }

    private void ServeUntilPause(IWire wire)
    {
        while (IsRunning)
        {
            if (!_process.TryRead(out PythonHeader header, out ReadOnlySpan<byte> payload))
            {
                Fail("ended without a word: it called os._exit(), or a library crashed the interpreter");
                return;
            }

            NowPs = Math.Max(NowPs, header.TimePs);
            _outbox.SendUntil(NowPs, wire);
            if (header.Kind == PythonMessage.Pause)
            {
                var state = (PauseState)header.Detail;
                Waits = new FirmwareWaits(
                    state.HasFlag(PauseState.AwaitsDrdy) ? NowPs : Waits?.ForDrdyPs,
                    state.HasFlag(PauseState.AwaitsInput) ? NowPs : Waits?.ForInputPs
                );
                _aliveAtPs = MemoryMarshal.Read<long>(payload);
                return;
            }

            _bus.AdvanceTo(NowPs);
            Serve(header, payload);
        }
    }

    private void Serve(PythonHeader header, ReadOnlySpan<byte> payload)
    {
        ReadOnlySpan<long> timing = MemoryMarshal.Cast<byte, long>(payload);
        switch (header.Kind)
        {
            case PythonMessage.Look:
                Answer([]);
                break;
            case PythonMessage.Transfer:
                Answer(_chip.Transfer(payload[TimingBytes..], new SpiTiming(timing[0], timing[1], timing[2], 0)));
                break;
            case PythonMessage.Pin:
                _chip.Drive(header.Detail, payload[0] > 1 ? null : payload[0] == 1);
                break;
            case PythonMessage.SclkIdle:
                _bus.SetPin(ChipPin.Sclk, header.Detail != 0);
                break;
            case PythonMessage.Output:
                _outbox.Add(payload[TimingBytes..], timing[0]);
                _observations.Wrote(header.Detail, NowPs, new SerialTiming(timing[0], timing[1], timing[2], 0));
                break;
            case PythonMessage.Place:
                _place = $"at or after {Encoding.UTF8.GetString(payload)}";
                break;
            case PythonMessage.PinUse:
                _observations.Used(header.Detail, (PinUse)payload[0]);
                break;
            case PythonMessage.Warning:
                _observations.Warned(Encoding.UTF8.GetString(payload));
                break;
            case PythonMessage.Exit:
                ExitedAtPs = NowPs;
                _observations.Exited(NowPs);
                break;
            case PythonMessage.CannotRun:
                throw new FirmwareInputException($"{Identity.Name} cannot be run{Encoding.UTF8.GetString(payload)}.");
            default:
                Fail(Encoding.UTF8.GetString(payload));
                break;
        }
    }

    private void Answer(ReadOnlySpan<byte> data)
    {
        DrdyOutlook drdy = _chip.LookAtDrdy();
        long doutHigh = _chip.IsDoutHigh ? 1 : 0;
        _process.Send(
            [_pausePs, _heldUntilPs, drdy.Falls, drdy.IsHigh, drdy.EdgePs, drdy.KnownPs, doutHigh, data.Length],
            data
        );
    }

    private void Fail(string cause)
    {
        Failure = $"{NowPs / 1e12:0.000000} s: the firmware {cause}.";
        FailedAtPs = NowPs;
    }
}
