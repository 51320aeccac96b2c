using EmgHil.BoardLink;
using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Host;
using EmgHil.Harness.Results;

namespace EmgHil.Harness.Procedures.SelfTest;

/// <summary>Notes the registers as they are found, tests them, and puts them back.</summary>
internal sealed class RegisterChecks
{
    public const string NoRegisters = "the protocol cannot read or write registers";

    private const int Rounds = 3;

    private readonly SelfTestContext _test;
    private readonly byte[][] _found;

    public RegisterChecks(SelfTestContext test)
    {
        _test = test;
        _found = [.. Enumerable.Range(0, Client.Board.AddressableChips).Select(chip => ReadAll(Client, chip))];
    }

    /// <summary>Such as "ADS1298 (ID 92h)".</summary>
    public string Parts =>
        string.Join(
            ", ",
            _found
                .Select(chip => chip[(int)Register.Id])
                .Select(id => $"{Datasheet.PartOf(id) ?? "unknown chip"} (ID {id:X2}h)")
        );

    private BoardClient Client => _test.Client;

    public static byte[] ReadAll(BoardClient client, int chip)
    {
        byte[] values = new byte[client.Board.Model.RegisterCount];
        client.ReadRegisters(chip, Register.Id, values);
        return values;
    }

    /// <summary>Writes nothing, since the registers of another part mean other things.</summary>
    public bool JudgeIds()
    {
        List<string> wrong = [];
        for (int chip = 0; chip < _found.Length; chip++)
        {
            try
            {
                RegisterBank.RequirePart(
                    chip,
                    _found[chip][(int)Register.Id],
                    Client.Board.ChipChannels[chip],
                    _test.Model
                );
            }
            catch (BoardException error)
            {
                wrong.Add(error.Message);
            }
        }

        return Judge(Limits.WrongIds, wrong);
    }

    public bool JudgeReadBack()
    {
        var wrong = new Dictionary<(int Chip, int Address), string>();
        for (int round = 0; round < Rounds; round++)
        {
            // Neighbours, on a chip and between chips, differ, and all are written before any is read: a write to the wrong place shows.
            (int Chip, int Address, byte Value)[] writes =
            [
                .. from chip in Enumerable.Range(0, _found.Length)
                from address in Enumerable.Range(0, _test.Model.RegisterCount)
                let stored = StoredBits(chip, address)
                let patterns = _test.Model.IsAds1298
                    ? PatternsOf((Register)address)
                    : Ads1299PatternsOf((Register)address)
                where patterns.Length > 0 && stored != 0
                select (chip, address, (byte)(patterns[(round + chip + address) % Rounds] & stored)),
            ];
            Array.ForEach(writes, write => Client.WriteRegisters(write.Chip, (Register)write.Address, [write.Value]));
            byte[][] read = [.. _found.Select((_, chip) => ReadAll(Client, chip))];
            foreach (
                (int chip, int address, byte value) in writes.Where(write =>
                    Differs(write.Chip, write.Address, write.Value, read[write.Chip][write.Address])
                )
            )
            {
                wrong.TryAdd(
                    (chip, address),
                    $"{NameOf(chip, address)} reads {read[chip][address]:X2}h after {value:X2}h was written"
                );
            }
        }

        return Judge(
            Limits.RegisterErrors,
            wrong.Values,
            "Check DIN and the SPI timing, and that SDATAC comes before register commands"
        );
    }

    public void Restore()
    {
        List<string> changed = [];
        for (int chip = 0; chip < _found.Length; chip++)
        {
            // Only what differs, since some reserved bits reset to a value that must not be written.
            foreach (int address in Changed(chip, everyBit: true))
            {
                Client.WriteRegisters(chip, (Register)address, [_found[chip][address]]);
            }

            changed.AddRange(
                Changed(chip, everyBit: false)
                    .Select(address => $"{NameOf(chip, address)} does not take back its {_found[chip][address]:X2}h")
            );
        }

        Judge(Limits.RegistersChanged, changed);
    }

    // Legal values that turn each bit both ways. What can drive a pin against the board is left alone: CLK_EN, CONFIG3, GPIO, PACE, RESP and the WCT amplifiers.
    private static byte[] PatternsOf(Register register) =>
        register switch
        {
            Register.Config1 => [0x85, 0x02, 0x86],
            Register.Config2 => [0x05, 0x23, 0x00],
            Register.Loff => [0xAB, 0x55, 0x03],
            >= Register.Ch1Set and < Register.RldSensP => [0xD1, 0x25, 0x13],
            >= Register.RldSensP and <= Register.LoffFlip => [0x55, 0xAA, 0x33],
            Register.Config4 => [0x02, 0x00, 0x02],
            Register.Wct1 => [0x05, 0x02, 0x00],
            Register.Wct2 => [0x2A, 0x15, 0x00],
            _ => [],
        };

    // The microampere lead-off currents are left out too, since a person may be wired to the board, and so are the SRB switches.
    private static byte[] Ads1299PatternsOf(Register register) =>
        register switch
        {
            Register.Config1 => [0x95, 0x92, 0x96],
            Register.Config2 => [0xC5, 0xD3, 0xC0],
            Register.Loff => [0xA3, 0x45, 0x02],
            _ => PatternsOf(register),
        };

    private int[] Changed(int chip, bool everyBit)
    {
        byte[] now = ReadAll(Client, chip);
        return
        [
            .. Enumerable
                .Range(0, now.Length)
                .Where(address =>
                    Differs(chip, address, _found[chip][address], now[address])
                    || (everyBit && address == (int)Register.Config2 && _found[chip][address] != now[address])
                ),
        ];
    }

    private bool Differs(int chip, int address, byte wanted, byte read)
    {
        // The level of a GPIO pin is the register's to keep only while the pin is an output.
        int outputs = address == (int)Register.Gpio ? (~wanted & 0x0F) << 4 : 0;
        return ((wanted ^ read) & (StoredBits(chip, address) | outputs)) != 0;
    }

    private int StoredBits(int chip, int address) => _test.Model.StoredBits(address, Client.Board.ChipChannels[chip]);

    private string NameOf(int chip, int address) =>
        _found.Length > 1 ? $"{_test.Model.NameOf(address)} of chip {chip}" : _test.Model.NameOf(address);

    private bool Judge(Measurement measurement, IReadOnlyCollection<string> faults, params string[] advice)
    {
        _test.Judge(Check.Zero(measurement), faults.Count, string.Join('\n', faults.Take(4).Concat(advice)));
        return faults.Count == 0;
    }
}
