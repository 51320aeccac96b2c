using EmgHil.Ads1298Emulator;
using EmgHil.Harness.Input;
using EmgHil.Harness.Scenarios;

namespace EmgHil.Harness.Boards;

/// <summary>Which input of the chips each of the host's channels is. They differ where a protocol carries only chosen channels.</summary>
internal sealed class InputOrder
{
    // The chosen inputs, then all the others. Empty for the natural order.
    private readonly int[] _inputs;
    private readonly int[] _channelOfInput;

    private InputOrder(int[] inputs)
    {
        _inputs = inputs;
        _channelOfInput = [.. Enumerable.Range(0, inputs.Length).Select(input => Array.IndexOf(inputs, input))];
    }

    public static InputOrder Natural { get; } = new([]);

    public static InputOrder Of(ProtocolSection protocol, Ads1298Bus bus)
    {
        IReadOnlyList<int> chosen = protocol.ChosenInputs();
        if (chosen.Count == 0)
        {
            return Natural;
        }

        int inputs = bus.Chips.Sum(chip => chip.ChannelCount);
        if (chosen.Max() >= inputs)
        {
            throw new InputException(
                protocol.Place,
                $"the protocol carries channel {chosen.Max() + 1}, and the board has {inputs}. Correct the number, or the part and count under 'chip'."
            );
        }

        return new InputOrder([.. chosen.Union(Enumerable.Range(0, inputs))]);
    }

    /// <summary>The inputs of the host's first so many channels.</summary>
    public int[] InputsOf(int channels) =>
        [.. Enumerable.Range(0, channels).Select(channel => channel < _inputs.Length ? _inputs[channel] : channel)];

    /// <summary>Puts a value for each input into the host's order.</summary>
    public T[] Arrange<T>(IEnumerable<T> byInput)
    {
        T[] values = [.. byInput];
        return _inputs.Length == 0 ? values : [.. _inputs.Select(input => values[input])];
    }

    /// <summary>Copies one chip's codes to their places in a frame that is in the host's order.</summary>
    public void Place(ReadOnlySpan<int> codes, int firstInput, Span<int> frame)
    {
        if (_inputs.Length == 0)
        {
            codes.CopyTo(frame[firstInput..]);
            return;
        }

        for (int i = 0; i < codes.Length; i++)
        {
            frame[_channelOfInput[firstInput + i]] = codes[i];
        }
    }
}
