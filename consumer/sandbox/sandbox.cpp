// Joins the call boundary, an engine, the host's functions and a trace.
#include "consumer/sandbox/sandbox.hpp"

#include <algorithm>

#include "consumer/trace/recording.hpp"

namespace fpcc {
namespace {

constexpr std::uint64_t buffer_alignment = 16;

std::string entry_names(const Module& module) {
  std::string names;
  for (const Entry& entry : module.entries)
    names += (names.empty() ? "" : ", ") + entry.signature.name;
  return names;
}

bool begins_in(std::span<const std::uint8_t> area, const Argument& buffer) {
  return reinterpret_cast<std::uintptr_t>(buffer.bytes) -
             reinterpret_cast<std::uintptr_t>(area.data()) <=
         area.size();
}

class Raised {
 public:
  explicit Raised(bool& flag) : flag_(flag) { flag_ = true; }
  Raised(const Raised&) = delete;
  ~Raised() { flag_ = false; }

 private:
  bool& flag_;
};

}  // namespace

Function::ResultForm::ResultForm(const Parameter& result) : reg(result.reg), mask(~Word{0}) {
  if (result.kind != Parameter::scalar) return;
  const ScalarRange range(result);
  mask = static_cast<Word>(range.high - range.low);
  sign = static_cast<Word>(-range.low);
}

Function::Function(Sandbox& sandbox, PreparedEntry entry)
    : sandbox_(sandbox), entry_(std::move(entry)) {
  if (!signature().results.empty()) first_result_ = ResultForm(signature().results[0]);
}

Result Function::call(std::span<const Argument> arguments) const {
  if (sandbox_.plain_engine_ != nullptr && sandbox_.boundary_.try_enter(entry_, arguments))
    return sandbox_.run_plain(*this);
  return sandbox_.call(*this, arguments);
}

Sandbox::Sandbox(Executable executable, const Limits& limits, const HostFunctions& host_functions)
    : executable_(std::move(executable)),
      fuel_(limits.fuel),
      boundary_(executable_.module(), executable_.policy(), limits) {
  for (const Signature& import : executable_.module().imports) {
    const auto bound = host_functions.find(import.name);
    if (bound == host_functions.end() || !bound->second)
      throw Error(Failure::unusable,
                  "the module needs the host function " + import.name + ", which is not bound");
    imports_.push_back(bound->second);
  }
  choose_path();
}

Sandbox::~Sandbox() {
  try {
    if (trace_) trace_->close();
  } catch (const std::exception&) {
    trace_.reset();  // the trace now lacks its end, and replay says so
  }
}

void Sandbox::choose_path() {
  plain_engine_ = imports_.empty() && !trace_ ? executable_.translation_.get() : nullptr;
}

void Sandbox::expect_idle() const {
  if (is_running_)
    throw Error(Failure::unusable, "a host function cannot use the sandbox that called it");
}

const Function& Sandbox::function(std::string_view name) {
  const Module& module = executable_.module();
  const auto found = std::ranges::find_if(module.entries, [&](const Entry& entry) {
    return entry.signature.name == name || (name.empty() && module.entries.size() == 1);
  });
  if (found == module.entries.end())
    throw Error(Failure::unusable,
                (name.empty() ? "there are several entry points, so one must be named: "
                              : "there is no entry point " + std::string(name) + ", only: ") +
                    entry_names(module));
  const auto index = static_cast<std::size_t>(found - module.entries.begin());
  std::unique_ptr<Function>& function = functions_[index];
  if (!function) function.reset(new Function(*this, boundary_.prepare(index)));
  return *function;
}

std::span<std::uint8_t> Sandbox::place(std::uint64_t& used, std::uint64_t size) {
  const std::uint64_t offset = (used + buffer_alignment - 1) / buffer_alignment * buffer_alignment;
  boundary_.extend_arguments(offset + std::min(size, arguments_end));
  used = offset + size;
  return boundary_.argument_area().subspan(offset, size);
}

std::uint8_t* Sandbox::allocate_bytes(std::size_t count, std::size_t element_size) {
  expect_idle();
  const auto bytes =
      place(allocated_, std::min<std::uint64_t>(count, arguments_end) * element_size);
  const std::uint64_t end = arguments_start + allocated_;
  boundary_.memory().zero(end - bytes.size(), end);
  return bytes.data();
}

void Sandbox::free_buffers() {
  expect_idle();
  boundary_.memory().zero(arguments_start, arguments_start + boundary_.argument_area().size());
  allocated_ = 0;
}

void Sandbox::reset() {
  expect_idle();
  if (trace_) trace_->append(RecordKind::reset);
  boundary_.reset();
  boundary_.memory().zero(arguments_start, arguments_start + boundary_.argument_area().size());
  last_returned_ = nullptr;
}

Result Sandbox::stopped_plain(Outcome outcome) {
  last_returned_ = nullptr;
  boundary_.leave(outcome);
  boundary_.expect_not_stuck(outcome);
  return {outcome};
}

Result Sandbox::call(const Function& function, std::span<const Argument> arguments) {
  expect_idle();
  last_returned_ = nullptr;
  const Signature& signature = function.signature();

  // Buffers from outside are copied to the free part of the argument area.
  std::vector<Argument> moved;
  std::uint64_t used = allocated_;
  const auto area = boundary_.argument_area();
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    if (arguments[i].kind != Argument::Kind::buffer || begins_in(area, arguments[i])) continue;
    if (moved.empty()) moved.assign(arguments.begin(), arguments.end());
    const auto copy = place(used, arguments[i].size);
    std::copy_n(arguments[i].bytes, copy.size(), copy.begin());
    moved[i].bytes = copy.data();
  }

  HostGate gate(boundary_, *this);
  const Outcome outcome = run(function.entry_, moved.empty() ? arguments : moved, gate);

  for (std::size_t i = 0, next = 0; next < moved.size(); ++i) {
    const Span& span = boundary_.call().spans()[i];
    if (span.is_writable && moved[next].bytes != arguments[next].bytes)
      std::copy_n(moved[next].bytes, span.size(), const_cast<std::uint8_t*>(arguments[next].bytes));
    if (takes_argument(signature.parameters[i])) ++next;
  }
  if (outcome.ending == Ending::host_stop) stop_cause_ = gate.cause();
  gate.rethrow();
  boundary_.expect_not_stuck(outcome);
  if (outcome.ending != Ending::returned) return {outcome};
  if (executable_.engine() == Engine::step && boundary_.returned() == Truth::no)
    throw Error(Failure::internal, "certified code returned with its postcondition false");
  last_returned_ = &function;
  return {outcome, function.first_result_.read(boundary_.state().registers)};
}

Outcome Sandbox::run(const PreparedEntry& entry, std::span<const Argument> arguments,
                     HostGate& gate) {
  boundary_.enter(entry, arguments);
  const Raised running(is_running_);
  const std::uint64_t fuel = fuel_;
  // Written first, so that no call has an effect without a record.
  if (trace_)
    trace_->append(RecordKind::call, encode(observe_call(boundary_, entry, arguments, fuel)));
  Outcome outcome;
  if (const auto& translation = executable_.translation_) {
    outcome = translation->run(boundary_.state(), boundary_.memory(), &gate, fuel);
    boundary_.leave(outcome);
  } else {
    outcome = boundary_.run_checked(&gate, fuel);
  }
  if (trace_)
    trace_->append(RecordKind::outcome,
                   encode(observe_outcome(boundary_, *entry.signature, outcome)));
  return outcome;
}

HostAnswer Sandbox::answer(Word import, const HostCall& call) {
  const auto record = [&](HostAnswer given) {
    if (trace_) trace_->append(RecordKind::answer, encode(observe_answer(import, call, given)));
  };
  HostAnswer given;
  try {
    given = imports_[import](call);
  } catch (...) {
    record(std::nullopt);
    throw;
  }
  record(given);
  return given;
}

const Parameter& Sandbox::last_result(std::size_t position) const {
  if (last_returned_ == nullptr) throw Error(Failure::unusable, "the last call did not return");
  const Signature& signature = last_returned_->signature();
  if (position >= signature.results.size())
    throw Error(Failure::unusable,
                signature.name + " has no result at position " + std::to_string(position));
  return signature.results[position];
}

std::int64_t Sandbox::number_result(std::size_t position) const {
  return Function::ResultForm(last_result(position)).read(boundary_.state().registers);
}

Value Sandbox::structured_result(std::size_t position) const {
  const Parameter& result = last_result(position);
  if (result.kind != Parameter::structured)
    throw Error(Failure::unusable, "the result " + result.name + " is a plain number");
  return boundary_.structured_result(result);
}

std::string Sandbox::describe(const Outcome& last) const {
  const std::string text = fpcc::describe(last, boundary_.state(), boundary_.memory());
  return last.ending == Ending::host_stop ? text + " (" + stop_cause_ + ")" : text;
}

void Sandbox::start_trace(const std::string& path, const TraceOptions& options) {
  expect_idle();
  if (trace_) throw Error(Failure::unusable, "this sandbox is already recording a trace");
  const Policy& policy = executable_.policy();
  const BeginRecord begin{options.key ? std::optional(options.key->public_key()) : std::nullopt,
                          executable_.binary_hash(), hash(policy.text), policy.name,
                          boundary_.limits()};
  trace_ = std::make_unique<ChainWriter>(path, begin, options);
  choose_path();
  boundary_.reset();
  last_returned_ = nullptr;
}

void Sandbox::flush_trace() {
  if (trace_) trace_->flush();
}

Digest Sandbox::finish_trace() {
  expect_idle();
  if (!trace_) throw Error(Failure::unusable, "this sandbox is not recording a trace");
  const std::unique_ptr<ChainWriter> trace = std::move(trace_);
  choose_path();
  return trace->close();
}

}  // namespace fpcc
