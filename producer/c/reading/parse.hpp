// One run of clang over a source: its cursors, positions, tokens, macros and annotation comments.
#pragma once

#include <map>
#include <optional>

#include "producer/c/acsl/tokens.hpp"
#include "producer/c/reading/libclang.hpp"
#include "producer/c/reading/read.hpp"
#include "producer/program/source_map.hpp"

namespace fpcc::c {

class Parse {
 public:
  // Throws clang's first error.
  Parse(const SourceFile& source, Sources& sources);

  [[nodiscard]] CXCursor root() const;
  [[nodiscard]] bool is_built_in(Location location) const;
  // Where the user sees it: inside a macro, that is the macro's use or its argument.
  Location locate(CXCursor cursor);
  Location locate_name(CXCursor cursor);
  // The tokens of a `for` statement's head as they are spelled, perhaps in a macro's definition.
  std::vector<std::string> tokens_of_head(CXCursor statement);

  // The annotations between the position and the code before it. Each is handed out once.
  std::vector<Location> take_annotations_before(Location position);
  // Those of the headers come first.
  std::vector<Location> take_annotations(bool (*is_wanted)(Location, const Sources&));
  [[nodiscard]] std::optional<Location> annotation_left_in(Location range) const;
  [[nodiscard]] std::optional<acsl::Macro> macro(const std::string& name, Location use) const;

 private:
  struct Dispose {
    void operator()(void* index) const { LIBCLANG(disposeIndex)(index); }
    void operator()(CXTranslationUnit unit) const { LIBCLANG(disposeTranslationUnit)(unit); }
  };
  struct Token {
    CXTokenKind kind;
    Location location;
  };

  void run_clang(const SourceFile& source, const std::vector<SourceText>& recoded);
  bool recode_headers(std::vector<SourceText>& recoded);
  void throw_first_error();
  std::uint32_t number_of(CXFile file);
  Location locate(CXSourceLocation position);
  std::vector<Token> tokens_in(CXFile file, std::size_t begin, std::size_t end);
  void find_annotations(CXFile file);
  void find_macros();

  Sources& sources_;
  std::unique_ptr<void, Dispose> index_;
  std::unique_ptr<CXTranslationUnitImpl, Dispose> unit_;
  std::map<CXFile, std::uint32_t> numbers_;
  // By file and by the offset of the next code token.
  std::multimap<std::pair<std::uint32_t, std::uint32_t>, Location> annotations_;
  std::multimap<std::string, std::pair<Location, bool>> macros_;  // with whether it has parameters
};

}  // namespace fpcc::c
