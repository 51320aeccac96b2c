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

        Assert.That(
            new[] { plan[0x04], plan[0x17], plan[0x0F], plan[0x10] },
            Is.EqualTo(new[] { 0x13, 0x02, 0xFF, 0xFF })
        );
    }

    [Test]
    public void The_test_signal_is_TIs_recipe_and_unused_channels_are_off_and_shorted()
    {
        byte?[] plan = Plan(
            new()
            {
                Gain = 6,
                Input = ChannelInput.TestSignal,
                ActiveChannels = [0],
            }
        );

        Assert.That(
            new[] { plan[0x02], plan[0x03], plan[0x05], plan[0x06] },
            Is.EqualTo(new[] { 0x10, 0xC0, 0x05, 0x81 })
        );
    }

    [TestCase(1, 286.10)]
    [TestCase(6, 47.68)]
    [TestCase(12, 23.84)]
    public void A_code_is_the_datasheets_size(int gain, double nanovolts) =>
        Assert.That(
            RegisterPlan.Assume(new() { Gain = gain }, new()).Channels[0].MicrovoltsPerCode * 1000,
            Is.EqualTo(nanovolts).Within(0.005)
        );

    [Test]
    public void Only_the_first_chip_of_a_cascade_drives_the_body()
    {
        byte?[][] plan = RegisterPlan.For(new() { RightLegDrive = true }, new() { ChipChannels = [8, 8] });

        Assert.That(
            new[] { plan[0][0x03], plan[0][0x0D], plan[1][0x03], plan[1][0x0D] },
            Is.EqualTo(new[] { 0xCC, 0xFF, 0xC0, 0x00 })
        );
    }

    [Test]
    public void Impossible_settings_say_what_is_possible()
    {
        var board = new BoardInfo
        {
            ChipChannels = [8, 8],
            IsDaisyChain = true,
            SupplyVolts = 3.3,
        };
        (AcquisitionSettings Settings, string Message)[] cases =
        [
            (new() { Gain = 24 }, "1, 2, 3, 4, 6, 8, 12"),
            (new() { SampleRateHz = 32000, LowPower = true }, "8000, 16000."),
            (new() { ActiveChannels = [16] }, "no channel 17"),
            (new() { Reference = VoltageReference.Internal4V }, "4.4 V"),
            (new() { Reference = VoltageReference.External }, "no external reference"),
            (
                new() { ChannelGains = new Dictionary<int, int> { [9] = 1 } },
                "channel 2 of each must have the same gain"
            ),
        ];
        foreach ((AcquisitionSettings settings, string message) in cases)
        {
            Assert.That(
                () => RegisterPlan.For(settings, board),
                Throws.ArgumentException.With.Message.Contains(message)
            );
        }
    }

    [Test]
    public void The_default_plan_sets_every_register_that_it_owns_and_no_other() =>
        Assert.That(
            string.Join(' ', Plan(new()).Select(value => value is null ? "--" : $"{value:X2}")),
            Is.EqualTo("-- 84 00 C0 00 60 60 60 60 60 60 60 60 00 00 00 00 00 -- -- -- -- -- 00 -- --")
        );

    [Test, Sequential]
    public void A_gain_has_its_code([Values(6, 1, 2, 3, 4, 8, 12)] int gain, [Range(0, 6)] int code) =>
        Assert.That(
            Plan(new() { ChannelGains = new Dictionary<int, int> { [2] = gain } })[6..9],
            Is.EqualTo(new[] { 0x60, code << 4, 0x60 })
        );

    [TestCase(TestSignal.Slow, true, 0x14)]
    [TestCase(TestSignal.Fast, false, 0x11)]
    [TestCase(TestSignal.Dc, true, 0x17)]
    public void Config2_holds_the_test_signal(TestSignal signal, bool doubled, int config2) =>
        Assert.That(
            Plan(
                new()
                {
                    Input = ChannelInput.TestSignal,
                    TestSignal = signal,
                    DoubleTestSignal = doubled,
                }
            )[2],
            Is.EqualTo(config2)
        );

    [TestCase(VoltageReference.Internal4V, ChannelInput.Electrodes, false, 0xE0)]
    [TestCase(VoltageReference.External, ChannelInput.Electrodes, false, 0x40)]
    [TestCase(VoltageReference.Internal2V4, ChannelInput.RightLeg, false, 0xD0)]
    [TestCase(VoltageReference.Internal2V4, ChannelInput.RightLeg, true, 0xDC)]
    public void Config3_holds_the_reference_and_the_right_leg(
        VoltageReference reference,
        ChannelInput input,
        bool drive,
        int config3
    ) =>
        Assert.That(
            RegisterPlan.For(
                new()
                {
                    Reference = reference,
                    Input = input,
                    RightLegDrive = drive,
                },
                new() { ExternalReferenceVolts = 2.5 }
            )[0][3],
            Is.EqualTo(config3)
        );

    [TestCase(LeadOffDetection.None, 24, 70, 0x00, 0)]
    [TestCase(LeadOffDetection.Dc, 12, 92.5, 0x27, 2)]
    [TestCase(LeadOffDetection.Dc, 24, 70, 0xEF, 2)]
    [TestCase(LeadOffDetection.DcResistor, 6, 85, 0x93, 2)]
    [TestCase(LeadOffDetection.Ac, 18, 90, 0x49, 0)]
    public void Lead_off_sets_LOFF_and_the_comparators(
        LeadOffDetection leadOff,
        int nanoamps,
        double percent,
        int loff,
        int config4
    )
    {
        byte?[] plan = Plan(
            new()
            {
                LeadOff = leadOff,
                LeadOffNanoamps = nanoamps,
                LeadOffThresholdPercent = percent,
            }
        );

        Assert.That(new[] { plan[0x04], plan[0x17] }, Is.EqualTo(new[] { loff, config4 }));
    }

    [Test]
    public void Each_chip_of_a_cascade_senses_its_own_active_channels()
    {
        byte?[][] plan = RegisterPlan.For(
            new()
            {
                ActiveChannels = [1, 3, 4],
                LeadOff = LeadOffDetection.Dc,
                RightLegDrive = true,
            },
            new() { ChipChannels = [4, 6] }
        );

        Assert.That(
            plan[0][0x05..0x11],
            Is.EqualTo(new int?[] { 0x81, 0x60, 0x81, 0x60, null, null, null, null, 0x0A, 0x0A, 0x0A, 0x0A })
        );
        Assert.That(
            plan[1][0x05..0x11],
            Is.EqualTo(new int?[] { 0x60, 0x81, 0x81, 0x81, 0x81, 0x81, null, null, 0, 0, 1, 1 })
        );
    }

    [Test]
    public void A_channel_of_a_daisy_chain_is_on_if_any_chip_needs_it([Values] bool isDaisyChain)
    {
        AcquisitionFormat format = RegisterPlan.Assume(
            new() { ActiveChannels = [0, 5] },
            new() { ChipChannels = [4, 4], IsDaisyChain = isDaisyChain }
        );

        Assert.That(
            string.Concat(format.Channels.Select(channel => channel.IsActive ? 1 : 0)),
            Is.EqualTo(isDaisyChain ? "11001100" : "10000100")
        );
    }

    private static byte?[] Plan(AcquisitionSettings settings) => RegisterPlan.For(settings, new BoardInfo())[0];
}
