#include "consumer/sandbox/packet_filter.hpp"

#include "consumer/io/source_syntax.hpp"
#include "consumer/loader/validation.hpp"
#include "consumer/reader/policy_text.hpp"

namespace fpcc {
namespace {

void check_is_filter(const Signature& signature) {
  std::vector<Parameter::Kind> kinds;
  for (const Parameter& parameter : signature.parameters)
    if (takes_argument(parameter)) kinds.push_back(parameter.kind);
  if (kinds == std::vector{Parameter::buffer, Parameter::scalar, Parameter::scalar} &&
      !signature.results.empty())
    return;
  throw Error(Failure::unusable,
              "a filter takes a packet, its captured length and its wire length, and returns a "
              "verdict; this is " +
                  print_signature(signature));
}

}  // namespace

PacketFilter::PacketFilter(Sandbox& sandbox, std::string_view entry)
    : sandbox_(sandbox),
      function_(sandbox.function(entry)),
      origin_(sandbox.boundary_.memory().at(0)) {
  check_is_filter(function_.signature());
  if (!same_contract(function_.signature(), stock_policy("packet")->demands.at(0))) return;
  // Another entry point might read what a call leaves in the registers.
  const Module& module = sandbox.executable().module();
  const Segment& code = module.segments.front();
  if (sandbox.plain_engine_ != nullptr && module.entries.size() == 1 &&
      module.entries[0].address == code.base)
    pure_ = PureFunction::translate({code.base, code.words});
}

std::size_t PacketFilter::burst(std::span<BurstPacket> packets) const {
  std::size_t stops = 0;
  for (std::size_t done = 0; done < packets.size(); ++done) {
    if (pure_ && sandbox_.plain_engine_ != nullptr)
      done += pure_->run(packets.subspan(done), origin_, sandbox_.boundary_.room_for_one_buffer(),
                         sandbox_.fuel_);
    if (done == packets.size()) break;
    BurstPacket& packet = packets[done];
    const std::optional<Word> verdict =
        (*this)({packet.bytes, packet.captured}, packet.wire_length);
    packet.verdict = verdict.value_or(0);
    stops += verdict ? 0 : 1;
  }
  return stops;
}

std::optional<Word> PacketFilter::call(std::span<const std::uint8_t> packet,
                                       Word wire_length) const {
  const Result result = function_(packet, packet.size(), wire_length);
  if (result.returned()) return static_cast<Word>(result.value);
  last_stop_ = result;
  return std::nullopt;
}

}  // namespace fpcc
