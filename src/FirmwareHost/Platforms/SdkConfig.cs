using System.Text.RegularExpressions;
using EmgHil.FirmwareHost.Building;

namespace EmgHil.FirmwareHost.Platforms;

/// <summary>An ESP32 project's configuration: ESP-IDF's defaults, under those of its own Kconfig files, under its sdkconfig.</summary>
internal sealed partial class SdkConfig
{
    private static readonly string[] Targets =
    [
        "esp32s2",
        "esp32s3",
        "esp32c2",
        "esp32c3",
        "esp32c5",
        "esp32c6",
        "esp32h2",
        "esp32p4",
    ];

    private readonly SortedDictionary<string, string> _values = new(StringComparer.Ordinal)
    {
        ["FREERTOS_HZ"] = "100",
        ["FREERTOS_TIMER_TASK_PRIORITY"] = "1",
        ["ESP_DEFAULT_CPU_FREQ_MHZ"] = "160",
        ["ESP_CONSOLE_UART_BAUDRATE"] = "115200",
        ["ESP_CONSOLE_UART_NUM"] = "0",
        ["LOG_DEFAULT_LEVEL"] = "3",
        ["ESP_TASK_WDT_TIMEOUT_S"] = "5",
        ["ESP_TASK_WDT_CHECK_IDLE_TASK_CPU0"] = "1",
        ["ESP_TASK_WDT_CHECK_IDLE_TASK_CPU1"] = "1",
    };

    private string _board = "";

    public long CpuHz => long.Parse(_values["ESP_DEFAULT_CPU_FREQ_MHZ"]) * 1_000_000;

    /// <summary>The text of sdkconfig.h. A macro from the command line wins.</summary>
    public string Header
    {
        get
        {
            SortedDictionary<string, string> values = new(_values, StringComparer.Ordinal);
            string? known = values.GetValueOrDefault("IDF_TARGET")?.Trim('"')
                ?? Targets.FirstOrDefault(name =>
                    _board.Replace("-", "").Replace("_", "").Contains(name, StringComparison.Ordinal)
                )
                ?? (_board == "esp32dev" ? "esp32" : null);
            string target = known is not null && Targets.Contains(known) ? known : "esp32";
            values.TryAdd("IDF_TARGET", $"\"{target}\"");
            values.TryAdd($"IDF_TARGET_{target.ToUpperInvariant()}", "1");
            values.TryAdd("LOG_MAXIMUM_LEVEL", "CONFIG_LOG_DEFAULT_LEVEL");
            if (target is not ("esp32" or "esp32s3" or "esp32p4"))
            {
                values["FREERTOS_UNICORE"] = "1";
            }

            return $"#pragma once\n#define EMGHIL_TARGET_IS_GUESSED {(known == target ? "no" : "1")}\n"
                + string.Concat(
                    values.Select(value =>
                        $"#ifndef CONFIG_{value.Key}\n#define CONFIG_{value.Key} {value.Value}\n#endif\n"
                    )
                );
        }
    }

    /// <summary>As the Arduino core was built.</summary>
    public static SdkConfig OfArduino(string folder)
    {
        var config = new SdkConfig { _board = PlatformIoProject.In(folder)?.Board ?? "" };
        config._values["FREERTOS_HZ"] = "1000";
        config._values["LOG_DEFAULT_LEVEL"] = "1";
        config._values["ESP_TASK_WDT_PANIC"] = "1";
        config._values.Remove("ESP_TASK_WDT_CHECK_IDLE_TASK_CPU1");
        return config;
    }

    public static SdkConfig OfProject(string project)
    {
        PlatformIoProject? platformIo = PlatformIoProject.In(project);
        var config = new SdkConfig { _board = platformIo?.Board ?? "" };
        foreach (
            string component in CMakeList
                .ComponentsOf(project)
                .Concat([Path.Combine(project, "main"), Path.Combine(project, "src")])
        )
        {
            config.ReadKconfig(Path.Combine(component, "Kconfig"));
            config.ReadKconfig(Path.Combine(component, "Kconfig.projbuild"));
        }

        config.Read(Path.Combine(project, "sdkconfig.defaults"));
        config.Read(Path.Combine(project, platformIo is null ? "sdkconfig" : $"sdkconfig.{platformIo.Environment}"));
        return config;
    }

    private static string[] LinesOf(string path) =>
        File.Exists(path) ? SourceText.Read(path).Split('\n', StringSplitOptions.TrimEntries) : [];

    private static (int Least, int Most)? RangeOf(string name) =>
        name switch
        {
            "FREERTOS_HZ" => (1, 1000),
            "ESP_DEFAULT_CPU_FREQ_MHZ" => (10, 400),
            "ESP_CONSOLE_UART_BAUDRATE" => (300, 5_000_000),
            "ESP_TASK_WDT_TIMEOUT_S" => (1, 60),
            "LOG_DEFAULT_LEVEL" => (0, 5),
            _ => null,
        };

    [GeneratedRegex(
        """^(?:CONFIG_(?<name>\w+)\s*=\s*(?<value>-?\w+|"(?:[^"\\]|\\.)*")|# CONFIG_(?<name>\w+) is not set)"""
    )]
    private static partial Regex Assignment();

    [GeneratedRegex(
        """^(?:(?<kind>config|menuconfig|choice)\b\s*(?<name>\w*)|default\s+(?<value>-?\w+|"(?:[^"\\]|\\.)*")\s*(?:#.*)?$)"""
    )]
    private static partial Regex KconfigLine();

    private void Read(string path)
    {
        foreach ((int index, string line) in LinesOf(path).Index())
        {
            if (Assignment().Match(line) is { Success: true } match)
            {
                Set(match.Groups["name"].Value, match.Groups["value"].Value, $"{path}:{index + 1}");
            }
        }
    }

    // Only a default with no condition is taken.
    private void ReadKconfig(string path)
    {
        Match? entry = null;
        foreach (Match line in LinesOf(path).Select(line => KconfigLine().Match(line)).Where(line => line.Success))
        {
            if (line.Groups["kind"].Success)
            {
                entry = line;
            }
            else if (entry is not null)
            {
                bool isChoice = entry.Groups["kind"].Value == "choice";
                string value = line.Groups["value"].Value;
                Set(isChoice ? value.Trim('"', '-') : entry.Groups["name"].Value, isChoice ? "y" : value, path);
                entry = null;
            }
        }
    }

    private void Set(string name, string value, string place)
    {
        if (
            RangeOf(name) is (int least, int most)
            && !(int.TryParse(value, out int number) && number >= least && number <= most)
        )
        {
            throw new FirmwareInputException(place, $"CONFIG_{name} must be a number from {least} to {most}.");
        }

        if (value is "" or "n")
        {
            _values.Remove(name);
        }
        else
        {
            _values[name] = value == "y" ? "1" : value;
        }
    }
}
