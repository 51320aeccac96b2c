// Streams over USB, from when the host sends a b. It has the outline of ST's USB device library, with its names.
#include "board.h"

#define KEPT __attribute__((weak))
enum { DATA_OUT = 0x01, DATA_IN = 0x81, SET_CONFIGURATION = 9 };

static int device;
static uint8_t received[64], record[RECORD_BYTES] = {SYNC_1, SYNC_2};
static volatile int is_sending, is_asked_to_start;

KEPT int USBD_LL_Start(int *handle) {
    enable_irq(USB_IRQ);
    return *handle;
}

// The driver's, which must never run.
#define UNUSED __attribute__((unused))
KEPT int USBD_LL_Transmit(UNUSED int *handle, UNUSED int endpoint, UNUSED uint8_t *bytes, UNUSED int size) { __asm__("udf #0"); return 0; }
KEPT int USBD_LL_PrepareReceive(UNUSED int *handle, UNUSED int endpoint, UNUSED uint8_t *bytes, UNUSED int size) { __asm__("udf #0"); return 0; }
KEPT int USBD_LL_GetRxDataSize(UNUSED int *handle, UNUSED int endpoint) { __asm__("udf #0"); return 0; }
KEPT void HAL_PCD_IRQHandler(void) { __asm__("udf #0"); }

KEPT void USBD_LL_SetSpeed(void) {}
KEPT void USBD_LL_Reset(void) {}

KEPT void USBD_LL_SetupStage(int *handle, const uint8_t *request) {
    if (request[1] == SET_CONFIGURATION) {
        USBD_LL_PrepareReceive(handle, DATA_OUT, received, sizeof received);
    }
}

KEPT void USBD_LL_DataInStage(void) { is_sending = 0; }

KEPT void USBD_LL_DataOutStage(int *handle, int endpoint) {
    is_asked_to_start |= USBD_LL_GetRxDataSize(handle, endpoint) == 1 && received[0] == 'b';
    USBD_LL_PrepareReceive(handle, DATA_OUT, received, sizeof received);
}

void on_usb(void) { HAL_PCD_IRQHandler(); }

int main(void) {
    start_board();
    REGISTER(RCC + 0x34) |= BIT(7);
    REGISTER(0x50000008u) = 1;
    USBD_LL_Start(&device);
    set_up_chip();
    while (!is_asked_to_start) {
    }
    start_conversions();
    for (;;) {
        uint8_t frame[FRAME_BYTES];
        while (GPIOB_IDR & BIT(0)) {
        }
        read_frame(frame);
        if (!is_sending) {
            for (int i = STATUS_BYTES; i < FRAME_BYTES; i++) {
                record[i - 1] = frame[i];
            }
            is_sending = 1;
            USBD_LL_Transmit(&device, DATA_IN, record, RECORD_BYTES);
        }
    }
}
