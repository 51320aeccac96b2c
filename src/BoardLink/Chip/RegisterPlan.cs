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
                .Select(chip => GlobalRegisters(settings, board.Model, drivesBody: chip == 0)),
        ];
        int channel = 0;
        for (int chip = 0; chip < board.ChipChannels.Count; chip++)
        {
            for (int index = 0; index < board.ChipChannels[chip]; index++, channel++)
            {
                AddChannel(plan[board.IsDaisyChain ? 0 : chip], settings, board.Model, channel, index);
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

    private static byte?[] GlobalRegisters(AcquisitionSettings settings, ChipModel model, bool drivesBody)
    {
        byte?[] plan = new byte?[Datasheet.RegisterCount];
        bool lowPower = !model.IsAds1298 || settings.LowPower || settings.SampleRateHz == 250;
        int dataRate = int.Log2((lowPower ? 16000 : 32000) / settings.SampleRateHz);
        Set(Register.Config1, model.Config1Reserved | (lowPower ? 0 : Datasheet.HighResolution) | dataRate);

        int test =
            Datasheet.InternalTest | (settings.DoubleTestSignal ? Datasheet.DoubleTest : 0) | (int)settings.TestSignal;
        Set(Register.Config2, model.Config2Reserved | (settings.Input == ChannelInput.TestSignal ? test : 0));

        int reference = settings.Reference switch
        {
            VoltageReference.Internal2V4 => Datasheet.ReferenceOn,
            VoltageReference.Internal4V => Datasheet.ReferenceOn | Datasheet.Reference4V,
            _ => 0,
        };
        int rightLeg =
            (settings.RightLegDrive && drivesBody ? Datasheet.RldOnAtMidSupply : 0)
            | (settings.Input == ChannelInput.RightLeg ? Datasheet.RldMeasure : 0);
        Set(Register.Config3, model.Config3Reserved | reference | rightLeg);

        int levels =
            (Datasheet.ThresholdPercentOfCode.IndexOf(settings.LeadOffThresholdPercent) << 5)
            | (model.LeadOffNanoampsOfCode.IndexOf(settings.LeadOffNanoamps) << 2);
        Set(
            Register.Loff,
            settings.LeadOff switch
            {
                LeadOffDetection.None => 0,
                LeadOffDetection.DcResistor => levels
                    | Array.IndexOf(model.LeadOffOfCode, LeadOffDetection.Dc)
                    | Datasheet.LeadOffResistor,
                _ => levels | Array.IndexOf(model.LeadOffOfCode, settings.LeadOff),
            }
        );
        Set(
            Register.Config4,
            settings.LeadOff is LeadOffDetection.Dc or LeadOffDetection.DcResistor ? Datasheet.ComparatorsOn : 0
        );
        plan.AsSpan((int)Register.RldSensP..(int)Register.LoffStatP).Fill(0);
        if (!model.IsAds1298)
        {
            Set(Register.Pace, settings.ReferenceElectrode == ReferenceElectrode.Srb1 ? Datasheet.Srb1 : 0);
        }

        return plan;

        void Set(Register register, int value) => plan[(int)register] = (byte)value;
    }

    // The chips of a daisy chain share one plan, so a channel is on if any of them needs it.
    private static void AddChannel(byte?[] plan, AcquisitionSettings settings, ChipModel model, int channel, int index)
    {
        ref byte? setting = ref plan[(int)Register.Ch1Set + index];
        if (!settings.IsActive(channel))
        {
            setting ??= UnusedChannel;
            return;
        }

        int srb2 = settings.ReferenceElectrode == ReferenceElectrode.Srb2 ? Datasheet.Srb2 : 0;
        byte wanted = (byte)(srb2 | (model.GainOfCode.IndexOf(settings.GainOf(channel)) << 4) | (int)settings.Input);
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

        // A reference electrode's side is left out: all channels' sources and weights would pile up on it.
        void Sense(Register positive, Register negative)
        {
            SetBit(positive, settings.ReferenceElectrode != ReferenceElectrode.Srb2);
            SetBit(negative, settings.ReferenceElectrode != ReferenceElectrode.Srb1);
        }

        void SetBit(Register register, bool isWanted) =>
            plan[(int)register] = (byte)(plan[(int)register].GetValueOrDefault() | (isWanted ? 1 << index : 0));
    }
}
