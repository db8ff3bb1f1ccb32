// Finds libclang's functions, and turns its callbacks into lists.
#include "producer/c/reading/libclang.hpp"

#include <dlfcn.h>

#include "consumer/error.hpp"

namespace fpcc::c {

void* libclang_symbol(const char* name) {
  static void* const library = dlopen("libclang-19.so.19", RTLD_LAZY | RTLD_LOCAL);
  if (library == nullptr)
    throw Error(Failure::unusable,
                "cannot load libclang-19.so.19, which reads C; install the package libclang1-19");
  void* symbol = dlsym(library, name);
  if (symbol == nullptr) throw Error(Failure::internal, std::string("libclang has no ") + name);
  return symbol;
}

std::string take_string(CXString text) {
  const char* characters = LIBCLANG(getCString)(text);
  std::string result = characters == nullptr ? "" : characters;
  LIBCLANG(disposeString)(text);
  return result;
}

std::string name_of(CXCursor cursor) { return take_string(LIBCLANG(getCursorSpelling)(cursor)); }

bool is_null(CXCursor cursor) { return LIBCLANG(Cursor_isNull)(cursor) != 0; }

std::vector<CXCursor> children_of(CXCursor cursor) {
  std::vector<CXCursor> children;
  const auto collect = [](CXCursor child, CXCursor, CXClientData list) {
    static_cast<std::vector<CXCursor>*>(list)->push_back(child);
    return CXChildVisit_Continue;
  };
  LIBCLANG(visitChildren)(cursor, collect, &children);
  return children;
}

std::vector<CXCursor> expressions_in(CXCursor cursor) {
  std::vector<CXCursor> children = children_of(cursor);
  std::erase_if(children, [](CXCursor child) { return LIBCLANG(isExpression)(child.kind) == 0; });
  return children;
}

std::vector<CXCursor> fields_of(CXType record) {
  std::vector<CXCursor> fields;
  const auto collect = [](CXCursor field, CXClientData list) {
    static_cast<std::vector<CXCursor>*>(list)->push_back(field);
    return CXVisit_Continue;
  };
  LIBCLANG(Type_visitFields)(record, collect, &fields);
  return fields;
}

}  // namespace fpcc::c
