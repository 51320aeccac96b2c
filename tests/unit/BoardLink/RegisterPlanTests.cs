using EmgHil.BoardLink.Chip;

namespace EmgHil.UnitTests.BoardLink;

public class RegisterPlanTests
{
    [TestCase(32000, false, 0x80)]
    [TestCase(2000, false, 0x84)]
    [TestCase(500, false, 0x86)]
    [TestCase(16000, true, 0x00)]
    [TestCase(500, true, 0x05)]
    [TestCase(250, false, 0x06)]
    public void Config1_follows_the_datasheets_rate_table(int rateHz, bool lowPower, int config1) =>
        Assert.That(Plan(new() { SampleRateHz = rateHz, LowPower = lowPower })[1], Is.EqualTo(config1));

    [Test]
    public void Dc_lead_off_by_resistor_is_TIs_recipe()
    {
        byte?[] plan = Plan(new() { LeadOff = LeadOffDetection.DcResistor });

        Assert.That(new[] { plan[0x04], plan[0x17], plan[0x0F], plan[0x10] }, Is.EqualTo(new[] { 0x13, 0x02, 0xFF, 0xFF }));
    }

    [Test]
    public void The_test_signal_is_TIs_recipe_and_unused_channels_are_off_and_shorted()
    {
        byte?[] plan = Plan(new() { Gain = 6, Input = ChannelInput.TestSignal, ActiveChannels = [0] });

        Assert.That(new[] { plan[0x02], plan[0x03], plan[0x05], plan[0x06] }, Is.EqualTo(new[] { 0x10, 0xC0, 0x05, 0x81 }));
    }

    [TestCase(1, 286.10)]
    [TestCase(6, 47.68)]
    [TestCase(12, 23.84)]
    public void A_code_is_the_datasheets_size(int gain, double nanovolts) =>
        Assert.That(RegisterPlan.Assume(new() { Gain = gain }, new()).Channels[0].MicrovoltsPerCode * 1000, Is.EqualTo(nanovolts).Within(0.005));

    [Test]
    public void Only_the_first_chip_of_a_cascade_drives_the_body()
    {
        byte?[][] plan = RegisterPlan.For(new() { RightLegDrive = true }, new() { ChipChannels = [8, 8] });

        Assert.That(new[] { plan[0][0x03], plan[0][0x0D], plan[1][0x03], plan[1][0x0D] }, Is.EqualTo(new[] { 0xCC, 0xFF, 0xC0, 0x00 }));
    }

    [Test]
    public void Impossible_settings_say_what_is_possible()
    {
        var board = new BoardInfo { ChipChannels = [8, 8], IsDaisyChain = true, SupplyVolts = 3.3 };
        (AcquisitionSettings Settings, string Message)[] cases =
        [
            (new() { Gain = 24 }, "1, 2, 3, 4, 6, 8, 12"),
            (new() { SampleRateHz = 32000, LowPower = true }, "8000, 16000."),
            (new() { ActiveChannels = [16] }, "no channel 17"),
            (new() { Reference = VoltageReference.Internal4V }, "4.4 V"),
            (new() { Reference = VoltageReference.External }, "no external reference"),
            (new() { ChannelGains = new Dictionary<int, int> { [9] = 1 } }, "channel 2 of each must have the same gain"),
        ];
        foreach ((AcquisitionSettings settings, string message) in cases)
        {
            Assert.That(() => RegisterPlan.For(settings, board), Throws.ArgumentException.With.Message.Contains(message));
        }
    }

    private static byte?[] Plan(AcquisitionSettings settings) => RegisterPlan.For(settings, new BoardInfo())[0];
}
