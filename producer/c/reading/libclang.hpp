// libclang, loaded on first use: mapping it takes longer than certifying a filter does.
#pragma once

#include <clang-c/Index.h>

#include <string>
#include <vector>

namespace fpcc::c {

void* libclang_symbol(const char* name);

// LIBCLANG(getCursorKind)(cursor) calls clang_getCursorKind.
#define LIBCLANG(name)                                                              \
  ([] {                                                                             \
    static const auto function =                                                    \
        reinterpret_cast<decltype(&clang_##name)>(libclang_symbol("clang_" #name)); \
    return function;                                                                \
  }())

std::string take_string(CXString text);
std::string name_of(CXCursor cursor);
std::vector<CXCursor> children_of(CXCursor cursor);
std::vector<CXCursor> expressions_in(CXCursor cursor);  // the children that are expressions
std::vector<CXCursor> fields_of(CXType record);
inline CXCursorKind kind_of(CXCursor cursor) { return cursor.kind; }
bool is_null(CXCursor cursor);

struct CursorHash {
  std::size_t operator()(CXCursor cursor) const { return LIBCLANG(hashCursor)(cursor); }
};
struct CursorEqual {
  bool operator()(CXCursor a, CXCursor b) const { return LIBCLANG(equalCursors)(a, b) != 0; }
};

}  // namespace fpcc::c
