// Streams an ADS1298 at 1000 SPS and gain 6, with /CS on CE0 and DRDY on GPIO 25.
// One of BCM2835, WIRINGPI and SPIDEV chooses the library. A macro that starts with BUG_ switches a mistake in.
#include <bcm2835.h>
#undef delay
#undef delayMicroseconds
#include <fcntl.h>
#include <linux/spi/spidev.h>
#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>
#include <wiringPi.h>
#include <wiringPiSPI.h>

#define CS_PIN 8
#define DRDY_PIN 25

static unsigned char frames[64][27];
static unsigned filled;
static sem_t waiting;

static void exchange(unsigned char *bytes, int count);

static void read_frame(void) {
    unsigned char *frame = frames[filled++ % 64];
    for (int i = 0; i < 27; i++) frame[i] = 0;
    exchange(frame, 27);
    sem_post(&waiting);
}

#if defined(WIRINGPI)

static void open_bus(void) {
    wiringPiSetup();
#ifdef BUG_MODE_0
    wiringPiSPISetup(0, 2000000);
#else
    wiringPiSPISetupMode(0, 2000000, 1);
#endif
}

static void exchange(unsigned char *bytes, int count) { wiringPiSPIDataRW(0, bytes, count); }

static void *read_frames(void *unused) {
    wiringPiISR(6, INT_EDGE_FALLING, read_frame);
    return unused;
}

#elif defined(SPIDEV)

static int spi;

static void open_bus(void) {
    unsigned char mode = SPI_MODE_1;
    spi = open("/dev/spidev0.0", O_RDWR);
    ioctl(spi, SPI_IOC_WR_MODE, &mode);
}

static void exchange(unsigned char *bytes, int count) {
    struct spi_ioc_transfer transfer = {.tx_buf = (unsigned long)bytes, .rx_buf = (unsigned long)bytes, .len = count, .speed_hz = 2000000};
    ioctl(spi, SPI_IOC_MESSAGE(1), &transfer);
}

static void *read_frames(void *unused) {
    char level[2];
    FILE *edge = fopen("/sys/class/gpio/gpio25/edge", "w");
    fputs("falling", edge);
    fclose(edge);
    struct pollfd drdy = {.fd = open("/sys/class/gpio/gpio25/value", O_RDONLY), .events = POLLPRI};
    while (poll(&drdy, 1, 1000) > 0) {
        if (read(drdy.fd, level, sizeof level) > 0 && level[0] == '0') read_frame();
    }
    return unused;
}

#else

static void open_bus(void) {
    bcm2835_init();
    bcm2835_spi_begin();
    bcm2835_spi_setDataMode(BCM2835_SPI_MODE1);
    bcm2835_spi_setClockDivider(BCM2835_SPI_CLOCK_DIVIDER_128);
#ifndef BUG_HARDWARE_CS
    bcm2835_spi_chipSelect(BCM2835_SPI_CS_NONE);
    bcm2835_gpio_set(CS_PIN);
    bcm2835_gpio_fsel(CS_PIN, BCM2835_GPIO_FSEL_OUTP);
#endif
}

static void exchange(unsigned char *bytes, int count) {
#ifdef BUG_HARDWARE_CS
    bcm2835_spi_transfern((char *)bytes, count);
#else
    bcm2835_gpio_clr(CS_PIN);
    bcm2835_spi_transfern((char *)bytes, count);
    bcm2835_delayMicroseconds(3);
    bcm2835_gpio_set(CS_PIN);
#endif
    bcm2835_delayMicroseconds(3);
}

static void *read_frames(void *unused) {
    for (;;) {
        while (bcm2835_gpio_lev(DRDY_PIN)) {
#ifdef BUG_SLEEPS
            usleep(1500);
#endif
        }
        read_frame();
    }
    return unused;
}

#endif

static void command(unsigned char opcode) { exchange(&opcode, 1); }

int main(void) {
    unsigned char settings[] = {0x41, 2, 0x85, 0x00, 0xC0};
    pthread_t reader;
    sem_init(&waiting, 0, 0);
    open_bus();
    command(0x06);
    usleep(1000);
    command(0x11);
    exchange(settings, sizeof settings);
    usleep(200000);
    command(0x10);
    command(0x08);
#ifndef BUG_NO_READER
    pthread_create(&reader, NULL, read_frames, NULL);
#endif
    for (unsigned sent = 0; sem_wait(&waiting) == 0; sent++) {
#ifdef EXIT_CODE
        if (sent == 100) return EXIT_CODE;
#endif
        fwrite(frames[sent % 64], 27, 1, stdout);
        fflush(stdout);
    }
}
