// A host written against release 1 of the C API. It uses every function and member, and is never
// edited: see README.md here.
//   host STORED_FILES NEW_KEY NEW_TRACE
#include <fpcc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static fpcc_error error;
static const char* folder;

static void expect(bool holds, int line) {
  if (holds) return;
  fprintf(stderr, "host.c:%d failed; the last error was %d: %s\n", line, (int)error.status,
          error.message);
  exit(1);
}
#define EXPECT(condition) expect((condition), __LINE__)

typedef struct file {
  char path[4096];
  char bytes[1 << 18];
  size_t size;
} file;

static void read_stored(file* into, const char* name) {
  snprintf(into->path, sizeof into->path, "%s/%s", folder, name);
  FILE* stream = fopen(into->path, "rb");
  EXPECT(stream != NULL);
  into->size = fread(into->bytes, 1, sizeof into->bytes - 1, stream);
  fclose(stream);
}

static file plugin, policy, lemmas, filter_binary;

// Gives 4, then stops the call.
static bool draw(void* context, const fpcc_argument* arguments, size_t count, int64_t* answer) {
  EXPECT(count == 1 && arguments[0].kind == FPCC_NUMBER && arguments[0].number == 6);
  *answer = 4;
  return ++*(int*)context == 1;
}

static bool fill(void* context, const fpcc_argument* arguments, size_t count, int64_t* answer) {
  EXPECT(context == NULL && count == 2 && arguments[0].kind == FPCC_BUFFER);
  memset(arguments[0].data, 'x', arguments[0].size);
  *answer = 0;
  return true;
}

static fpcc_result result;

static fpcc_status call(fpcc_sandbox* sandbox, const char* name, size_t count, fpcc_argument first,
                        fpcc_argument second) {
  const fpcc_argument arguments[] = {first, second};
  return fpcc_call(fpcc_find(sandbox, name, &error), arguments, count, &result, &error);
}

static void make_calls(fpcc_sandbox* sandbox) {
  const fpcc_argument zero = fpcc_number(0);
  const fpcc_argument three = fpcc_number(3);
  EXPECT(call(sandbox, "last", 2, fpcc_const_buffer("abc", 3), three) == FPCC_OK);
  EXPECT(result.ending == FPCC_RETURNED && result.value == 'c' && result.steps == 3);
  EXPECT(call(sandbox, "last", 2, fpcc_const_buffer("a\0c", 3), three) == FPCC_REFUSED);
  EXPECT(call(sandbox, "last", 1, zero, zero) == FPCC_UNUSABLE && error.status == FPCC_UNUSABLE);

  EXPECT(call(sandbox, "spots", 0, zero, zero) == FPCC_OK && result.value == '5');
  EXPECT(call(sandbox, "spots", 0, zero, zero) == FPCC_STOPPED && result.ending == FPCC_HOST_STOP);

  char* inside = fpcc_allocate(sandbox, 5, &error);
  EXPECT(call(sandbox, "noise", 2, fpcc_buffer(inside, 5), three) == FPCC_OK);
  EXPECT(strcmp(inside, "xxx") == 0);
  EXPECT(fpcc_free_buffers(sandbox, &error) == FPCC_OK);

  int64_t number = 0;
  EXPECT(call(sandbox, "count", 1, zero, zero) == FPCC_OK && result.value == 101);
  EXPECT(call(sandbox, "count", 1, zero, zero) == FPCC_OK);
  EXPECT(fpcc_number_result(sandbox, 0, &number, &error) == FPCC_OK && number == 102);
  EXPECT(fpcc_reset(sandbox, &error) == FPCC_OK);
  EXPECT(call(sandbox, "count", 1, zero, zero) == FPCC_OK && result.value == 101);
  EXPECT(call(sandbox, "count", 1, three, zero) == FPCC_STOPPED);
  EXPECT(result.ending == FPCC_TRAP && result.code == 7);

  EXPECT(call(sandbox, "push", 2, three, fpcc_json("[2, 1]")) == FPCC_OK);
  const char* longer = fpcc_json_result(sandbox, 0, &error);
  EXPECT(longer != NULL && strcmp(longer, "[3,2,1]") == 0);

  EXPECT(fpcc_set_fuel(sandbox, 2, &error) == FPCC_OK);
  EXPECT(call(sandbox, "count", 1, zero, zero) == FPCC_STOPPED);
  EXPECT(result.ending == FPCC_OUT_OF_FUEL);
}

static void record_and_replay(fpcc_loader* loader, const char* key, const char* trace) {
  const fpcc_load_options options = {
      .policy = "audit.policy", .policy_text = policy.bytes, .loader = loader};
  fpcc_executable* executable = fpcc_load(plugin.bytes, plugin.size, &options, &error);
  int draws = 0;
  const fpcc_binding bindings[] = {{.name = "random", .function = draw, .context = &draws},
                                   {"random_bytes", fill, NULL}};
  const fpcc_limits limits = {
      .fuel = 1000, .stack = 4096, .heap = 4096, .evaluation = 1000, .result_items = 100};
  fpcc_sandbox* sandbox = fpcc_sandbox_new(executable, &limits, bindings, 2, &error);
  fpcc_executable_free(executable);
  EXPECT(sandbox != NULL);
  EXPECT(fpcc_generate_keys(key, &error) == FPCC_OK);
  EXPECT(fpcc_start_trace(sandbox, trace, key, &error) == FPCC_OK);
  make_calls(sandbox);
  EXPECT(fpcc_finish_trace(sandbox, &error) == FPCC_OK);
  fpcc_sandbox_free(sandbox);

  char public_key[4096];
  snprintf(public_key, sizeof public_key, "%s.pub", key);
  fpcc_replay_report report;
  EXPECT(fpcc_replay(trace, plugin.bytes, plugin.size, &options, public_key, &report, &error) ==
         FPCC_OK);
  EXPECT(report.calls == 10 && report.records == 26 && report.first_different == 0);
}

static void filter_packets(fpcc_loader* loader, fpcc_engine engine) {
  const fpcc_load_options options = {.policy = "packet",
                                     .lemmas = lemmas.bytes,
                                     .lemmas_size = lemmas.size,
                                     .loader = loader,
                                     .engine = engine};
  fpcc_executable* executable = fpcc_load_file(filter_binary.path, &options, &error);
  fpcc_sandbox* sandbox = fpcc_sandbox_new(executable, NULL, NULL, 0, &error);
  fpcc_filter* filter = fpcc_filter_new(sandbox, NULL, &error);
  unsigned char* packet = fpcc_allocate(sandbox, 60, &error);
  EXPECT(filter != NULL && packet != NULL);
  packet[12] = 8;     // IPv4
  packet[14] = 0x45;  // with no options
  packet[23] = 6;     // TCP
  packet[37] = 22;    // the destination port
  fpcc_packet burst[] = {{.bytes = packet, .captured = 60, .wire_length = 60}, {packet, 37, 60, 1}};
  EXPECT(fpcc_filter_packets(filter, burst, 2, &error) == FPCC_OK);
  EXPECT(burst[0].verdict > 0 && burst[1].verdict == 0);
  EXPECT(fpcc_set_fuel(sandbox, 1, &error) == FPCC_OK);
  EXPECT(fpcc_filter_packets(filter, burst, 1, &error) == FPCC_STOPPED && burst[0].verdict == 0);
  fpcc_filter_free(filter);
  fpcc_sandbox_free(sandbox);
  fpcc_executable_free(executable);
}

int main(int argc, char** argv) {
  EXPECT(argc == 4);
  folder = argv[1];
  read_stored(&plugin, "plugin.pcc");
  read_stored(&policy, "audit.policy");
  read_stored(&lemmas, "shared.lemmas");
  read_stored(&filter_binary, "filter.pcc");
  EXPECT(fpcc_load_file(plugin.path, NULL, &error) == NULL && error.status == FPCC_REJECTED);
  EXPECT(fpcc_load("text", 4, NULL, &error) == NULL && error.status == FPCC_MALFORMED);
  fpcc_loader* loader = fpcc_loader_new(&error);
  record_and_replay(loader, argv[2], argv[3]);
  filter_packets(loader, FPCC_ENGINE_JIT);
  filter_packets(loader, FPCC_ENGINE_STEP);
  fpcc_loader_free(loader);
  puts("every call behaved as in release 1");
  return 0;
}
