#include <emghil/esp/freertos.h>

extern "C" void app_main(void);

int main() {
    app_main();
    vTaskDelete(nullptr);
}
