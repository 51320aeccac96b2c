// POSIX threads, mutexes, conditions and semaphores, on which std::thread and its kin stand too.
#include <errno.h>
#include <pthread.h>
#include <semaphore.h>

#include <map>

#include "linux.h"

namespace emghil::pi {
namespace {

struct Mutex {
    const Thread *owner;
    int depth;
};

// Beside the program's own objects, whose layout is the C library's. Never destroyed, for destructors still lock.
template <typename State> State &state_of(const void *object) {
    static auto *states = new std::map<const void *, State>;
    return (*states)[object];
}

int64_t deadline_at(int clock, const timespec *time) { return time ? deadline_of(clock, time->tv_sec, time->tv_nsec) : never; }

int lock(pthread_mutex_t *object, int64_t deadline_ps, int refusal) {
    if (!is_program_calling()) {
        return 0;
    }
    Mutex &mutex = state_of<Mutex>(object);
    const bool is_recursive = (object->__data.__kind & 3) == PTHREAD_MUTEX_RECURSIVE;
    while (mutex.owner && !(is_recursive && mutex.owner == current)) {
        if (now() >= deadline_ps || !block_on(object, deadline_ps)) {
            return refusal;
        }
    }
    mutex.owner = current;
    mutex.depth++;
    return 0;
}

int take(sem_t *semaphore, int64_t deadline_ps, int refusal) {
    while (state_of<unsigned>(semaphore) == 0) {
        if (now() >= deadline_ps || !block_on(semaphore, deadline_ps)) {
            return error(refusal);
        }
    }
    state_of<unsigned>(semaphore)--;
    return 0;
}

} // namespace

int create_thread(Thread **thread, const void *, void *(*body)(void *), void *argument) IN_PLACE_OF(pthread_create);
int create_thread(Thread **thread, const void *, void *(*body)(void *), void *argument) {
    *thread = start_thread(body, argument);
    return 0;
}

int join(Thread *thread, void **result) IN_PLACE_OF(pthread_join);
int join(Thread *thread, void **result) {
    void *returned = join_thread(thread);
    if (result) {
        *result = returned;
    }
    return 0;
}

void exit_thread(void *result) IN_PLACE_OF(pthread_exit);
void exit_thread(void *result) { end_thread(result); }

Thread *self() IN_PLACE_OF(pthread_self);
Thread *self() { return current; }

int cancel(Thread *) IN_PLACE_OF(pthread_cancel);
int cancel(Thread *) { fail("calls pthread_cancel(){place}, which emghil does not simulate"); }

int lock_mutex(pthread_mutex_t *mutex) IN_PLACE_OF(pthread_mutex_lock);
int lock_mutex(pthread_mutex_t *mutex) { return lock(mutex, never, 0); }

int try_mutex(pthread_mutex_t *mutex) IN_PLACE_OF(pthread_mutex_trylock);
int try_mutex(pthread_mutex_t *mutex) { return lock(mutex, now(), EBUSY); }

int lock_mutex_by(pthread_mutex_t *mutex, const timespec *time) IN_PLACE_OF(pthread_mutex_timedlock);
int lock_mutex_by(pthread_mutex_t *mutex, const timespec *time) { return lock(mutex, deadline_at(CLOCK_REALTIME, time), ETIMEDOUT); }

int unlock_mutex(pthread_mutex_t *object) IN_PLACE_OF(pthread_mutex_unlock);
int unlock_mutex(pthread_mutex_t *object) {
    if (is_program_calling() && --state_of<Mutex>(object).depth <= 0) {
        state_of<Mutex>(object) = {};
        wake_all(object);
    }
    return 0;
}

int wait_on_clock(void *condition, pthread_mutex_t *mutex, int clock, const timespec *time) IN_PLACE_OF(pthread_cond_clockwait);
int wait_on_clock(void *condition, pthread_mutex_t *mutex, int clock, const timespec *time) {
    unlock_mutex(mutex);
    const bool was_signalled = block_on(condition, deadline_at(clock, time));
    lock_mutex(mutex);
    return was_signalled ? 0 : ETIMEDOUT;
}

int wait_by(void *condition, pthread_mutex_t *mutex, const timespec *time) IN_PLACE_OF(pthread_cond_timedwait);
int wait_by(void *condition, pthread_mutex_t *mutex, const timespec *time) { return wait_on_clock(condition, mutex, CLOCK_REALTIME, time); }

int wait_on(void *condition, pthread_mutex_t *mutex) IN_PLACE_OF(pthread_cond_wait);
int wait_on(void *condition, pthread_mutex_t *mutex) { return wait_by(condition, mutex, nullptr); }

int broadcast(void *condition) IN_PLACE_OF(pthread_cond_broadcast);
int broadcast(void *condition) {
    if (is_program_calling()) {
        wake_all(condition);
    }
    return 0;
}

// POSIX lets it wake more than one.
int signal_condition(void *condition) IN_PLACE_OF(pthread_cond_signal);
int signal_condition(void *condition) { return broadcast(condition); }

int init_semaphore(sem_t *semaphore, int, unsigned count) IN_PLACE_OF(sem_init);
int init_semaphore(sem_t *semaphore, int, unsigned count) {
    state_of<unsigned>(semaphore) = count;
    return 0;
}

int post_semaphore(sem_t *semaphore) IN_PLACE_OF(sem_post);
int post_semaphore(sem_t *semaphore) {
    state_of<unsigned>(semaphore)++;
    wake_all(semaphore);
    return 0;
}

int wait_semaphore(sem_t *semaphore) IN_PLACE_OF(sem_wait);
int wait_semaphore(sem_t *semaphore) { return take(semaphore, never, 0); }

int try_semaphore(sem_t *semaphore) IN_PLACE_OF(sem_trywait);
int try_semaphore(sem_t *semaphore) { return take(semaphore, now(), EAGAIN); }

int wait_semaphore_by(sem_t *semaphore, const timespec *time) IN_PLACE_OF(sem_timedwait);
int wait_semaphore_by(sem_t *semaphore, const timespec *time) { return take(semaphore, deadline_at(CLOCK_REALTIME, time), ETIMEDOUT); }

int count_semaphore(sem_t *semaphore, int *count) IN_PLACE_OF(sem_getvalue);
int count_semaphore(sem_t *semaphore, int *count) {
    *count = int(state_of<unsigned>(semaphore));
    return 0;
}

// Priorities, cores and locked memory change nothing on a Pi that runs nothing else, and must not be asked of this PC.
GRANTED(pthread_detach)
GRANTED(pthread_setschedparam)
GRANTED(pthread_getschedparam)
GRANTED(pthread_setschedprio)
GRANTED(pthread_setaffinity_np)
GRANTED(pthread_setname_np)
GRANTED(sched_setscheduler)
GRANTED(sched_setparam)
GRANTED(setpriority)
GRANTED(nice)
GRANTED(mlockall)
GRANTED(geteuid)
GRANTED(getuid)

} // namespace emghil::pi
