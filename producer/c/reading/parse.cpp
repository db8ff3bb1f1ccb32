// Runs clang with the built-in headers, and finds the ACSL comments that the preprocessor kept.
#include "producer/c/reading/parse.hpp"

#include <algorithm>
#include <filesystem>
#include <utility>

#include "consumer/io/files.hpp"
#include "consumer/io/text.hpp"
#include "policy/text.hpp"

namespace fpcc {
std::span<const BuiltInText> freestanding_headers();
}

namespace fpcc::c {
namespace {

constexpr std::string_view header_folder = "/<fpcc>";
constexpr std::size_t max_head_bytes = 4000;

// Any target will do that is 32-bit and little-endian. This one aligns structs as x86-64 does.
std::vector<std::string> arguments_for(const SourceFile& source) {
  const std::string folder(header_folder);
  std::vector<std::string> arguments{"-xc",
                                     "-std=gnu17",
                                     "--target=riscv32-unknown-elf",
                                     "-fsigned-char",
                                     "-ffreestanding",
                                     "-nostdinc",
                                     "-ferror-limit=1",
                                     "-Wno-everything",
                                     "-Werror=implicit-function-declaration",
                                     "-Werror=implicit-int",
                                     "-Werror=int-conversion",
                                     "-Werror=return-mismatch",
                                     "-Werror=date-time",
                                     "-D__FPCC__=1",
                                     "-isystem" + folder,
                                     "-include" + folder + "/fpcc_runtime.h"};
  for (const std::string& definition : source.definitions)
    arguments.insert(arguments.end(), {"-D", definition});
  for (const std::string& path : source.include_folders)
    arguments.insert(arguments.end(), {"-I", path});
  return arguments;
}

bool starts_line(std::string_view text, std::size_t offset) {
  const std::size_t before = text.substr(0, offset).find_last_not_of(" \t");
  return before == std::string_view::npos || text[before] == '\n';
}

std::size_t end_of_directive(std::string_view text, std::size_t offset) {
  do offset = text.find('\n', offset + 1);
  while (offset != std::string_view::npos &&
         (text.substr(0, offset).ends_with('\\') || text.substr(0, offset).ends_with("\\\r")));
  return offset;
}

}  // namespace

Parse::Parse(const SourceFile& source, Sources& sources)
    : sources_(sources), index_(LIBCLANG(createIndex)(0, 0)) {
  sources.add(source.name, source.text);
  std::vector<SourceText> recoded;
  do run_clang(source, recoded);
  while (recode_headers(recoded));
  throw_first_error();
  std::vector<CXFile> files;
  const auto collect = [](CXFile file, CXSourceLocation*, unsigned, CXClientData list) {
    auto& found = *static_cast<std::vector<CXFile>*>(list);
    if (std::ranges::find(found, file) == found.end()) found.push_back(file);
  };
  LIBCLANG(getInclusions)(unit_.get(), collect, &files);
  for (CXFile file : files) find_annotations(file);
  if (!annotations_.empty()) find_macros();
}

// Clang opens headers itself, and takes only UTF-8. Whether it must now be given some anew.
bool Parse::recode_headers(std::vector<SourceText>& recoded) {
  const std::size_t known = recoded.size();
  for (const CXCursor cursor : children_of(root())) {
    if (kind_of(cursor) != CXCursor_InclusionDirective) continue;
    CXFile file = LIBCLANG(getIncludedFile)(cursor);
    const std::string path = file == nullptr ? "" : take_string(LIBCLANG(getFileName)(file));
    if (std::error_code absent; !std::filesystem::is_regular_file(path, absent) ||
                                std::ranges::count(recoded, path, &SourceText::name) > 0)
      continue;
    const std::string bytes = read_file(path, max_text_bytes);
    try {
      if (std::string text = decode_text(bytes, path); text != bytes)
        recoded.push_back({path, std::move(text)});
    } catch (const Error&) {
      // Clang passes over a code page's letters in comments, as other people's headers need.
      if (bytes.find('\0') != std::string::npos) throw;
    }
  }
  return recoded.size() > known;
}

void Parse::run_clang(const SourceFile& source, const std::vector<SourceText>& recoded) {
  const std::string path = source.name.starts_with('-') ? "./" + source.name : source.name;
  std::vector<CXUnsavedFile> files{{path.c_str(), source.text.data(), source.text.size()}};
  for (const auto& [name, text] : recoded)
    files.push_back({name.c_str(), text.data(), text.size()});
  std::deque<std::string> paths;
  for (const auto& [name, text] : freestanding_headers()) {
    paths.push_back(std::string(header_folder) + '/' + std::string(name) + ".h");
    files.push_back({paths.back().c_str(), text.data(), text.size()});
  }
  const std::vector<std::string> arguments = arguments_for(source);
  std::vector<const char*> words;
  for (const std::string& argument : arguments) words.push_back(argument.c_str());
  CXTranslationUnit unit = nullptr;
  LIBCLANG(parseTranslationUnit2)
  (index_.get(), path.c_str(), words.data(), static_cast<int>(words.size()), files.data(),
   static_cast<unsigned>(files.size()), CXTranslationUnit_DetailedPreprocessingRecord, &unit);
  if (unit == nullptr) throw Error(Failure::unusable, printable(path) + ": clang cannot read it");
  unit_.reset(unit);
  numbers_ = {{LIBCLANG(getFile)(unit, path.c_str()), 0}};
}

void Parse::throw_first_error() {
  for (unsigned i = 0; i < LIBCLANG(getNumDiagnostics)(unit_.get()); ++i) {
    CXDiagnostic diagnostic = LIBCLANG(getDiagnostic)(unit_.get(), i);
    const bool is_error = LIBCLANG(getDiagnosticSeverity)(diagnostic) >= CXDiagnostic_Error;
    const std::string message = take_string(LIBCLANG(getDiagnosticSpelling)(diagnostic));
    const CXSourceLocation position = LIBCLANG(getDiagnosticLocation)(diagnostic);
    LIBCLANG(disposeDiagnostic)(diagnostic);
    if (is_error) sources_.fail(locate(position), printable(message));
  }
}

CXCursor Parse::root() const { return LIBCLANG(getTranslationUnitCursor)(unit_.get()); }

bool Parse::is_built_in(Location location) const {
  return sources_.name(location.file).starts_with(header_folder);
}

std::uint32_t Parse::number_of(CXFile file) {
  const auto [known, is_new] = numbers_.try_emplace(file);
  if (is_new) {
    std::size_t size = 0;
    const char* text = LIBCLANG(getFileContents)(unit_.get(), file, &size);
    known->second = sources_.add(take_string(LIBCLANG(getFileName)(file)),
                                 text == nullptr ? "" : std::string(text, size));
  }
  return known->second;
}

Location Parse::locate(CXSourceLocation position) {
  CXFile file = nullptr;
  unsigned offset = 0;
  LIBCLANG(getFileLocation)(position, &file, nullptr, nullptr, &offset);
  return file == nullptr ? Location{} : Location{number_of(file), offset};
}

Location Parse::locate(CXCursor cursor) {
  const CXSourceRange extent = LIBCLANG(getCursorExtent)(cursor);
  Location begin = locate(LIBCLANG(getRangeStart)(extent));
  const Location end = locate(LIBCLANG(getRangeEnd)(extent));
  if (end.file == begin.file && end.offset > begin.offset) begin.length = end.offset - begin.offset;
  return begin;
}

Location Parse::locate_name(CXCursor cursor) {
  Location location = locate(LIBCLANG(getCursorLocation)(cursor));
  location.length = static_cast<std::uint32_t>(name_of(cursor).size());
  return location;
}

std::vector<Parse::Token> Parse::tokens_in(CXFile file, std::size_t begin, std::size_t end) {
  const auto at = [&](std::size_t offset) {
    offset = std::min(offset, sources_.text(number_of(file)).size());
    return LIBCLANG(getLocationForOffset)(unit_.get(), file, static_cast<unsigned>(offset));
  };
  CXToken* raw = nullptr;
  unsigned count = 0;
  LIBCLANG(tokenize)(unit_.get(), LIBCLANG(getRange)(at(begin), at(end)), &raw, &count);
  std::vector<Token> tokens;
  for (const CXToken& token : std::span(raw, count)) {
    const CXSourceRange extent = LIBCLANG(getTokenExtent)(unit_.get(), token);
    Location location = locate(LIBCLANG(getRangeStart)(extent));
    location.length = locate(LIBCLANG(getRangeEnd)(extent)).offset - location.offset;
    tokens.push_back({LIBCLANG(getTokenKind)(token), location});
  }
  LIBCLANG(disposeTokens)(unit_.get(), raw, count);
  return tokens;
}

std::vector<std::string> Parse::tokens_of_head(CXCursor statement) {
  CXFile file = nullptr;
  unsigned offset = 0;
  LIBCLANG(getSpellingLocation)
  (LIBCLANG(getCursorLocation)(statement), &file, nullptr, nullptr, &offset);
  std::vector<std::string> words;
  if (file == nullptr) return words;
  for (const auto& [kind, location] : tokens_in(file, offset, offset + max_head_bytes))
    if (kind != CXToken_Comment)
      words.push_back(sources_.text(location.file).substr(location.offset, location.length));
  return words;
}

void Parse::find_annotations(CXFile file) {
  const std::uint32_t number = number_of(file);
  const std::string_view text = sources_.text(number);
  if (text.find("/*@") == std::string_view::npos && text.find("//@") == std::string_view::npos)
    return;
  std::map<std::size_t, std::size_t> skipped;
  CXSourceRangeList* ranges = LIBCLANG(getSkippedRanges)(unit_.get(), file);
  for (const CXSourceRange& range : std::span(ranges->ranges, ranges->count))
    skipped[locate(LIBCLANG(getRangeStart)(range)).offset] =
        locate(LIBCLANG(getRangeEnd)(range)).offset;
  LIBCLANG(disposeSourceRangeList)(ranges);

  std::vector<Location> waiting;
  const auto attach = [&](std::size_t offset) {
    for (const Location annotation : std::exchange(waiting, {}))
      annotations_.emplace(std::pair(number, static_cast<std::uint32_t>(offset)), annotation);
  };
  std::size_t resume = 0;
  for (const auto& [kind, location] : tokens_in(file, 0, text.size())) {
    const std::string_view word = text.substr(location.offset, location.length);
    if (const auto found = skipped.find(location.offset); found != skipped.end())
      resume = std::max(resume, found->second);
    if (word == "#" && starts_line(text, location.offset))
      resume = std::max(resume, end_of_directive(text, location.offset));
    if (location.offset < resume) continue;
    if (kind != CXToken_Comment)
      attach(location.offset);
    else if (word.size() > 2 && word[2] == '@' && !word.starts_with("/*@{") &&
             !word.starts_with("/*@}"))
      waiting.push_back(location);
  }
  attach(text.size());
}

std::vector<Location> Parse::take_annotations_before(Location position) {
  const auto [first, last] = annotations_.equal_range({position.file, position.offset});
  std::vector<Location> taken;
  for (auto each = first; each != last; ++each) taken.push_back(each->second);
  annotations_.erase(first, last);
  return taken;
}

std::vector<Location> Parse::take_annotations(bool (*is_wanted)(Location, const Sources&)) {
  std::vector<Location> taken;
  std::erase_if(annotations_, [&](const auto& each) {
    if (!is_wanted(each.second, sources_)) return false;
    taken.push_back(each.second);
    return true;
  });
  std::stable_partition(taken.begin(), taken.end(), [](Location each) { return each.file != 0; });
  return taken;
}

std::optional<Location> Parse::annotation_left_in(Location range) const {
  const auto found = annotations_.lower_bound({range.file, range.offset});
  if (found == annotations_.end() || found->first.first != range.file ||
      found->second.offset >= range.offset + range.length)
    return std::nullopt;
  return found->second;
}

void Parse::find_macros() {
  for (const CXCursor cursor : children_of(root())) {
    if (kind_of(cursor) != CXCursor_MacroDefinition) continue;
    Location location = locate(cursor);
    const std::string name = name_of(cursor);
    // One from the command line or from clang itself has no file, but it has tokens.
    if (location.offset == 0) {
      CXToken* raw = nullptr;
      unsigned count = 0;
      LIBCLANG(tokenize)(unit_.get(), LIBCLANG(getCursorExtent)(cursor), &raw, &count);
      std::string text;
      for (const CXToken& token : std::span(raw, count))
        text += take_string(LIBCLANG(getTokenSpelling)(unit_.get(), token)) + ' ';
      LIBCLANG(disposeTokens)(unit_.get(), raw, count);
      location = {sources_.add("<command line>", text), 0, static_cast<std::uint32_t>(text.size())};
    }
    macros_.emplace(name, std::pair(location, LIBCLANG(Cursor_isMacroFunctionLike)(cursor) != 0));
  }
}

std::optional<acsl::Macro> Parse::macro(const std::string& name, Location use) const {
  std::optional<acsl::Macro> latest;
  for (auto [each, last] = macros_.equal_range(name); each != last; ++each) {
    const auto [definition, has_parameters] = each->second;
    if (definition.file != use.file || definition.offset < use.offset)
      latest = {definition, has_parameters};
  }
  return latest;
}

}  // namespace fpcc::c
