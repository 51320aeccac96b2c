using System.Text;
using EmgHil.Ads1298Emulator;
using EmgHil.Ads1298Emulator.Timing;

namespace EmgHil.Harness.Procedures.BusScripts;

/// <summary>Plays a script's steps on a bus, and prints what comes back.</summary>
internal sealed class ScriptPlayer(Ads1298Bus bus, TextWriter output, bool logs, IProgress<double> progress)
{
    private double _scriptPs = 1;

    public Ads1298Bus Bus => bus;

    public void Play(BusScript script)
    {
        if (logs)
        {
            bus.CommandDecoded += command => Log(command.Chip, command.Text);
            foreach ((int index, Ads1298Chip chip) in bus.Chips.Index())
            {
                chip.FrameRead += (number, fate) =>
                    Log(index, $"frame {number} read: {fate.ToString().ToLowerInvariant()}");
            }
        }

        _scriptPs = Math.Max(1, script.Seconds * Picoseconds.PerSecond);
        foreach (Action<ScriptPlayer> step in script.Steps)
        {
            step(this);
        }

        bus.State.Unselected.EndTransfer();
    }

    public void ForEachChip(Action<Ads1298Chip> change)
    {
        foreach (Ads1298Chip chip in bus.Chips)
        {
            change(chip);
        }
    }

    public void Wait(long durationPs)
    {
        for (long endPs = bus.NowPs + durationPs; bus.NowPs < endPs; progress.Report(bus.NowPs / _scriptPs))
        {
            bus.AdvanceTo(Math.Min(endPs, bus.NowPs + Picoseconds.PerSecond));
        }
    }

    public void WaitForDrdy(int chip)
    {
        bool fell = bus.WaitForDrdy(bus.NowPs + Picoseconds.PerSecond, chip);
        if (logs && !fell)
        {
            Log(chip, $"no /DRDY: {bus.Chips[chip].WhyNoData}");
        }

        if (!fell)
        {
            bus.Chips[chip].ReportMissingDrdy();
        }

        output.WriteLine(fell ? $"drdy {bus.NowPs / 1e6:0.000}" : "drdy none");
    }

    /// <summary>While the script itself holds /CS low, a transfer leaves it so.</summary>
    public void Transfer(byte[] bytes, SpiFormat format, int chip)
    {
        if (bus.ReadPin(ChipPin.Cs, chip))
        {
            bus.Exchange(bytes, bytes, format, chip);
        }
        else
        {
            bus.Transfer(bytes, bytes, format);
        }

        output.WriteLine(BitConverter.ToString(bytes).Replace('-', ' '));
    }

    /// <summary>Single clocks in mode 1, whatever /CS is.</summary>
    public void ClockBits(string bits, double sclkHz)
    {
        long halfPs = (long)Math.Ceiling(0.5e12 / sclkHz);
        var received = new StringBuilder();
        foreach (char bit in bits)
        {
            bus.AdvanceTo(bus.NowPs + halfPs);
            bus.SetPin(ChipPin.Sclk, true);
            bus.SetPin(ChipPin.Din, bit == '1');
            bus.AdvanceTo(bus.NowPs + halfPs);
            received.Append(bus.ReadPin(ChipPin.Dout) ? '1' : '0');
            bus.SetPin(ChipPin.Sclk, false);
        }

        output.WriteLine(received);
    }

    private void Log(int chip, string text) =>
        output.WriteLine($"# {bus.NowPs / 1e9:0.000000} ms  {(bus.Chips.Count > 1 ? $"chip {chip + 1}: " : "")}{text}");
}
