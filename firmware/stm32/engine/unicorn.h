// The few calls of Unicorn 2 that we use. The library is the user's own, opened when the run starts, so its headers are not needed.
#pragma once

#include <dlfcn.h>
#include <stddef.h>
#include <stdint.h>

namespace stm32 {

class Unicorn {
public:
    enum Register : int {
        flags = 2, fpscr = 6, lr = 10, pc = 11, sp = 12, r0 = 66, r12 = 78, s0 = 79, ipsr = 114, msp = 115, psp = 116,
        control = 117, xpsr = 120, primask = 123, basepri = 124, faultmask = 126, whole_xpsr = 138,
    };
    enum Hook : int { on_exception = 1, on_instruction = 4, on_bad_access = 0x3F0 };
    enum Access : int { unmapped_read = 19, unmapped_write = 20, unmapped_fetch = 21, protected_write = 22, protected_fetch = 24 };
    enum Exception : uint32_t { svc = 2, prefetch_abort = 3, data_abort = 4, breakpoint = 7, exception_exit = 8 };
    enum Error : int { ok = 0, invalid_instruction = 10 };

    using Reader = uint64_t (*)(void *engine, uint64_t offset, unsigned size, void *context);
    using Writer = void (*)(void *engine, uint64_t offset, unsigned size, uint64_t value, void *context);

    // False if it is not there, or not version 2.
    bool load(const char *path) {
        unsigned (*version)(unsigned *, unsigned *) = nullptr;
        unsigned major = 0, minor = 0;
        _library = dlopen(path, RTLD_NOW);
        return _library && find(version, "uc_version") && version(&major, &minor) && major == 2 && find(_open, "uc_open") &&
               find(_control, "uc_ctl") && find(_map, "uc_mem_map_ptr") && find(_protect, "uc_mem_protect") &&
               find(_map_io, "uc_mmio_map") && find(_hook, "uc_hook_add") && find(_read, "uc_reg_read") &&
               find(_write, "uc_reg_write") && find(_start, "uc_emu_start") && find(_stop, "uc_emu_stop");
    }

    bool open(bool has_fpu) {
        constexpr int arm = 1, thumb = 16, set_cpu_model = 7 | 1 << 26 | 1 << 30, cortex_m3 = 8, cortex_m4 = 9;
        return _open(arm, thumb, &_engine) == ok && _control(_engine, set_cpu_model, has_fpu ? cortex_m4 : cortex_m3) == ok;
    }

    // Every write then goes to the on_bad_access hook, and no further.
    bool map_read_only(uint32_t address, uint8_t *bytes, size_t size) {
        constexpr uint32_t everything = 7, read_and_execute = 5;
        return _map(_engine, address, size, everything, bytes) == ok && _protect(_engine, address, size, read_and_execute) == ok;
    }

    bool map_io(uint32_t address, size_t size, Reader reader, Writer writer, void *context) {
        return _map_io(_engine, address, size, reader, context, writer, context) == ok;
    }

    template <typename Function> bool hook(Hook type, Function *function, void *context) {
        size_t handle = 0;
        return _hook(_engine, &handle, type, reinterpret_cast<void *>(function), context, uint64_t(1), uint64_t(0)) == ok;
    }

    uint32_t get(int name) const {
        uint32_t value = 0;
        _read(_engine, name, &value);
        return value;
    }

    void set(int name, uint32_t value) { _write(_engine, name, &value); }

    // Returns at a stop, a WFI, or an error.
    int run(uint32_t address) { return _start(_engine, address | 1, 0, 0, 0); }

    // From the instruction hook: that instruction is not executed.
    void stop() { _stop(_engine); }

private:
    void *_library = nullptr, *_engine = nullptr;
    int (*_open)(int, int, void **);
    int (*_control)(void *, int, ...);
    int (*_map)(void *, uint64_t, size_t, uint32_t, void *);
    int (*_protect)(void *, uint64_t, size_t, uint32_t);
    int (*_map_io)(void *, uint64_t, size_t, Reader, void *, Writer, void *);
    int (*_hook)(void *, size_t *, int, void *, void *, uint64_t, uint64_t, ...);
    int (*_read)(void *, int, void *);
    int (*_write)(void *, int, const void *);
    int (*_start)(void *, uint64_t, uint64_t, uint64_t, size_t);
    int (*_stop)(void *);

    template <typename Function> bool find(Function &function, const char *name) {
        function = reinterpret_cast<Function>(dlsym(_library, name));
        return function != nullptr;
    }
};

} // namespace stm32
