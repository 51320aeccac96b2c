using System.Text.RegularExpressions;
using EmgHil.Harness.Input;
using EmgHil.Harness.Procedures.Diagnosis.Traces;
using EmgHil.Recordings;

namespace EmgHil.Harness.Procedures.Diagnosis.Bus;

/// <summary>Finds the chip's pins among a capture's channels: as the user says, then by name, then by what each does.</summary>
internal sealed partial class PinFinder(IReadOnlyList<string> names, IReadOnlyList<LevelChange> changes, string path)
{
    private static readonly (Lines Pin, string[] Words)[] UsualNames =
    [
        (Lines.Drdy, ["drdy", "rdy", "ready", "dataready"]),
        (Lines.Cs, ["cs", "ss", "csel", "enable", "chipselect", "ce", "cs0", "ce0", "ssel"]),
        (Lines.Sclk, ["sclk", "sck", "spiclk", "clock", "clk"]),
        (Lines.Din, ["mosi", "din", "sdi", "copi", "pico", "si"]),
        (Lines.Dout, ["miso", "dout", "sdo", "cipo", "poci", "so"]),
        (Lines.Start, ["start"]),
        (Lines.Reset, ["reset", "rst"]),
        (Lines.Pwdn, ["pwdn", "pwrdn", "powerdown"]),
    ];

    private readonly PinMap _map = new();
    private readonly List<string> _guessed = [];

    /// <summary>What the user should check of the choice.</summary>
    public List<string> Notes { get; } = [];

    private IEnumerable<int> FreeChannels =>
        Enumerable.Range(0, names.Count).Where(channel => names[channel].Length > 0 && !_map.Uses(channel));

    /// <param name="given">Each pin's channel as the user wrote it: a name, a number, or "none".</param>
    public PinMap Find(IReadOnlyDictionary<Lines, Word> given)
    {
        foreach ((Lines pin, Word name) in given.Where(wire => wire.Value.Text != "none"))
        {
            _map.Add(pin, ChannelOf(name));
        }

        foreach ((Lines pin, string[] words) in UsualNames.Where(usual => !given.ContainsKey(usual.Pin)))
        {
            int[] named =
            [
                .. words.SelectMany(word => FreeChannels.Where(channel => WordsOf(names[channel]).Contains(word))),
            ];
            if (named.Length > 0)
            {
                _map.Add(pin, named[0]);
            }
        }

        void Guess(Lines pin, Func<int?> find)
        {
            if (!_map.Has(pin) && !given.ContainsKey(pin) && find() is { } channel)
            {
                _map.Add(pin, channel);
                _guessed.Add($"{PinMap.NameOf(pin)}={names[channel]}");
            }
        }

        var behaviour = new PinBehaviour(changes);
        Guess(Lines.Sclk, () => behaviour.FindClock(FreeChannels));
        if (!_map.Has(Lines.Sclk))
        {
            throw new InputException(
                new Place(path),
                $"no channel of {Problem.List(FreeChannels.Select(channel => names[channel]))} behaves like SCLK. "
                    + "Name it, as in --pin sclk=NAME, or capture a stretch in which the host talks to the chip."
            );
        }

        int clock = _map.Wires.First(wire => wire.Pin == Lines.Sclk).Channel;
        Guess(Lines.Cs, () => behaviour.FindSelect(FreeChannels, clock));
        Guess(Lines.Drdy, () => behaviour.FindReady(FreeChannels, clock));
        Guess(Lines.Din, () => behaviour.FindHostData(FreeChannels, _map));
        Guess(Lines.Dout, () => behaviour.FindData(FreeChannels, clock));
        if (_guessed.Count > 0)
        {
            Notes.Add($"found by their behaviour: {string.Join(", ", _guessed)}. If one is wrong, name it with --pin.");
        }

        if (
            FreeChannels.Where(channel => behaviour.EdgeCount(channel) > 0).Select(channel => names[channel]).ToArray()
            is [_, ..] unused
        )
        {
            Notes.Add(
                $"left out, though they change: {Problem.List(unused)}. If one is a pin of the chip, name it, as in --pin reset=NAME."
            );
        }

        return _map;
    }

    // "SPI1_NSS", "/CS" and "CS#" all say cs.
    private static IEnumerable<string> WordsOf(string name)
    {
        string[] words = Word().Matches(name.ToLowerInvariant()).Select(match => match.Value).ToArray();
        return words
            .Append(string.Concat(words))
            .SelectMany(word =>
                (string[])
                    [
                        word,
                        word.StartsWith('n') ? word[1..] : word,
                        word.Length > 2 && word[^1] is 'n' or 'b' ? word[..^1] : word,
                    ]
            );
    }

    [GeneratedRegex("[a-z0-9]+")]
    private static partial Regex Word();

    private int ChannelOf(Word wanted)
    {
        string[] listed = [.. names];
        int channel = Array.IndexOf(listed, wanted.Text);
        foreach (string spelling in (string[])[wanted.Text, $"Channel {wanted.Text}", $"D{wanted.Text}"])
        {
            channel =
                channel >= 0
                    ? channel
                    : Array.FindIndex(listed, name => name.Equals(spelling, StringComparison.OrdinalIgnoreCase));
        }

        if (channel < 0 || wanted.Text.Length == 0)
        {
            throw new InputException(
                wanted.Place,
                $"{path} has no channel '{wanted}'. It has {Problem.List(names.Where(name => name.Length > 0))}."
            );
        }

        return _map.Uses(channel)
            ? throw new InputException(wanted.Place, $"'{wanted}' is given for two pins. Give each its own channel.")
            : channel;
    }
}
