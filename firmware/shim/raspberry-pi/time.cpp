// The C library's clocks and sleeps, in virtual time. The board is powered up at the start of 2024, UTC.
#include <sys/time.h>
#include <time.h>

#include "linux.h"

namespace emghil::pi {
namespace {

constexpr int64_t power_up_seconds = 1704067200;
constexpr int64_t longest_seconds = 1000000;

int64_t first_second_of(int clock) { return clock == CLOCK_REALTIME || clock == CLOCK_REALTIME_COARSE ? power_up_seconds : 0; }

} // namespace

int64_t from_seconds(int64_t seconds, int64_t nanoseconds) {
    return seconds < 0 ? 0 : (seconds < longest_seconds ? seconds : longest_seconds) * second + nanoseconds * 1000;
}

// A condition that was given the monotonic clock is known by its small times.
int64_t deadline_of(int clock, int64_t seconds, int64_t nanoseconds) {
    return from_seconds(seconds - (seconds < longest_seconds ? 0 : first_second_of(clock)), nanoseconds);
}

int read_clock(int clock, timespec *time) IN_PLACE_OF(clock_gettime);
int read_clock(int clock, timespec *time) {
    if (!is_program_calling()) {
        static const auto real = REAL(clock_gettime);
        return real(clock, time);
    }
    call(setup.clock_read_ps);
    time->tv_sec = first_second_of(clock) + now() / second;
    time->tv_nsec = now() % second / 1000;
    return 0;
}

int read_time_of_day(timeval *time, void *) IN_PLACE_OF(gettimeofday);
int read_time_of_day(timeval *time, void *) {
    timespec exact;
    read_clock(CLOCK_REALTIME, &exact);
    *time = {exact.tv_sec, exact.tv_nsec / 1000};
    return 0;
}

time_t read_seconds(time_t *seconds) IN_PLACE_OF(time);
time_t read_seconds(time_t *seconds) {
    timespec exact;
    read_clock(CLOCK_REALTIME, &exact);
    return seconds ? *seconds = exact.tv_sec : exact.tv_sec;
}

clock_t read_processor_time() IN_PLACE_OF(clock);
clock_t read_processor_time() {
    call(setup.clock_read_ps);
    return now() / (second / CLOCKS_PER_SEC);
}

int sleep_on_clock(int clock, int flags, const timespec *time, timespec *left) IN_PLACE_OF(clock_nanosleep);
int sleep_on_clock(int clock, int flags, const timespec *time, timespec *left) {
    if (!is_program_calling()) {
        return REAL(clock_nanosleep)(clock, flags, time, left);
    }
    const bool is_absolute = flags & TIMER_ABSTIME;
    const int64_t duration_ps = is_absolute ? deadline_of(clock, time->tv_sec, time->tv_nsec) - now() : from_seconds(time->tv_sec, time->tv_nsec);
    if (duration_ps >= 0) {
        sleep_for(duration_ps);
    }
    return 0;
}

int sleep_nanoseconds(const timespec *time, timespec *left) IN_PLACE_OF(nanosleep);
int sleep_nanoseconds(const timespec *time, timespec *left) { return sleep_on_clock(CLOCK_MONOTONIC, 0, time, left); }

int sleep_microseconds(unsigned count) IN_PLACE_OF(usleep);
int sleep_microseconds(unsigned count) {
    const timespec time{count / 1000000, count % 1000000 * 1000};
    return sleep_nanoseconds(&time, nullptr);
}

int sleep_seconds(unsigned count) IN_PLACE_OF(sleep);
int sleep_seconds(unsigned count) {
    const timespec time{count, 0};
    return sleep_nanoseconds(&time, nullptr);
}

int await_signal() IN_PLACE_OF(pause);
int await_signal() {
    sleep_for(never);
    return -1;
}

} // namespace emghil::pi
