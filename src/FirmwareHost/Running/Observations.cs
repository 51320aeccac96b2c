namespace EmgHil.FirmwareHost.Running;

/// <summary>What the firmware did that breaks no rule of the chip's, but explains a bad run: wrong wiring, or a serial line that is too slow.</summary>
internal sealed class Observations(Wiring wiring, BoardProfile profile)
{
    // Of the time from a port's first write to its last. A banner that fills the buffer once stays below this.
    private const double WorryingShareBlocked = 0.2;
    private const double WorryingShareBlockedUnbuffered = 0.8;
    private const long WorryingBlockedPs = 20_000_000_000;

    private readonly List<string> _warnings = [];
    private readonly List<(int Pin, PinUse Use)> _uses = [];
    private readonly HashSet<int> _driven = [];
    private readonly Port?[] _ports = new Port?[FirmwareSettings.SerialNames.Count];

    public bool UsedSpi { get; set; }

    public bool SelectedChip { get; set; }

    /// <summary>It lowered some pin and used SPI, as if for the chip, yet the chip was never selected: nothing that it did there was checked.</summary>
    public bool MissedChip => UsedSpi && !SelectedChip && _uses.Any(u => u.Use == PinUse.Selects);

    /// <summary>Whether every pin that it has lowered before a transfer is the chip's; null until one is reported.</summary>
    public bool? SelectsOnlyTheChip { get; private set; }

    public PinHints PinHints =>
        new([.. Unwired(PinUse.Selects).Select(pin => $"{pin}")], [.. Unwired(PinUse.Watched).Select(pin => $"{pin}")])
        {
            Ports = [.. _ports.OfType<Port>().Select(port => port.Name)],
        };

    public void Exited(long timePs) =>
        Warned($"the program ended by itself, {timePs / 1e12:0.000} s after it started.");

    public void Warned(string warning) => _warnings.Add(warning);

    public void Used(int pin, PinUse use)
    {
        _uses.Add((pin, use));
        if (use == PinUse.Selects)
        {
            SelectsOnlyTheChip = SelectsOnlyTheChip != false && wiring.Lines.ContainsKey(pin);
        }
    }

    public void Drove(int pin) => _driven.Add(pin);

    public void Wrote(int number, long timePs, SerialTiming timing)
    {
        Port port = _ports[number] ??= new Port(
            profile.Family == BoardFamily.Teensy && number == 1 ? "Serial" : FirmwareSettings.SerialNames[number],
            timePs
        );
        port.LastPs = timing.SentPs;
        port.BytePs = timing.BytePs;
        port.BlockedPs = port.BlockedPs + timing.BlockedPs;
    }

    public IReadOnlyList<string> Describe() => [.. _warnings, .. OfWiring(), .. OfSerialPorts()];

    private IEnumerable<int> Unwired(PinUse use) =>
        _uses.Where(u => u.Use == use && !wiring.Lines.ContainsKey(u.Pin)).Select(u => u.Pin);

    private IEnumerable<string> OfWiring()
    {
        IReadOnlyDictionary<int, ChipLine> lines = wiring.Lines;
        foreach (
            (int pin, _) in _uses.Where(u =>
                u.Use == PinUse.WrittenAsInput
                && lines.ContainsKey(u.Pin)
                && !lines[u.Pin].IsOutput
                && !_driven.Contains(u.Pin)
            )
        )
        {
            yield return $"the firmware writes to pin {pin} ({lines[pin].Name}) but never makes it an output, so the chip sees nothing. Call pinMode({pin}, OUTPUT).";
        }

        if (UsedSpi && !SelectedChip)
        {
            string guess = Unwired(PinUse.Selects)
                .Select(pin => $" It lowers pin {pin} before a transfer: if that is CS, map it (cs={pin}).")
                .FirstOrDefault("");
            yield return $"the firmware uses SPI, but never while the chip's CS is low.{guess}";
        }

        if (
            !_uses.Any(u => u.Use == PinUse.Watched && lines.ContainsKey(u.Pin))
            && Unwired(PinUse.Watched).ToArray() is [int first, ..] pins
        )
        {
            yield return $"the firmware never looks at DRDY, but watches pin {string.Join(" and ", pins)}, where nothing is wired. If that is DRDY, map it (drdy={first}).";
        }

        foreach (
            (int pin, ChipLine line) in lines.Where(line =>
                line.Key >= profile.PinCount && line.Key < Wiring.FirstPortPin
            )
        )
        {
            yield return $"the {profile.Title} has no pin {pin} ({line.Name}). It works here, but the timing may be another board's.";
        }
    }

    private IEnumerable<string> OfSerialPorts()
    {
        Port[] ports = [.. _ports.OfType<Port>()];

        // A PIC32's core has no buffer, so its writes always wait.
        double share = profile.Family == BoardFamily.Pic32 ? WorryingShareBlockedUnbuffered : WorryingShareBlocked;
        if (ports.Length > 1)
        {
            yield return $"the firmware writes to {string.Join(" and ", ports.Select(port => port.Name))}, and the host gets them mixed. "
                + "Choose one with --serial, or `serial:` in a scenario.";
        }

        foreach (
            Port port in ports.Where(port =>
                port.BlockedPs > Math.Max(WorryingBlockedPs, share * (port.LastPs - port.FirstPs))
            )
        )
        {
            yield return $"{port.Name} is too slow for what is written to it: it carries {1e12 / port.BytePs:0} bytes a second, and writes waited for its buffer "
                + $"{100.0 * port.BlockedPs / (port.LastPs - port.FirstPs):0} % of the time. Raise the baud rate, or send less.";
        }
    }

    private sealed record Port(string Name, long FirstPs)
    {
        public long LastPs { get; set; }

        public long BytePs { get; set; }

        public long BlockedPs { get; set; }
    }
}
