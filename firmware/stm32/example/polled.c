// Waits for /DRDY, reads the frame and sends it, all by polling, under the watchdog.
#include "board.h"

int main(void) {
    start_board();
    set_up_chip();
    IWDG_KR = 0xCCCC;
    IWDG_KR = 0x5555;
    IWDG_RLR = 159; // 20 ms on an F4, and 16 ms on an F1.
    IWDG_KR = 0xAAAA;
    start_conversions();
    for (;;) {
        uint8_t frame[FRAME_BYTES];
        while (GPIOB_IDR & BIT(0)) {
        }
        read_frame(frame);
        send_byte(SYNC_1);
        send_byte(SYNC_2);
        for (int i = STATUS_BYTES; i < FRAME_BYTES; i++) {
            send_byte(frame[i]);
        }
        IWDG_KR = 0xAAAA; // Still alive.
    }
}
