using EmgHil.Ads1298Emulator;
using EmgHil.HilRunner.Chips;
using EmgHil.HilRunner.Firmware;
using EmgHil.HilRunner.Rig;

namespace EmgHil.HilRunner.Boards;

internal static class SimulatedBoards
{
    private const long LongestSetupPs = 10_000_000_000_000;

    /// <summary>Powers up the virtual board, or the user's firmware, on the chips of <paramref name="bus"/>.</summary>
    public static ISimulatedBoard Simulate(this BoardSection board, ChipSection chip, Ads1298Bus bus)
    {
        if (board.Firmware is not null)
        {
            return new FirmwareBoard(BuiltFirmware.Build(board), bus);
        }

        return VirtualBoard.Protocols.Contains(board.Protocol.Title)
            ? new VirtualBoard(bus, chip.ToBoardInfo(), board.Protocol.Title)
            : throw board.Error(nameof(board.Protocol), "the virtual board speaks native or cyton. For another protocol, give the board 'firmware' or a 'port'.");
    }

    /// <summary>Lets firmware finish its setup, since it may throw away what it is sent before that.</summary>
    public static void WaitForSetup(this Simulation simulation, FirmwareBoard? firmware)
    {
        while (firmware is { IsReadyForInput: false, Failure: null } && simulation.NowPs < LongestSetupPs)
        {
            simulation.RunUntil(simulation.NowPs + (10 * Simulation.PollIntervalPs));
        }
    }
}
