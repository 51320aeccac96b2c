using EmgHil.BoardLink;
using EmgHil.BoardLink.Host;
using EmgHil.HilRunner.Boards;
using EmgHil.HilRunner.Chips;
using EmgHil.HilRunner.Commands;
using EmgHil.HilRunner.Firmware;
using EmgHil.HilRunner.Ports;
using EmgHil.HilRunner.Results;
using EmgHil.HilRunner.Rig;

namespace EmgHil.HilRunner.SelfTest;

/// <summary>Brings the self-test to a board on a port, or to a simulated one.</summary>
internal static class SelfTestBoards
{
    public static ScenarioResult OnPort(BoardPort board, ChipSection chip, SelfTestOptions options)
    {
        try
        {
            using ReconnectingStream port = board.Open();
            BoardClient client = board.Connect(port, chip.ToBoardInfo() with { SupplyVolts = options.AnalogVolts ?? 0 });
            int reconnectionsAtBoot = port.Reconnections;
            ScenarioResult result = SelfTestRun.Execute(
                client, TimeProvider.System, options with { Baud = board.Name.Tcp is null ? board.Baud : 0 }, error => board.Explain(error, port));
            Verdict[] dropped = port.Reconnections == reconnectionsAtBoot ? []
                : [new Verdict("port", CheckStatus.Failed, "it went away and came back during the test") { Cause = "check the cable and the board's power" }];
            return result with { Board = $"{result.Board}; on {board.Name}", Checks = [.. dropped, .. result.Checks] };
        }
        catch (BoardException error)
        {
            // Stored, so that the folder does not keep the pass of the board before.
            return SelfTestRun.Blank with { Error = new RunError(ExitCode.BoardUnreachable, error.Message) };
        }
    }

    public static ScenarioResult Simulated(BoardSection section, ChipSection chip, long seed, SelfTestOptions options)
    {
        using ISimulatedBoard board = section.Simulate(chip, chip.CreateBus(seed));
        var simulation = new Simulation(board);
        var firmware = board as FirmwareBoard;
        simulation.WaitForSetup(firmware);
        using Stream port = simulation.OpenPort();
        BoardClient client = section.Protocol.CreateClient(port, simulation, chip.ToBoardInfo());
        ScenarioResult result = SelfTestRun.Blank;
        string? complaint;
        try
        {
            client.Connect(BoardPort.BootPatience);
            result = SelfTestRun.Execute(client, simulation, options);
            (result, complaint) = (result with { Board = $"{result.Board}; simulated", Error = null }, result.Error?.Message);
        }
        catch (BoardException error)
        {
            complaint = error.Message;
        }

        // A simulated board is always within reach, so its silence is a finding about its firmware.
        firmware?.Finish();
        return (firmware?.Failure ?? complaint) is { } cause
            ? result with { Seed = seed, Checks = [new Verdict("firmware", CheckStatus.Failed, "it stopped answering") { Cause = cause }, .. result.Checks] }
            : result with { Seed = seed };
    }
}
