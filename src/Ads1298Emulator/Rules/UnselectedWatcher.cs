using System.Runtime.CompilerServices;
using EmgHil.Ads1298Emulator.Serial;
using EmgHil.Ads1298Emulator.Timing;

namespace EmgHil.Ads1298Emulator.Rules;

/// <summary>
/// Follows the clocks that come while every /CS is high. They may be for another device, so a transfer is named only
/// if it is exactly one of the chip's commands, or the read of a frame.
/// </summary>
internal sealed class UnselectedWatcher(ChipCore chip)
{
    private const long PauseBetweenTransfersPs = 50 * Picoseconds.PerMicrosecond;
    private long _beganPs,
        _lastClockPs,
        _clocks;
    private int _head;
    private bool _isFrameRead;

    /// <summary>Whether the host is known to have no other device on the bus, so that what it sends can only be for the chip.</summary>
    public bool IsOnlyDevice { get; set; }

    /// <summary>Called before the chips see the edge, while /DRDY may still be low.</summary>
    public void SclkFell(bool din)
    {
        EndIfPaused();
        if (_clocks == 0)
        {
            _beganPs = chip.NowPs;
            _head = 0;
            _isFrameRead = !chip.Timer.DrdyHigh;
        }

        _lastClockPs = chip.NowPs;
        _head |= din && _clocks < 16 ? 0x8000 >> (int)_clocks : 0;
        _isFrameRead &= !din;
        _clocks++;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void EndIfPaused()
    {
        if (_clocks > 0 && chip.NowPs - _lastClockPs > PauseBetweenTransfersPs)
        {
            EndTransfer();
        }
    }

    public void EndTransfer()
    {
        if (_clocks > 0 && WhatWasSent() is { } what)
        {
            chip.Break(RuleBook.NotSelected, IsOnlyDevice ? RuleGrade.Fault : RuleGrade.Advice)
                ?.Say(
                    $"at {Picoseconds.Format(_beganPs)} the host clocked {what} with no chip selected: /CS was high, so the chip ignored it"
                );
        }

        _clocks = 0;
    }

    private string? WhatWasSent()
    {
        byte opcode = (byte)(_head >> 8);
        int address = opcode & 0x1F;
        int count = (_head & 0xFF) + 1;
        if (Opcodes.CommandOf(opcode) is Opcodes.Rreg or Opcodes.Wreg)
        {
            // With no other device, what follows without a pause can only be more commands for the chip.
            bool hasLength = IsOnlyDevice ? _clocks >= 8 * (2 + count) : _clocks == 8 * (2 + count);
            bool isWhole = hasLength && address + count <= chip.Registers.Map.Count;
            return isWhole ? $"{Opcodes.NameOf(opcode)} {chip.Registers.Map.NameOf(address)}" : null;
        }

        if (_clocks == 8 || (opcode == Opcodes.Rdata && _clocks == 8 + chip.Output.FrameBits))
        {
            return Opcodes.NameOf(opcode);
        }

        return _isFrameRead && _clocks == chip.Output.FrameBits ? "a frame's zeros after /DRDY" : null;
    }
}
