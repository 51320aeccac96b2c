namespace EmgHil.UnitTests.BoardLink;

/// <summary>Bytes as the specifications print them: A5 01 02.</summary>
internal static class Hex
{
    public static byte[] Bytes(string hex) => Convert.FromHexString(hex.Replace(" ", "", StringComparison.Ordinal));

    public static string Of(ReadOnlySpan<byte> bytes) => BitConverter.ToString(bytes.ToArray()).Replace('-', ' ');

    /// <summary>One character for each byte.</summary>
    public static string Text(string hex) => System.Text.Encoding.Latin1.GetString(Bytes(hex));
}
