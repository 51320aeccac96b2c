using EmgHil.Harness.Input;

namespace EmgHil.Harness.Scenarios;

/// <summary>A serial port, such as COM3 or /dev/ttyACM0, or <c>tcp://HOST:PORT</c>.</summary>
internal readonly record struct PortName(string Text, Uri? Tcp = null) : IScalar<PortName>
{
    public const int LowestBaud = 300,
        HighestBaud = 100_000_000;

    /// <summary>Stands for the built-in board wherever a board or its port is named.</summary>
    public const string Virtual = "virtual";

    public bool IsVirtual => Text == Virtual;

    public static PortName Parse(string text, Place place)
    {
        text = text.Trim();
        if (text.Length > 0 && !text.Contains("://", StringComparison.Ordinal) && !text.Any(char.IsControl))
        {
            return new PortName(text);
        }

        return
            Uri.TryCreate(text, UriKind.Absolute, out Uri? address)
            && address is { Scheme: "tcp", Port: > 0, PathAndQuery: "/" }
            ? new PortName(text, address)
            : throw new InputException(
                place,
                $"'{text}' is not a port. Write it like COM3, /dev/ttyACM0 or tcp://127.0.0.1:5000."
            );
    }

    public override string ToString() => Text;
}
