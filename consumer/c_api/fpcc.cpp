// The C API over the C++ one. No exception leaves this file.
#include "consumer/c_api/fpcc.h"

#include <cstdio>
#include <deque>
#include <system_error>

#include "consumer/io/text.hpp"
#include "consumer/reader/policy_text.hpp"
#include "consumer/sandbox/json.hpp"
#include "consumer/sandbox/packet_filter.hpp"
#include "consumer/trace/keys.hpp"
#include "consumer/trace/replay.hpp"

using namespace fpcc;

struct fpcc_loader {
  Loader loader{};
};

struct fpcc_executable {
  Executable executable;
};

struct fpcc_function {
  const Function* function;
  const Sandbox* sandbox;
};

struct fpcc_sandbox {
  Sandbox sandbox;
  std::map<const Function*, fpcc_function> functions{};
  std::string json_result{};
};

struct fpcc_filter {
  PacketFilter filter;
};

static_assert(sizeof(fpcc_packet) == sizeof(BurstPacket) &&
              offsetof(fpcc_packet, captured) == offsetof(BurstPacket, captured) &&
              offsetof(fpcc_packet, wire_length) == offsetof(BurstPacket, wire_length) &&
              offsetof(fpcc_packet, verdict) == offsetof(BurstPacket, verdict));

static_assert(FPCC_RETURNED == static_cast<int>(Ending::returned) &&
              FPCC_OVERFLOW == static_cast<int>(Ending::overflow) &&
              FPCC_DIVISION_BY_ZERO == static_cast<int>(Ending::division_by_zero) &&
              FPCC_TRAP == static_cast<int>(Ending::trap) &&
              FPCC_OUT_OF_FUEL == static_cast<int>(Ending::out_of_fuel) &&
              FPCC_HOST_STOP == static_cast<int>(Ending::host_stop) &&
              FPCC_UNMAPPED == static_cast<int>(Ending::unmapped));

namespace {

fpcc_status status_of(Failure failure) {
  switch (failure) {
    case Failure::unusable: return FPCC_UNUSABLE;
    case Failure::malformed: return FPCC_MALFORMED;
    case Failure::rejected: return FPCC_REJECTED;
    case Failure::exhausted: return FPCC_EXHAUSTED;
    case Failure::refused: return FPCC_REFUSED;
    case Failure::internal: break;
  }
  return FPCC_INTERNAL;
}

fpcc_status report(fpcc_error* error, fpcc_status status, const char* message) noexcept {
  if (error == nullptr) return status;
  error->status = status;
  try {
    std::snprintf(error->message, sizeof error->message, "%s", printable(message).c_str());
  } catch (const std::bad_alloc&) {
    std::snprintf(error->message, sizeof error->message, "out of memory");
  }
  return status;
}

fpcc_status report_exception(fpcc_error* error) noexcept {
  try {
    throw;
  } catch (const Error& thrown) {
    return report(error, status_of(thrown.failure), thrown.what());
  } catch (const std::bad_alloc&) {
    return report(error, FPCC_EXHAUSTED, "out of memory");
  } catch (const std::system_error& thrown) {
    return report(error, FPCC_EXHAUSTED, thrown.what());
  } catch (const std::exception& thrown) {
    return report(error, FPCC_INTERNAL, thrown.what());
  } catch (...) {
    return report(error, FPCC_INTERNAL, "a host function threw an exception");
  }
}

// Runs work that gives a pointer, a status or nothing.
template <class Work>
auto guarded(fpcc_error* error, Work work) noexcept {
  using Given = decltype(work());
  try {
    if constexpr (std::is_void_v<Given>) {
      work();
      return FPCC_OK;
    } else {
      return work();
    }
  } catch (...) {
    [[maybe_unused]] const fpcc_status status = report_exception(error);
    if constexpr (std::is_pointer_v<Given>) {
      return Given{};
    } else {
      return status;
    }
  }
}

[[noreturn]] void fail_on_null(const char* name) {
  throw Error(Failure::unusable, std::string(name) + " is NULL");
}

template <class Pointee>
Pointee* given(Pointee* pointer, const char* name) {
  if (pointer == nullptr) fail_on_null(name);
  return pointer;
}

Sandbox& inner(fpcc_sandbox* sandbox) { return given(sandbox, "the sandbox")->sandbox; }

std::string_view bytes_at(const void* data, std::size_t size, const char* name) {
  if (size == 0) return {};
  return {static_cast<const char*>(given(data, name)), size};
}

fpcc_load_options or_default(const fpcc_load_options* options) {
  return options != nullptr ? *options : fpcc_load_options{};
}

std::optional<Policy> policy_in(const fpcc_load_options& options) {
  if (options.policy_text == nullptr)
    return options.policy != nullptr ? std::optional(choose_policy(options.policy)) : std::nullopt;
  const std::string name = options.policy != nullptr ? options.policy : "the host's policy";
  return read_policy(name, decode_text(options.policy_text, name));
}

fpcc_executable* load(std::string_view binary, const fpcc_load_options& options) {
  const auto policy = policy_in(options);
  return new fpcc_executable{{binary,
                              policy ? *policy : choose_policy("sandbox"),
                              {options.engine == FPCC_ENGINE_STEP ? Engine::step : Engine::jit,
                               bytes_at(options.lemmas, options.lemmas_size, "the lemma file"),
                               options.loader != nullptr ? &options.loader->loader : nullptr}}};
}

Limits limits_in(const fpcc_limits* chosen) {
  Limits limits;
  if (chosen == nullptr) return limits;
  if (chosen->fuel != 0) limits.fuel = chosen->fuel;
  if (chosen->stack != 0) limits.stack = chosen->stack;
  if (chosen->heap != 0) limits.heap = chosen->heap;
  if (chosen->evaluation != 0) limits.evaluation = chosen->evaluation;
  if (chosen->result_items != 0) limits.result_items = chosen->result_items;
  return limits;
}

HostAnswer call_bound(const fpcc_binding& binding, const HostCall& call) {
  const std::vector<Parameter>& parameters = call.signature().parameters;
  std::array<fpcc_argument, register_count> arguments;
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    if (parameters[i].kind != Parameter::buffer) {
      arguments[i] = fpcc_number(call.number(i));
      continue;
    }
    arguments[i] = fpcc_const_buffer(call.bytes(i).data(), call.bytes(i).size());
    if (call.is_writable(i)) arguments[i].kind = FPCC_BUFFER;
  }
  std::int64_t answer = 0;
  const bool goes_on =
      binding.function(binding.context, arguments.data(), parameters.size(), &answer);
  return goes_on ? HostAnswer(answer) : std::nullopt;
}

Argument plain_argument(const fpcc_argument& argument) {
  if (argument.kind == FPCC_NUMBER) return argument.number;
  if (argument.kind != FPCC_BUFFER && argument.kind != FPCC_CONST_BUFFER)
    throw Error(Failure::unusable, "an argument is of no known kind");
  Argument buffer(bytes_at(argument.data, argument.size, "a buffer"));
  buffer.is_writable = argument.kind == FPCC_BUFFER;
  return buffer;
}

Result call_general(const Function& function, std::span<const fpcc_argument> arguments) {
  std::deque<Value> values;
  std::vector<Argument> converted;
  for (const fpcc_argument& argument : arguments) {
    if (argument.kind != FPCC_JSON) {
      converted.push_back(plain_argument(argument));
      continue;
    }
    const auto* text = static_cast<const char*>(given(argument.data, "a JSON argument"));
    converted.emplace_back(values.emplace_back(value_from_json(text)));
  }
  return function.call(converted);
}

template <std::size_t... Positions>
Result call_fixed(const Function& function, const fpcc_argument* arguments,
                  std::index_sequence<Positions...> /*positions*/) {
  if ((... || (arguments[Positions].kind == FPCC_JSON)))
    return call_general(function, {arguments, sizeof...(Positions)});
  return function(plain_argument(arguments[Positions])...);
}

// Short lists get unrolled checks and no allocation.
Result call(const Function& function, const fpcc_argument* arguments, std::size_t count) {
  if (count == 0) return function();
  given(arguments, "the list of arguments");
  switch (count) {
    case 1: return call_fixed(function, arguments, std::make_index_sequence<1>());
    case 2: return call_fixed(function, arguments, std::make_index_sequence<2>());
    case 3: return call_fixed(function, arguments, std::make_index_sequence<3>());
    case 4: return call_fixed(function, arguments, std::make_index_sequence<4>());
    default: return call_general(function, {arguments, count});
  }
}

}  // namespace

fpcc_loader* fpcc_loader_new(fpcc_error* error) {
  return guarded(error, [] { return new fpcc_loader; });
}

void fpcc_loader_free(fpcc_loader* loader) { delete loader; }

fpcc_executable* fpcc_load(const void* binary, size_t size, const fpcc_load_options* options,
                           fpcc_error* error) {
  return guarded(error,
                 [&] { return load(bytes_at(binary, size, "the binary"), or_default(options)); });
}

fpcc_executable* fpcc_load_file(const char* path, const fpcc_load_options* options,
                                fpcc_error* error) {
  return guarded(
      error, [&] { return load(read_binary_file(given(path, "the path")), or_default(options)); });
}

void fpcc_executable_free(fpcc_executable* executable) { delete executable; }

fpcc_sandbox* fpcc_sandbox_new(const fpcc_executable* executable, const fpcc_limits* limits,
                               const fpcc_binding* bindings, size_t binding_count,
                               fpcc_error* error) {
  return guarded(error, [&] {
    HostFunctions functions;
    for (std::size_t i = 0; i < binding_count; ++i) {
      const fpcc_binding binding = given(bindings, "the list of bindings")[i];
      given(binding.function, "a binding's function");
      functions[given(binding.name, "a binding's name")] = [binding](const HostCall& call) {
        return call_bound(binding, call);
      };
    }
    return new fpcc_sandbox{
        Sandbox(given(executable, "the executable")->executable, limits_in(limits), functions)};
  });
}

void fpcc_sandbox_free(fpcc_sandbox* sandbox) { delete sandbox; }

void* fpcc_allocate(fpcc_sandbox* sandbox, size_t size, fpcc_error* error) {
  return guarded(error, [&] { return inner(sandbox).allocate(size).data(); });
}

fpcc_status fpcc_free_buffers(fpcc_sandbox* sandbox, fpcc_error* error) {
  return guarded(error, [&] { inner(sandbox).free_buffers(); });
}

fpcc_status fpcc_set_fuel(fpcc_sandbox* sandbox, uint64_t steps, fpcc_error* error) {
  return guarded(error, [&] { inner(sandbox).set_fuel(steps); });
}

fpcc_status fpcc_reset(fpcc_sandbox* sandbox, fpcc_error* error) {
  return guarded(error, [&] { inner(sandbox).reset(); });
}

const fpcc_function* fpcc_find(fpcc_sandbox* sandbox, const char* name, fpcc_error* error) {
  return guarded(error, [&] {
    const Function* function = &inner(sandbox).function(name != nullptr ? name : "");
    return &(sandbox->functions[function] = {function, &sandbox->sandbox});
  });
}

fpcc_status fpcc_call(const fpcc_function* function, const fpcc_argument* arguments, size_t count,
                      fpcc_result* result, fpcc_error* error) {
  return guarded(error, [&] {
    const Result made = call(*given(function, "the function")->function, arguments, count);
    if (result != nullptr)
      *result = {static_cast<fpcc_ending>(made.ending), made.code, made.steps, made.value};
    if (made.returned()) return FPCC_OK;
    if (error == nullptr) return FPCC_STOPPED;
    return report(error, FPCC_STOPPED, function->sandbox->describe(made).c_str());
  });
}

fpcc_status fpcc_number_result(fpcc_sandbox* sandbox, size_t position, int64_t* number,
                               fpcc_error* error) {
  return guarded(error,
                 [&] { *given(number, "the number") = inner(sandbox).number_result(position); });
}

const char* fpcc_json_result(fpcc_sandbox* sandbox, size_t position, fpcc_error* error) {
  return guarded(error, [&] {
    std::string text = to_json(inner(sandbox).structured_result(position));
    sandbox->json_result = std::move(text);
    return sandbox->json_result.c_str();
  });
}

fpcc_filter* fpcc_filter_new(fpcc_sandbox* sandbox, const char* name, fpcc_error* error) {
  return guarded(error, [&] {
    return new fpcc_filter{PacketFilter(inner(sandbox), name != nullptr ? name : "")};
  });
}

void fpcc_filter_free(fpcc_filter* filter) { delete filter; }

fpcc_status fpcc_filter_packets(const fpcc_filter* filter, fpcc_packet* packets, size_t count,
                                fpcc_error* error) {
  return guarded(error, [&] {
    for (std::size_t i = 0; i < count; ++i)
      bytes_at(given(packets, "the list of packets")[i].bytes, packets[i].captured, "a packet");
    const PacketFilter& chosen = given(filter, "the filter")->filter;
    if (chosen.burst({reinterpret_cast<BurstPacket*>(packets), count}) == 0) return FPCC_OK;
    return report(
        error, FPCC_STOPPED,
        ("a call of the filter ended as " + std::string(ending_name(chosen.last_stop().ending)))
            .c_str());
  });
}

fpcc_status fpcc_generate_keys(const char* path, fpcc_error* error) {
  return guarded(error, [&] { generate_key_files(given(path, "the path")); });
}

fpcc_status fpcc_start_trace(fpcc_sandbox* sandbox, const char* path, const char* secret_key_file,
                             fpcc_error* error) {
  return guarded(error, [&] {
    TraceOptions options;
    if (secret_key_file != nullptr) options.key = read_secret_key(secret_key_file);
    inner(sandbox).start_trace(given(path, "the path"), options);
  });
}

fpcc_status fpcc_finish_trace(fpcc_sandbox* sandbox, fpcc_error* error) {
  return guarded(error, [&] { inner(sandbox).finish_trace(); });
}

fpcc_status fpcc_replay(const char* path, const void* binary, size_t size,
                        const fpcc_load_options* options, const char* public_key_file,
                        fpcc_replay_report* report_out, fpcc_error* error) {
  return guarded(error, [&] {
    const fpcc_load_options chosen = or_default(options);
    ReplayOptions checks{bytes_at(chosen.lemmas, chosen.lemmas_size, "the lemma file")};
    if (chosen.loader != nullptr) checks.loader = &chosen.loader->loader;
    if (public_key_file != nullptr) checks.signer = read_public_key(public_key_file);
    const ReplayReport made = replay(given(path, "the path"), bytes_at(binary, size, "the binary"),
                                     policy_in(chosen), checks);
    if (report_out != nullptr) *report_out = {made.records, made.calls, made.record};
    if (made.verdict == ReplayReport::confirmed) return FPCC_OK;
    return report(error, made.verdict == ReplayReport::differs ? FPCC_REJECTED : FPCC_CUT_SHORT,
                  made.cause.c_str());
  });
}
