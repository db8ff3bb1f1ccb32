#include "producer/report/annotated_code.hpp"

#include "consumer/io/text.hpp"
#include "consumer/reader/bytes.hpp"

namespace fpcc::report {

std::vector<Outline> outlines_of(const Module& module) {
  const auto note = module.notes.find(outline_note);
  return note == module.notes.end() ? std::vector<Outline>() : read_outlines(note->second);
}

std::string address_text(Address address) {
  return (address < 0 ? "-" : "") + hexadecimal(static_cast<std::uint64_t>(std::abs(address)));
}

AnnotatedCode::AnnotatedCode(const Module& module, const std::vector<Outline>& outlines)
    : module_(module) {
  for (const Segment& segment : module.segments)
    if (segment.region == Region::code) segments_.emplace(segment.base, &segment);
  for (const Entry& entry : module.entries) labels_.emplace(entry.address, entry.signature.name);
  for (const Outline& outline : outlines) {
    const Address base = outline.base;
    parts_.emplace(base, Part{&outline, files_.size()});
    for (const SourceText& file : outline.files) files_.push_back(&file);
    for (const auto& [offset, name] : outline.labels)
      labels_.emplace(base + offset,
                      name.substr(0, max_name_bytes) + (offset < 0 ? "@import" : ""));
    for (const OutlinedProcedure& procedure : outline.procedures) {
      procedures_.emplace(base + procedure.offset, &procedure);
      for (const OutlinedPoint& point : procedure.points)
        points_.emplace(base + point.offset, &point);
    }
  }
}

std::optional<Word> AnnotatedCode::word_at(Address address) const {
  const auto after = segments_.upper_bound(address);
  if (after == segments_.begin()) return std::nullopt;
  const Segment& segment = *std::prev(after)->second;
  const auto offset = static_cast<std::size_t>(address - segment.base);
  return offset < segment.words.size() ? std::optional(segment.words[offset]) : std::nullopt;
}

std::string AnnotatedCode::label_at(Address address) const {
  const auto found = labels_.find(address);
  return found == labels_.end() ? "" : found->second;
}

std::string AnnotatedCode::name_of(Address address) const {
  const std::string label = label_at(address);
  return label.empty() ? address_text(address) : label;
}

std::string AnnotatedCode::instruction_at(Address address) const {
  const Word word = word_at(address).value_or(0);
  const Instruction instruction = decode(word);
  const std::optional<Address> target = relative_target(instruction, address);
  return disassemble(word, address, target ? label_at(*target) : "") +
         (instruction.opcode == Opcode::host ? "  # " + host_name(instruction) : "");
}

std::string AnnotatedCode::host_name(const Instruction& call) const {
  const auto index = static_cast<std::size_t>(call.number);
  return index < module_.imports.size() ? module_.imports[index].name : "not imported";
}

std::optional<SourcePlace> AnnotatedCode::place_at(Address address) const {
  const auto after = parts_.upper_bound(address);
  if (after == parts_.begin()) return std::nullopt;
  const auto& [outline, first_file] = std::prev(after)->second;
  const auto offset = static_cast<std::size_t>(address - outline->base);
  if (offset >= outline->places.size()) return std::nullopt;
  return SourcePlace{first_file + outline->places[offset].file, outline->places[offset].line};
}

std::vector<const OutlinedPoint*> AnnotatedCode::points_at(Address address) const {
  std::vector<const OutlinedPoint*> found;
  for (auto [each, end] = points_.equal_range(address); each != end; ++each)
    found.push_back(each->second);
  return found;
}

std::vector<Address> AnnotatedCode::noted_jumps(Address address) const {
  std::vector<Address> targets;
  for (const OutlinedPoint* point : points_at(address))
    for (const Word offset : point->jumps) targets.push_back(address - point->offset + offset);
  return targets;
}

}  // namespace fpcc::report
