// A complete host in C. It checks a binary of upper_case.s, and passes its input through that.
#include <fpcc.h>
#include <stdio.h>

enum { capacity = 4096 };

static bool convert_input(fpcc_sandbox* sandbox, fpcc_error* error) {
  const fpcc_function* upper_case = fpcc_find(sandbox, "upper_case", error);
  char* text = upper_case ? fpcc_allocate(sandbox, capacity, error) : NULL;
  if (!text) return false;
  for (size_t length; (length = fread(text, 1, capacity, stdin)) > 0;) {
    const fpcc_argument arguments[] = {fpcc_buffer(text, length), fpcc_number((int64_t)length)};
    fpcc_result result;
    if (fpcc_call(upper_case, arguments, 2, &result, error) != FPCC_OK) return false;
    fwrite(text, 1, length, stdout);
    fprintf(stderr, "%lld letters changed\n", (long long)result.value);
  }
  return true;
}

int main(int argc, char** argv) {
  if (argc != 2) {
    fputs("usage: host upper_case.pcc < text\n", stderr);
    return 2;
  }
  fpcc_error error;
  const fpcc_load_options options = {.policy = "sandbox"};
  const fpcc_limits limits = {.fuel = 1000000};
  fpcc_executable* plugin = fpcc_load_file(argv[1], &options, &error);
  fpcc_sandbox* sandbox = plugin ? fpcc_sandbox_new(plugin, &limits, NULL, 0, &error) : NULL;
  const bool is_done = sandbox && convert_input(sandbox, &error);
  if (!is_done) fprintf(stderr, "%s\n", error.message);
  fpcc_sandbox_free(sandbox);
  fpcc_executable_free(plugin);
  return is_done ? 0 : 1;
}
