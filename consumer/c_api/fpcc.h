// The C API: check a binary, make sandboxes of it, and call it. docs/embedding.md is the guide.
// A function that fails returns NULL or a status other than FPCC_OK, and fills in `error` unless
// that is NULL. There is no global state. Use each sandbox and loader from one thread at a time.
#ifndef FPCC_H
#define FPCC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum fpcc_status {
  FPCC_OK = 0,
  FPCC_UNUSABLE = 1,   // a file, policy or argument that cannot be used
  FPCC_MALFORMED = 2,  // the bytes are not a binary
  FPCC_REJECTED = 3,   // the proof does not hold, or the trace differs
  FPCC_EXHAUSTED = 4,  // a limit was reached before a verdict, or memory ran out
  FPCC_REFUSED = 5,    // the call did not run, or its result cannot be read
  FPCC_STOPPED = 6,    // the call ran and did not return
  FPCC_CUT_SHORT = 7,  // the trace matches as far as it goes
  FPCC_INTERNAL = 8,   // a fault in fpcc itself
} fpcc_status;

typedef struct fpcc_error {
  fpcc_status status;
  char message[508];  // safe to print
} fpcc_error;

// Loading.

typedef struct fpcc_loader fpcc_loader;          // remembers the lemmas that it has checked
typedef struct fpcc_executable fpcc_executable;  // immutable, so threads can share it

typedef enum fpcc_engine { FPCC_ENGINE_JIT = 0, FPCC_ENGINE_STEP = 1 } fpcc_engine;

// All zero, or a NULL pointer to it, means the `sandbox` policy and native code.
typedef struct fpcc_load_options {
  const char* policy;       // a stock name or a file; with `policy_text`, only its name
  const char* policy_text;  // the policy itself
  const void* lemmas;       // the lemma file of a binary that carries none
  size_t lemmas_size;
  fpcc_loader* loader;
  fpcc_engine engine;
} fpcc_load_options;

fpcc_loader* fpcc_loader_new(fpcc_error* error);
void fpcc_loader_free(fpcc_loader* loader);

fpcc_executable* fpcc_load(const void* binary, size_t size, const fpcc_load_options* options,
                           fpcc_error* error);
fpcc_executable* fpcc_load_file(const char* path, const fpcc_load_options* options,
                                fpcc_error* error);
void fpcc_executable_free(fpcc_executable* executable);  // its sandboxes stay usable

// Arguments, of entry points and of host functions.

typedef enum fpcc_argument_kind {
  FPCC_NUMBER = 0,
  FPCC_CONST_BUFFER = 1,
  FPCC_BUFFER = 2,  // may be written
  FPCC_JSON = 3,    // a structured value; `data` is its text, ending in a zero byte
} fpcc_argument_kind;

typedef struct fpcc_argument {
  fpcc_argument_kind kind;
  int64_t number;
  void* data;
  size_t size;  // in bytes
} fpcc_argument;

static inline fpcc_argument fpcc_number(int64_t number) {
  const fpcc_argument argument = {FPCC_NUMBER, number, NULL, 0};  // NOLINT(*-use-nullptr): C
  return argument;
}
static inline fpcc_argument fpcc_const_buffer(const void* data, size_t size) {
  const fpcc_argument argument = {FPCC_CONST_BUFFER, 0, (void*)data, size};
  return argument;
}
static inline fpcc_argument fpcc_buffer(void* data, size_t size) {
  const fpcc_argument argument = {FPCC_BUFFER, 0, data, size};
  return argument;
}
static inline fpcc_argument fpcc_json(const char* text) {
  const fpcc_argument argument = {FPCC_JSON, 0, (void*)text, 0};
  return argument;
}

// Sandboxes.

typedef struct fpcc_sandbox fpcc_sandbox;
typedef struct fpcc_function fpcc_function;  // belongs to its sandbox

// A limit of zero means the default.
typedef struct fpcc_limits {
  uint64_t fuel;          // steps in one call
  uint64_t stack;         // bytes
  uint64_t heap;          // bytes
  uint64_t evaluation;    // operations spent on one contract
  uint64_t result_items;  // numbers and arrays in one structured result
} fpcc_limits;

// Sets `answer` and returns true, or returns false to stop the call. It must not free, call or
// change the sandbox that called it, nor keep the buffers.
typedef bool (*fpcc_host_function)(void* context, const fpcc_argument* arguments, size_t count,
                                   int64_t* answer);

typedef struct fpcc_binding {
  const char* name;
  fpcc_host_function function;
  void* context;
} fpcc_binding;

// `limits` may be NULL.
fpcc_sandbox* fpcc_sandbox_new(const fpcc_executable* executable, const fpcc_limits* limits,
                               const fpcc_binding* bindings, size_t binding_count,
                               fpcc_error* error);
void fpcc_sandbox_free(fpcc_sandbox* sandbox);

// Zeroed memory inside the sandbox, which a call uses with no copy. Other buffers are copied.
void* fpcc_allocate(fpcc_sandbox* sandbox, size_t size, fpcc_error* error);
fpcc_status fpcc_free_buffers(fpcc_sandbox* sandbox, fpcc_error* error);
fpcc_status fpcc_set_fuel(fpcc_sandbox* sandbox, uint64_t steps, fpcc_error* error);
fpcc_status fpcc_reset(fpcc_sandbox* sandbox, fpcc_error* error);

// Calls.

typedef enum fpcc_ending {
  FPCC_RETURNED = 0,
  FPCC_OVERFLOW = 1,
  FPCC_DIVISION_BY_ZERO = 2,
  FPCC_TRAP = 3,
  FPCC_OUT_OF_FUEL = 4,
  FPCC_HOST_STOP = 5,
  FPCC_UNMAPPED = 6,
} fpcc_ending;

typedef struct fpcc_result {
  fpcc_ending ending;
  uint32_t code;  // the number of the trap or host function that stopped the call
  uint64_t steps;
  int64_t value;  // the first result as its declared type
} fpcc_result;

// `name` may be NULL when there is one entry point.
const fpcc_function* fpcc_find(fpcc_sandbox* sandbox, const char* name, fpcc_error* error);

// Fills in `result`, unless that is NULL, on FPCC_OK and on FPCC_STOPPED.
fpcc_status fpcc_call(const fpcc_function* function, const fpcc_argument* arguments, size_t count,
                      fpcc_result* result, fpcc_error* error);

// The results of the last call. The text lasts until the sandbox is next asked for one.
fpcc_status fpcc_number_result(fpcc_sandbox* sandbox, size_t position, int64_t* number,
                               fpcc_error* error);
const char* fpcc_json_result(fpcc_sandbox* sandbox, size_t position, fpcc_error* error);

// Packet filters: a faster way to call an entry point with the signature of the `packet` policy.

typedef struct fpcc_filter fpcc_filter;  // free it before its sandbox

fpcc_filter* fpcc_filter_new(fpcc_sandbox* sandbox, const char* name, fpcc_error* error);
void fpcc_filter_free(fpcc_filter* filter);

typedef struct fpcc_packet {
  const uint8_t* bytes;  // not copied if they lie in the sandbox
  uint32_t captured;
  uint32_t wire_length;
  uint32_t verdict;
} fpcc_packet;

// Sets every verdict. FPCC_STOPPED says that some call stopped, which makes its verdict 0.
fpcc_status fpcc_filter_packets(const fpcc_filter* filter, fpcc_packet* packets, size_t count,
                                fpcc_error* error);

// Traces. A NULL key file leaves the trace unsigned, or its signer unchecked.

typedef struct fpcc_replay_report {
  uint64_t records;
  uint64_t calls;            // confirmed ones
  uint64_t first_different;  // the number of a record, or 0
} fpcc_replay_report;

fpcc_status fpcc_generate_keys(const char* path, fpcc_error* error);  // `path` and `path`.pub
fpcc_status fpcc_start_trace(fpcc_sandbox* sandbox, const char* path, const char* secret_key_file,
                             fpcc_error* error);
fpcc_status fpcc_finish_trace(fpcc_sandbox* sandbox, fpcc_error* error);

// It always uses the stepper. If `options` has no policy, it takes the trace's stock one.
fpcc_status fpcc_replay(const char* path, const void* binary, size_t size,
                        const fpcc_load_options* options, const char* public_key_file,
                        fpcc_replay_report* report, fpcc_error* error);

#ifdef __cplusplus
}
#endif

#endif
