using EmgHil.HilRunner.Firmware;
using EmgHil.HilRunner.Protocols;
using EmgHil.HilRunner.Scenarios.Binding;

namespace EmgHil.HilRunner.Boards;

/// <summary>A scenario's <c>board:</c> key.</summary>
internal sealed record BoardSection : FirmwareSection
{
    public static IEnumerable<string> Kinds => ["virtual"];

    [Key("`board: virtual` is short for this: the built-in board, which needs nothing installed.", Shorthand = true, Choices = nameof(Kinds))]
    public string? Kind { get; init; }

    [Key("What the board speaks: a protocol's name, or a description. Default: native.")]
    public ProtocolSection Protocol { get; init; } = new();

    public override void Validate()
    {
        base.Validate();
        if (Kind is not null && Firmware is not null)
        {
            throw Error(nameof(Kind), "a board is either virtual or runs your firmware. Remove one of the two keys.");
        }
    }
}
