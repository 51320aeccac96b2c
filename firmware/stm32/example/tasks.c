// For an F4. Two tasks on stacks of their own, switched by PendSV as an RTOS does. The reader pre-empts a task that
// computes. Both keep numbers in the FPU across switches, so a switch that loses any spoils the samples or stops the board.
#include "board.h"

enum { READER, COMPUTER, TASK_COUNT };
enum { STACK_WORDS = 256, LOWEST_PRIORITY = 0xF0, KERNEL_PRIORITY = 0x50 };

static uint32_t stacks[TASK_COUNT][STACK_WORDS] __attribute__((aligned(8)));
static uint32_t *saved[TASK_COUNT];
static int running = -1;
static volatile int frames_waiting;
static volatile float half = 0.5f;

static void set_basepri(uint32_t priority) { __asm__ volatile("msr basepri, %0\n isb" : : "r"(priority) : "memory"); }

__attribute__((used)) static uint32_t *choose_task(uint32_t *stack) {
    if (running >= 0) {
        saved[running] = stack;
    }
    running = frames_waiting > 0 ? READER : COMPUTER;
    return saved[running];
}

// Bit 4 of the return code is clear if the task has used the FPU.
__attribute__((naked)) void on_pendsv(void) {
    __asm__ volatile("mrs r0, psp\n"
                     "tst lr, #16\n"
                     "it eq\n"
                     "vstmdbeq r0!, {s16-s31}\n"
                     "stmdb r0!, {r4-r11, lr}\n"
                     "b on_svc\n");
}

__attribute__((naked)) void on_svc(void) {
    __asm__ volatile("bl choose_task\n"
                     "ldmia r0!, {r4-r11, lr}\n"
                     "tst lr, #16\n"
                     "it eq\n"
                     "vldmiaeq r0!, {s16-s31}\n"
                     "msr psp, r0\n"
                     "bx lr\n");
}

void on_drdy(void) {
    EXTI_PR = BIT(0);
    frames_waiting++;
    ICSR = PENDSVSET;
}

static void read_frames(void) {
    const float scale = half;
    for (;;) {
        uint8_t frame[FRAME_BYTES];
        read_frame(frame);
        send_byte(SYNC_1);
        send_byte(SYNC_2);
        for (int i = STATUS_BYTES; i < FRAME_BYTES; i++) {
            send_byte((uint8_t)(frame[i] * scale / half));
        }
        set_basepri(KERNEL_PRIORITY);
        frames_waiting--;
        ICSR = PENDSVSET;
        set_basepri(0);
    }
}

// A sum takes longer than the time between two frames.
static void compute(void) {
    const float step = 3 * half;
    for (;;) {
        float sum = 0;
        for (int i = 0; i < 4000; i++) {
            sum += step;
        }
        if (sum != 6000) {
            __builtin_trap();
        }
        for (const uint32_t start = milliseconds; milliseconds - start < 5;) {
            __asm__ volatile("wfi");
        }
    }
}

// As on_pendsv would have left it: r4 to r11, the return code, and the processor's own frame.
static void create(int task, void (*function)(void)) {
    uint32_t *top = stacks[task] + STACK_WORDS;
    top[-1] = BIT(24);
    top[-2] = (uint32_t)function & ~1u;
    top[-9] = 0xFFFFFFFD;
    saved[task] = top - 17;
}

int main(void) {
    start_board();
    set_up_chip();
    create(READER, read_frames);
    create(COMPUTER, compute);
    SHPR3 |= LOWEST_PRIORITY << 16;
    NVIC_IPR(EXTI0_IRQ) = KERNEL_PRIORITY;
    enable_drdy_interrupt();
    start_conversions();
    __asm__ volatile("svc 0");
    return 0;
}
