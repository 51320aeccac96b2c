namespace EmgHil.BoardLink.Chip;

/// <summary>Turns settings into register values.</summary>
internal static class RegisterPlan
{
    private const byte UnusedChannel = Datasheet.ChannelOff | (byte)ChannelInput.Shorted; // As 9.6.1.6 advises.

    /// <summary>For each addressable chip, the value of each register, or null where it is left alone.</summary>
    public static byte?[][] For(AcquisitionSettings settings, BoardInfo board)
    {
        settings.Validate(board);
        byte?[][] plan =
        [
            .. Enumerable
                .Range(0, board.AddressableChips)
                .Select(chip => GlobalRegisters(settings, drivesBody: chip == 0)),
        ];
        int channel = 0;
        for (int chip = 0; chip < board.ChipChannels.Count; chip++)
        {
            for (int index = 0; index < board.ChipChannels[chip]; index++, channel++)
            {
                AddChannel(plan[board.IsDaisyChain ? 0 : chip], settings, channel, index);
            }
        }

        return plan;
    }

    /// <summary>The format that a board would have with these settings, for protocols that cannot read registers.</summary>
    public static AcquisitionFormat Assume(AcquisitionSettings settings, BoardInfo board)
    {
        byte?[][] plan = For(settings, board);
        return AcquisitionFormat.Of(
            board,
            [.. board.ChipChannels.Select((_, chip) => Fill(plan[board.IsDaisyChain ? 0 : chip]))]
        );
    }

    private static byte[] Fill(byte?[] plan) => [.. plan.Select(value => value ?? 0)];

    private static byte?[] GlobalRegisters(AcquisitionSettings settings, bool drivesBody)
    {
        byte?[] plan = new byte?[Datasheet.RegisterCount];
        bool lowPower = settings.LowPower || settings.SampleRateHz == 250;
        int dataRate = int.Log2((lowPower ? 16000 : 32000) / settings.SampleRateHz);
        Set(Register.Config1, (lowPower ? 0 : Datasheet.HighResolution) | dataRate);

        int test =
            Datasheet.InternalTest | (settings.DoubleTestSignal ? Datasheet.DoubleTest : 0) | (int)settings.TestSignal;
        Set(Register.Config2, settings.Input == ChannelInput.TestSignal ? test : 0);

        int reference = settings.Reference switch
        {
            VoltageReference.Internal2V4 => Datasheet.ReferenceOn,
            VoltageReference.Internal4V => Datasheet.ReferenceOn | Datasheet.Reference4V,
            _ => 0,
        };
        int rightLeg =
            (settings.RightLegDrive && drivesBody ? Datasheet.RldOnAtMidSupply : 0)
            | (settings.Input == ChannelInput.RightLeg ? Datasheet.RldMeasure : 0);
        Set(Register.Config3, Datasheet.Config3Reserved | reference | rightLeg);

        int levels =
            (Datasheet.ThresholdPercentOfCode.IndexOf(settings.LeadOffThresholdPercent) << 5)
            | (Datasheet.LeadOffNanoampsOfCode.IndexOf(settings.LeadOffNanoamps) << 2);
        Set(
            Register.Loff,
            settings.LeadOff switch
            {
                LeadOffDetection.Dc => levels | Datasheet.LeadOffDc,
                LeadOffDetection.DcResistor => levels | Datasheet.LeadOffDc | Datasheet.LeadOffResistor,
                LeadOffDetection.Ac => levels | Datasheet.LeadOffAc,
                _ => 0,
            }
        );
        Set(
            Register.Config4,
            settings.LeadOff is LeadOffDetection.Dc or LeadOffDetection.DcResistor ? Datasheet.ComparatorsOn : 0
        );
        plan.AsSpan((int)Register.RldSensP..(int)Register.LoffStatP).Fill(0);
        return plan;

        void Set(Register register, int value) => plan[(int)register] = (byte)value;
    }

    // The chips of a daisy chain share one plan, so a channel is on if any of them needs it.
    private static void AddChannel(byte?[] plan, AcquisitionSettings settings, int channel, int index)
    {
        ref byte? setting = ref plan[(int)Register.Ch1Set + index];
        if (!settings.IsActive(channel))
        {
            setting ??= UnusedChannel;
            return;
        }

        byte wanted = (byte)((Datasheet.GainOfCode.IndexOf(settings.GainOf(channel)) << 4) | (int)settings.Input);
        if (setting is not (null or UnusedChannel) && setting != wanted)
        {
            throw new ArgumentException(
                $"the chips of a daisy chain share their registers, so channel {index + 1} of each must have the same gain."
            );
        }

        setting = wanted;
        if (settings.LeadOff != LeadOffDetection.None)
        {
            Sense(Register.LoffSensP, Register.LoffSensN);
        }

        if ((plan[(int)Register.Config3] & Datasheet.RldOnAtMidSupply) != 0)
        {
            Sense(Register.RldSensP, Register.RldSensN);
        }

        void Sense(Register positive, Register negative) =>
            plan[(int)positive] = plan[(int)negative] = (byte)(plan[(int)positive].GetValueOrDefault() | (1 << index));
    }
}
