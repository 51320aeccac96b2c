using System.Globalization;
using System.Text;

namespace EmgHil.Recordings;

/// <summary>What a channel's name gives away.</summary>
internal static class ChannelNames
{
    private const string OpeningBrackets = "([{<（［｛【〔〈「";
    private const string ClosingBrackets = ")]}>）］｝】〕〉」";
    private static readonly System.Buffers.SearchValues<char> Opening = System.Buffers.SearchValues.Create(
        OpeningBrackets
    );

    /// <summary>Splits "TA_uV", "TA (uV)", "TA [uV]", "TA/uV" and "TA uV". The unit is empty when the heading has none.</summary>
    public static (string Name, string Unit) SplitUnit(string heading)
    {
        if (SplitBrackets(heading) is (string before, string inside))
        {
            return IsUnit(inside) ? (before, inside) : (heading, "");
        }

        // "TA u V" must not be taken for volts.
        if (heading is [_, .., ' ', 'u' or 'U' or 'm' or 'M' or '\u00B5' or '\u03BC', ' ', 'V' or 'v'])
        {
            return (heading[..^4], heading[^3] + "V");
        }

        int cut = heading.LastIndexOfAny(['_', ' ', '/', ',', '\u3000', '／']);
        string suffix = heading[(cut + 1)..];

        // A lone letter, as in IN1_N, is more often part of the name; so is the count in "sample count".
        bool isUnit =
            cut > 0
            && IsUnit(suffix)
            && (suffix.Length > 1 || suffix is "V" or "v")
            && suffix.ToLowerInvariant() is not ("count" or "min" or "mm");
        return isUnit ? (heading[..cut].TrimEnd().TrimEnd(','), suffix) : (heading, "");
    }

    /// <summary>The text before a heading's last brackets, and inside them; null if it does not end in a bracket.</summary>
    public static (string Before, string Inside)? SplitBrackets(string heading) =>
        heading.Length > 0
        && ClosingBrackets.Contains(heading[^1])
        && heading.AsSpan().LastIndexOfAny(Opening) is >= 0 and int open
            ? (heading[..open].TrimEnd(' ', '_', '\u3000'), heading[(open + 1)..^1].Trim())
            : null;

    public static string WithoutBrackets(string text) => text.Trim([.. OpeningBrackets, .. ClosingBrackets]);

    /// <summary>MG is milligravities and the medial gastrocnemius; UT, microteslas and the upper trapezius.</summary>
    public static bool EndsInMuscleOrUnit(string heading) =>
        SplitBrackets(heading) is null
        && SplitUnit(heading).Unit is var unit
        && SignalUnits.Parse(unit) is null
        && !IsTime(heading)
        && unit.ToLowerInvariant() is "mg" or "ut" or "rad" or "pa" or "au" or "cm" or "nm" or "ms" or "us" or "ns";

    public static bool IsUnit(string text) =>
        SignalUnits.Parse(text) is not null
        || SecondsPer(text) is not null
        || text.ToLowerInvariant()
            is "g"
                or "mg"
                or "m/s2"
                or "m/s^2"
                or "m/s²"
                or "mm/s2"
                or "mm/s²"
                or "m/s"
                or "deg"
                or "degrees"
                or "°"
                or "deg/s"
                or "°/s"
                or "dps"
                or "rad"
                or "rad/s"
                or "n"
                or "nm"
                or "n.m"
                or "n.mm"
                or "nmm"
                or "kg"
                or "mm"
                or "cm"
                or "m"
                or "ut"
                or "µt"
                or "gauss"
                or "°c"
                or "degc"
                or "%"
                or "pct"
                or "percent"
                or "bpm"
                or "hz"
                or "ohm"
                or "kohm"
                or "pa"
                or "kpa"
                or "mmhg"
                or "a.u."
                or "au";

    public static bool IsNoUnit(string text) =>
        text.Trim().ToLowerInvariant()
            is ""
                or "-"
                or "?"
                or "a.u."
                or "au"
                or "raw"
                or "adc"
                or "n/a"
                or "none"
                or "bits";

    public static double? SecondsPer(string unit) =>
        unit.ToLowerInvariant() switch
        {
            "s" or "sec" or "secs" or "second" or "seconds" or "с" or "сек" or "秒" or "초" => 1,
            "ms" or "мс" or "毫秒" or "msec" or "millis" or "millisec" or "millisecond" or "milliseconds" => 1e-3,
            "us" or "\u00B5s" or "\u03BCs" or "usec" or "micros" or "microsecond" or "microseconds" => 1e-6,
            "ns" or "nanos" or "nanoseconds" => 1e-9,
            "min" or "minutes" => 60,
            _ => null,
        };

    public static bool IsTime(string heading)
    {
        List<string> words = Words(heading);
        return words.Exists(word =>
                word
                    is "time"
                        or "times"
                        or "timestamp"
                        or "timestamps"
                        or "datetime"
                        or "clock"
                        or "elapsed"
                        or "zeit"
                        or "temps"
                        or "tiempo"
                        or "tempo"
                        or "tijd"
                        or "czas"
                        or "时间"
                        or "時間"
                        or "время"
                        or "時刻"
                        or "시간"
            )
            || (
                !heading.Any(char.IsDigit)
                && words switch
                {
                    ["t" or "ts"] => true,
                    [string unit] => unit is not ("s" or "min") && SecondsPer(unit) is not null,
                    ["t" or "ts" or "x", string unit] => SecondsPer(unit) is not null,
                    _ => false,
                }
            );
    }

    public static bool IsCounter(string heading) =>
        heading == "#"
        || (
            Words(heading) is [_, ..] words
            && (
                words.Exists(word =>
                    word
                        is "counter"
                            or "index"
                            or "idx"
                            or "seq"
                            or "nseq"
                            or "sequence"
                            or "packet"
                            or "package"
                            or "subframe"
                            or "unnamed"
                )
                || (
                    !heading.Any(char.IsDigit)
                    && words.TrueForAll(word =>
                        word
                            is "sample"
                                or "samples"
                                or "frame"
                                or "sub"
                                or "count"
                                or "number"
                                or "num"
                                or "no"
                                or "nr"
                                or "n"
                                or "id"
                                or "row"
                    )
                )
            )
        );

    /// <summary>Whether the name is that of a marker, a motion sensor or anything else that is no biopotential.</summary>
    public static bool IsOtherSensor(string name)
    {
        List<string> words = Words(name);
        return words.Exists(IsMotionOrMarker)
            || (!SaysMuscle(name) && words.Exists(IsQuantity))
            || (words.Exists(IsBookkeeping) && words.TrueForAll(word => IsBookkeeping(word) || IsQualifier(word)))
            || name is ['F' or 'M', >= '1' and <= '9', 'X' or 'Y' or 'Z']
            || words
                is ["ax" or "ay" or "az" or "gx" or "gy" or "gz" or "mx" or "my" or "mz" or "fx" or "fy"]
                    or ["not", "used"]
                    or ["lead", "off", ..]
            || (words.Contains("mag") && words.Exists(word => word is "x" or "y" or "z"));
    }

    public static bool SaysMuscle(string name) => Words(name).Exists(word => word is "emg" or "semg" or "exg");

    public static bool HasBookkeepingWord(string name) => !SaysMuscle(name) && Words(name).Exists(IsBookkeeping);

    /// <summary>Numbers the second and later channels of the same name.</summary>
    public static void MakeUnique(IEnumerable<FileChannel> channels)
    {
        var taken = new HashSet<string>(StringComparer.Ordinal);
        foreach (FileChannel channel in channels)
        {
            string name = channel.Name;
            for (int copy = 2; !taken.Add(channel.Name); copy++)
            {
                channel.Name = string.Create(CultureInfo.InvariantCulture, $"{name}_{copy}");
            }
        }
    }

    /// <summary>The runs of letters, in lower case: "accelX_1" has "accel" and "x".</summary>
    public static List<string> Words(string name)
    {
        var words = new List<string>();
        var word = new StringBuilder();
        for (int i = 0; i <= name.Length; i++)
        {
            bool isLetter = i < name.Length && char.IsLetter(name[i]);
            if (word.Length > 0 && (!isLetter || (char.IsUpper(name[i]) && char.IsLower(name[i - 1]))))
            {
                words.Add(word.ToString());
                word.Clear();
            }

            if (isLetter)
            {
                word.Append(char.ToLowerInvariant(name[i]));
            }
        }

        return words;
    }

    private static bool IsMotionOrMarker(string word) =>
        word
            is "acc"
                or "accx"
                or "accy"
                or "accz"
                or "gyr"
                or "magx"
                or "magy"
                or "magz"
                or "xyz"
                or "marker"
                or "markers"
                or "trigger"
                or "triggers"
                or "trig"
                or "status"
                or "annotation"
                or "annotations"
                or "quat"
                or "quaternion"
                or "orientation"
        || word.StartsWith("accel", StringComparison.Ordinal)
        || word.StartsWith("gyro", StringComparison.Ordinal)
        || word.StartsWith("magnet", StringComparison.Ordinal);

    private static bool IsBookkeeping(string word) =>
        word
            is "event"
                or "events"
                or "activation"
                or "phase"
                or "stim"
                or "sti"
                or "sync"
                or "date"
                or "note"
                or "notes"
                or "comment"
                or "comments"
                or "digital"
                or "button"
                or "switch"
                or "footswitch"
                or "battery"
                or "rssi"
                or "loff"
                or "leadoff"
                or "gpio"
                or "crc"
                or "checksum"
                or "other"
                or "aux"
        || StretchColumns.IsMarkWord(word);

    private static bool IsQualifier(string word) =>
        word
            is "id"
                or "no"
                or "nr"
                or "num"
                or "number"
                or "code"
                or "name"
                or "type"
                or "in"
                or "input"
                or "pulse"
                or "level"
                or "gait"
                or "ch"
                or "channel"
                or "left"
                or "right"
        || word.Length == 1;

    private static bool IsQuantity(string word) =>
        word
            is "imu"
                or "roll"
                or "pitch"
                or "yaw"
                or "angle"
                or "goniometer"
                or "force"
                or "torque"
                or "moment"
                or "pressure"
                or "temperature"
                or "impedance"
                or "eda"
                or "gsr"
                or "ppg"
                or "bvp"
                or "resp"
                or "respiration"
                or "lux";
}
