namespace EmgHil.BoardLink.Chip;

/// <summary>A way to reach the chips' registers: the SPI bus, or a protocol.</summary>
internal interface IRegisterPort
{
    void Read(int chip, Register first, Span<byte> values);

    void Write(int chip, Register first, ReadOnlySpan<byte> values);
}

/// <summary>The registers of a board's chips. Remembers what was written, so that it can be checked and put back after a reset.</summary>
internal sealed class RegisterBank(IRegisterPort port, BoardInfo board, Func<TimeSpan> now)
{
    private const byte ReferenceBits = Datasheet.ReferenceOn | Datasheet.Reference4V;

    private byte?[][] _written = Nothing(board);
    private TimeSpan _referenceReadyAt;

    /// <summary>How long the internal reference still needs.</summary>
    public TimeSpan ReferenceWait => _referenceReadyAt - now();

    /// <summary>The length of a conversion in clocks, by what was last written to the first chip. Both families reset to 250 SPS.</summary>
    public int ClocksPerConversion => board.Model.ClocksPerConversion(_written[0][(int)Register.Config1] ?? 0x06);

    /// <summary>Call when the chips have been reset on purpose.</summary>
    public void Forget() => _written = Nothing(board);

    public void Read(int chip, Register first, Span<byte> values)
    {
        board.RequireRegisters(chip, first, values.Length);
        port.Read(chip, first, values);
    }

    public void Write(int chip, Register first, ReadOnlySpan<byte> values)
    {
        board.RequireRegisters(chip, first, values.Length);
        port.Write(chip, first, values);
        int? before = _written[chip][(int)Register.Config3] & ReferenceBits;
        for (int i = 0; i < values.Length; i++)
        {
            _written[chip][(int)first + i] = values[i];
        }

        int? after = _written[chip][(int)Register.Config3] & ReferenceBits;
        if (after != before && (after & Datasheet.ReferenceOn) != 0)
        {
            _referenceReadyAt = now() + Datasheet.ReferenceStartUp;
        }
    }

    public AcquisitionFormat Configure(AcquisitionSettings settings) => Apply(RegisterPlan.For(settings, board));

    /// <summary>Writes everything again, after a reset that nobody asked for.</summary>
    public AcquisitionFormat Restore()
    {
        AcquisitionFormat format = Apply(_written);
        _referenceReadyAt = now() + Datasheet.ReferenceStartUp;
        return format;
    }

    /// <summary>Reads every chip, checks that it holds what was written, and says what its frames will mean.</summary>
    public AcquisitionFormat ReadFormat()
    {
        List<byte[]> chips = [.. Enumerable.Range(0, board.AddressableChips).Select(ReadBack)];
        while (chips.Count < board.ChipChannels.Count)
        {
            // The far chips of a daisy chain cannot be read, but took the same writes.
            chips.Add([0, .. chips[0].Select((value, address) => _written[0][address] ?? value).Skip(1)]);
        }

        return AcquisitionFormat.Of(board, chips);
    }

    private static byte?[][] Nothing(BoardInfo board) =>
        [.. Enumerable.Range(0, board.AddressableChips).Select(_ => new byte?[Datasheet.RegisterCount])];

    private AcquisitionFormat Apply(byte?[][] plan)
    {
        for (int chip = 0; chip < plan.Length; chip++)
        {
            for (int first = 0; first < Datasheet.RegisterCount; first++)
            {
                byte[] run =
                [
                    .. plan[chip].Skip(first).TakeWhile(value => value is not null).Select(value => value!.Value),
                ];
                if (run.Length > 0)
                {
                    Write(chip, (Register)first, run);
                    first += run.Length;
                }
            }
        }

        return ReadFormat();
    }

    private byte[] ReadBack(int chip)
    {
        int channels = board.ChipChannels[chip];
        byte[] values = new byte[Datasheet.RegisterCount];
        port.Read(chip, Register.Id, values.AsSpan(0, board.Model.RegisterCount));
        RequirePart(chip, values[(int)Register.Id], channels, board.Model);
        for (int address = 0; address < values.Length; address++)
        {
            if (
                _written[chip][address] is { } written
                && ((written ^ values[address]) & board.Model.StoredBits(address, channels)) != 0
            )
            {
                throw new BoardException(
                    $"{board.Model.NameOf(address)} of chip {chip} reads {values[address]:X2}h after {written:X2}h was written. "
                        + "Check DIN and the SPI timing, and that SDATAC comes before register commands."
                );
            }
        }

        return values;
    }

    public static void RequirePart(int chip, byte id, int channels, ChipModel model)
    {
        if (Datasheet.PartOf(id) is not { } part)
        {
            string cause = id switch
            {
                0x00 or 0xFF =>
                    "It does not answer: check its power, clock, PWDN, RESET and SPI wiring, and that SDATAC is sent after a reset.",
                0x48 or 0x49 or 0x68 or 0x69 or 0x1F => "That is a right ID read one bit late: use SPI mode 1.",
                _ => "Check the SPI mode and wiring, and that SDATAC is sent after a reset.",
            };
            throw new BoardException($"the ID of chip {chip} reads {id:X2}h, which is no {model.PartNames}. {cause}");
        }

        if (ChipModel.OfId(id) != model)
        {
            throw new BoardException(
                $"the ID of chip {chip} reads {id:X2}h, which is no {model.PartNames}. That is an {part}, whose registers mean other things. Correct the board's description."
            );
        }

        if (Datasheet.ChannelsOf(id) != channels)
        {
            throw new BoardException(
                $"chip {chip} is an {part}, but the board says that it has {channels} channels. Correct the board's description."
            );
        }
    }
}
