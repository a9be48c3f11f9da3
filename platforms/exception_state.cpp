// The state that a thread needs to throw a C++ exception, in place of libc++abi's, for the Linux wheels.
// There each extension has its own copy of that library, which `prepare_thread` does not reach. Its state is
// thread-local, and glibc aborts if it cannot allocate that, which is just when running out of memory must be thrown.
#include <pthread.h>
#include <stdlib.h>

namespace {
struct State {
    void* caught;
    unsigned uncaught;
} spare;

pthread_key_t key;
const bool has_key = pthread_key_create(&key, free) == 0;
}  // namespace

extern "C" State* __cxa_get_globals() {
    if (!has_key) return &spare;
    if (!pthread_getspecific(key)) {
        void* state = calloc(1, sizeof(State));
        if (state && pthread_setspecific(key, state) != 0) free(state);
    }
    void* state = pthread_getspecific(key);
    return state ? static_cast<State*>(state) : &spare;
}

extern "C" State* __cxa_get_globals_fast() { return __cxa_get_globals(); }
