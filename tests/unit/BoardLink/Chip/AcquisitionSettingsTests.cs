using EmgHil.BoardLink.Chip;

namespace EmgHil.UnitTests.BoardLink;

public class AcquisitionSettingsTests
{
    private static IEnumerable<TestCaseData> Refusals() =>
        [
            Case(
                new() { SampleRateHz = 3000 },
                "3000 is not a rate that the board has. Use one of 250, 500, 1000, 2000, 4000, 8000, 16000, 32000."
            ),
            Case(new() { SampleRateHz = 32000, LowPower = true }, "32000 is not a low-power rate"),
            Case(new() { Gain = 5 }, "5 is not a gain"),
            Case(new() { ChannelGains = new Dictionary<int, int> { [0] = 7 } }, "7 is not a gain"),
            Case(new() { LeadOffNanoamps = 10 }, "current, in nA, that the board has. Use one of 6, 12, 18, 24."),
            Case(
                new() { LeadOffThresholdPercent = 91 },
                "threshold, in %, that the board has. Use one of 70, 75, 80, 85, 87.5, 90, 92.5, 95."
            ),
            Case(new() { ActiveChannels = [-1] }, "no channel 0 (index -1)"),
            Case(
                new() { ChannelGains = new Dictionary<int, int> { [8] = 1 } },
                "has 8 channels, so there is no channel 9 (index 8)"
            ),
            Case(new() { Input = (ChannelInput)6 }, "the input"),
            Case(new() { TestSignal = (TestSignal)2 }, "test signal"),
            Case(new() { Reference = (VoltageReference)3 }, "reference and"),
            Case(new() { LeadOff = (LeadOffDetection)6 }, "named values"),
        ];

    [TestCaseSource(nameof(Refusals))]
    public void A_setting_that_the_chip_lacks_is_refused(AcquisitionSettings settings, string message) =>
        Assert.That(() => settings.Validate(new()), Fails.With<ArgumentException>(message));

    [TestCase(0, true, Description = "unknown")]
    [TestCase(4.39, false)]
    [TestCase(4.4, true)]
    public void The_4_V_reference_needs_4_4_V(double supplyVolts, bool isAllowed) =>
        Assert.That(
            () =>
                new AcquisitionSettings { Reference = VoltageReference.Internal4V }.Validate(
                    new() { SupplyVolts = supplyVolts }
                ),
            isAllowed ? Throws.Nothing : Fails.With<ArgumentException>("the board has 4.39 V")
        );

    [Test]
    public void The_first_and_last_channel_of_a_3_V_board_are_allowed() =>
        Assert.That(
            () => new AcquisitionSettings { ActiveChannels = [0, 7] }.Validate(new() { SupplyVolts = 3 }),
            Throws.Nothing
        );

    [Test]
    public void A_board_is_needed() =>
        Assert.That(() => new AcquisitionSettings().Validate(null!), Throws.ArgumentNullException);

    private static TestCaseData Case(AcquisitionSettings settings, string message) =>
        new TestCaseData(settings, message).SetArgDisplayNames(message);
}
