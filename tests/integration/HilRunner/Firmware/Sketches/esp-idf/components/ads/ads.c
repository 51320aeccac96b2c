#include "ads.h"

#include "driver/spi_master.h"

static spi_device_handle_t chip;

void ads_open(int hold_clocks) {
    const spi_bus_config_t bus = {.mosi_io_num = 23, .miso_io_num = 19, .sclk_io_num = 18};
    const spi_device_interface_config_t device = {.mode = 1, .clock_speed_hz = 2000000, .spics_io_num = 5, .cs_ena_posttrans = hold_clocks, .queue_size = 1};
    ESP_ERROR_CHECK(spi_bus_initialize(SPI2_HOST, &bus, SPI_DMA_CH_AUTO));
    ESP_ERROR_CHECK(spi_bus_add_device(SPI2_HOST, &device, &chip));
}

void ads_command(uint8_t opcode) {
    spi_transaction_t command = {.flags = SPI_TRANS_USE_TXDATA, .length = 8, .tx_data = {opcode}};
    ESP_ERROR_CHECK(spi_device_polling_transmit(chip, &command));
}

void ads_write(uint8_t address, uint8_t value) {
    spi_transaction_t command = {.flags = SPI_TRANS_USE_TXDATA, .length = 24, .tx_data = {0x40 | address, 0, value}};
    ESP_ERROR_CHECK(spi_device_polling_transmit(chip, &command));
}

void ads_read_frame(uint8_t *frame) {
    spi_transaction_t read = {.length = 8 * ADS_FRAME_BYTES, .rx_buffer = frame};
    ESP_ERROR_CHECK(spi_device_transmit(chip, &read));
}
