using System.Buffers.Binary;

namespace EmgHil.BoardLink.Cyton;

/// <summary>The last seven bytes of a Cyton's packet, which follow its board mode. There is no accelerometer, and its pins read 0.</summary>
internal sealed class CytonAux
{
    private const byte PlainFooter = 0xC0,
        RawFooter = 0xC1,
        TimeStampFooter = 0xC4,
        RawTimeStampFooter = 0xC6;

    /// <summary>By the digit that selects it.</summary>
    private static readonly string[] Modes = ["default", "debug", "analog", "digital", "marker", "BLE"];

    private string _mode = Modes[0];
    private bool _sendsRawValues;

    public bool StampsTime { get; set; }

    /// <summary>Goes out once, with the next packet in marker mode.</summary>
    public byte Marker { get; set; }

    /// <summary>Obeys the character that follows a slash, and returns the reply.</summary>
    public string SetMode(char code)
    {
        if (code != '/' && !char.IsAsciiDigit(code))
        {
            return "Failure: invalid board mode value.";
        }

        if (code - '0' >= Modes.Length)
        {
            return "Failure: board mode value out of bounds.";
        }

        _mode = code == '/' ? _mode : Modes[code - '0'];
        _sendsRawValues = _mode is "debug" or "BLE" ? _sendsRawValues : _mode != Modes[0];
        return $"Success: {_mode}";
    }

    public void Write(Span<byte> tail, TimeSpan now)
    {
        bool sendsMarker = _mode == "marker";
        BinaryPrimitives.WriteUInt16BigEndian(tail, sendsMarker ? Marker : (byte)0);
        Marker = sendsMarker ? (byte)0 : Marker;
        BinaryPrimitives.WriteUInt32BigEndian(tail[2..], StampsTime ? (uint)(long)now.TotalMilliseconds : 0);
        tail[6] = (_sendsRawValues, StampsTime) switch
        {
            (false, false) => PlainFooter,
            (false, true) => TimeStampFooter,
            (true, false) => RawFooter,
            (true, true) => RawTimeStampFooter,
        };
    }
}
