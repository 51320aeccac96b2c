using System.Text.RegularExpressions;

namespace EmgHil.FirmwareHost.Platforms;

/// <summary>The names of ESP-IDF's headers, and which of the shim's each stands for.</summary>
internal static partial class Esp32Headers
{
    public const string Settings = "emghil/esp/settings.h";

    // By the file of firmware/shim/esp32/include/emghil/esp; all without .h.
    private static readonly Dictionary<string, string> Aliases = new()
    {
        ["base"] =
            "esp_err esp_attr esp_types esp_bit_defs esp_idf_version esp_intr_alloc esp_compiler esp_assert esp_spi_flash spi_flash_mmap soc/soc_caps soc/rtc_periph",
        ["log"] = "esp_log esp_check esp_rom_sys rom/ets_sys esp32/rom/ets_sys esp32s3/rom/ets_sys",
        ["system"] = "esp_system esp_heap_caps esp_mac esp_random esp_chip_info esp_cpu esp_sleep xtensa/hal",
        ["freertos"] =
            "esp_task_wdt freertos/FreeRTOS freertos/FreeRTOSConfig freertos/task freertos/queue freertos/semphr freertos/event_groups freertos/timers freertos/stream_buffer freertos/message_buffer freertos/ringbuf freertos/portmacro freertos/projdefs freertos/idf_additions",
        ["gpio"] =
            "driver/gpio hal/gpio_types hal/gpio_ll esp_rom_gpio rom/gpio soc/soc soc/gpio_reg soc/gpio_num soc/rtc_cntl_reg",
        ["spi"] = "driver/spi_master driver/spi_common hal/spi_types",
        ["uart"] =
            "driver/uart hal/uart_types driver/uart_vfs driver/usb_serial_jtag driver/usb_serial_jtag_vfs esp_vfs_dev esp_vfs_usb_serial_jtag",
        ["timer"] = "esp_timer",
        ["gptimer"] = "driver/gptimer driver/timer",
        ["event"] = "esp_event esp_event_loop",
        ["wifi"] =
            "esp_wifi esp_wifi_types esp_netif esp_wpa2 esp_eap_client protocol_examples_common lwip/ip4_addr lwip/ip_addr",
        ["sockets"] = "lwip/sockets lwip/netdb lwip/dns lwip/err lwip/sys lwip/inet lwip/igmp lwip/opt",
        ["mqtt"] = "mqtt_client",
        ["nvs"] = "nvs nvs_flash",
        ["adc"] = "driver/adc esp_adc_cal esp_adc/adc_oneshot esp_adc/adc_cali esp_adc/adc_cali_scheme hal/adc_types",
        ["absent"] =
            "driver/ledc driver/i2c driver/i2c_master driver/sdspi_host driver/sdmmc_host sdmmc_cmd esp_vfs_fat esp_spiffs",
    };

    public static IEnumerable<KeyValuePair<string, string>> With(SdkConfig config) =>
        Aliases
            .SelectMany(ours =>
                ours.Value.Split(' ')
                    .Select(name => KeyValuePair.Create($"{name}.h", $"#include <emghil/esp/{ours.Key}.h>\n"))
            )
            .Append(new("sdkconfig.h", config.Header));

    public static bool IsOfEspIdf(string name) => HeaderOfEspIdf().IsMatch(name) || NameOfEspIdf().IsMatch(name);

    [GeneratedRegex(
        @"^((driver|freertos|lwip|soc|hal|rom|esp32\w*|esp_\w+|mbedtls|nimble|host|services|xtensa)/.*|(esp_\w+|cJSON|tinyusb|tusb\w*)\.h)$"
    )]
    private static partial Regex HeaderOfEspIdf();

    [GeneratedRegex(
        @"^((esp|ESP|gpio|GPIO|spi_(bus|device|slave)|uart|UART|i2c|i2s|ledc|LEDC|adc|nvs|rmt|mcpwm|gptimer|timer_group|heap_caps|lwip|WIFI)_\w+|(x|v|ux|ul|pv|pc)(Task|Queue|Semaphore|Timer|EventGroup|StreamBuffer|MessageBuffer|Ringbuffer|Port)\w+|port[A-Z_]{4,}|GPIO)$"
    )]
    private static partial Regex NameOfEspIdf();
}
