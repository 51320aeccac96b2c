using EmgHil.BoardLink;
using EmgHil.BoardLink.Host;
using EmgHil.Harness.Results;

namespace EmgHil.Harness.Procedures.SelfTest;

/// <summary>Takes a board through the self-test, and puts its registers back however that ends.</summary>
internal sealed class SelfTestRun
{
    public const string Name = "Self-test";
    public const string BoardCheck = "board";

    private static readonly Action<SelfTestContext>[] Stages =
    [
        TestSignalChecks.Run,
        ShortedChecks.Run,
        SupplyChecks.Run,
        LeadOffChecks.Run,
        LossChecks.Run,
    ];

    private readonly SelfTestContext _test;
    private RegisterChecks? _registers;
    private bool _hasWritten;

    private SelfTestRun(SelfTestContext test) => _test = test;

    /// <summary>The result has an error if the board fell out of reach.</summary>
    /// <param name="client">Is connected.</param>
    /// <param name="time">The PC's clock.</param>
    /// <param name="options">What is known of the board.</param>
    /// <param name="explain">Adds what is known of the port to an error.</param>
    public static ScenarioResult Execute(
        BoardClient client,
        TimeProvider time,
        SelfTestOptions options,
        Func<BoardException, BoardException>? explain = null
    )
    {
        var run = new SelfTestRun(new SelfTestContext(client, time, options));
        string? complaint = null;
        RunError? error = null;
        try
        {
            run.Examine();
        }
        catch (Exception failure) when (failure is BoardException or OperationCanceledException)
        {
            complaint = failure is BoardException ? failure.Message : "the test was interrupted";
        }
        finally
        {
            try
            {
                run.Leave(reconnect: complaint is not null || client.IsStreaming);
            }
            catch (BoardException failure)
            {
                error = new RunError(
                    ErrorKind.BoardUnreachable,
                    $"{(explain?.Invoke(failure) ?? failure).Message} Its registers could not be put back."
                );
            }
        }

        Verdict[] unfinished = complaint is null
            ? []
            :
            [
                new Verdict(BoardCheck, CheckStatus.Failed, "it did not work to the end of the test")
                {
                    Cause = complaint,
                },
            ];
        return ScenarioResult.Blank(Name) with
        {
            Board = run._registers is null ? run._test.Identity : $"{run._test.Identity}; {run._registers.Parts}",
            Error = error,
            Measurements = run._test.Readings.Values,

            // A stuck bit spoils other readings, so it is named first.
            Checks =
            [
                .. unfinished,
                .. run._test.Verdicts.OrderBy(verdict =>
                    verdict is not { Status: CheckStatus.Failed } || verdict.Name != Limits.StuckBits.Name
                ),
            ],
            Notes = run._test.Readings.Notes,
        };
    }

    private void Examine()
    {
        if (!TestRegisters())
        {
            _test.Readings.Notes.Add("the other checks were left out, since they rest on the registers.");
            return;
        }

        if (_test.Client.Abilities.SetsUpBoard)
        {
            foreach ((int index, Action<SelfTestContext> stage) in Stages.Index())
            {
                stage(_test);
                _test.Options.Progress?.Report((index + 1.0) / Stages.Length);
            }
        }
        else
        {
            _test.Skip(
                SelfTestContext.CannotSetUp,
                Limits.TestAmplitude,
                Limits.TestFrequency,
                Limits.Noise,
                Limits.Offset
            );
            _test.Skip(
                SelfTestContext.CannotSetUp,
                Limits.AnalogSupply,
                Limits.DigitalSupply,
                Limits.Temperature,
                Limits.LeadOffErrors
            );
            _test.Client.Configure(_test.Options.Believed);
            LossChecks.Judge(_test, ShortedChecks.JudgeClock(_test));
        }

        _test.Bits.Judge(_test);
    }

    private bool TestRegisters()
    {
        if (!_test.Client.Abilities.HasRegisters)
        {
            _test.Skip(RegisterChecks.NoRegisters, Limits.WrongIds, Limits.RegisterErrors, Limits.RegistersChanged);
            return true;
        }

        _registers = new RegisterChecks(_test);
        _hasWritten = _registers.JudgeIds();
        return _hasWritten && _registers.JudgeReadBack();
    }

    private void Leave(bool reconnect)
    {
        if (reconnect)
        {
            _test.Reconnect();
        }

        if (_hasWritten)
        {
            _registers!.Restore();
        }
        else if (_test.Client.Abilities is { HasRegisters: false, SetsUpBoard: true } && !reconnect)
        {
            // Its settings cannot be read, but the greeting resets it, so it is not left on the test signal.
            _test.Reconnect();
        }
    }
}
