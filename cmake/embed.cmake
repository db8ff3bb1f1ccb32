# Script mode: writes OUTPUT, a C++ file whose FUNCTION returns the FILES as BuiltInText.
set(rows "")
foreach(path IN LISTS FILES)
  get_filename_component(name "${path}" NAME_WE)
  file(READ "${path}" bytes HEX)
  file(SIZE "${path}" size)
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${bytes}")
  string(APPEND rows "      {\"${name}\", {\"${bytes}\", ${size}}},\n")
endforeach()
file(WRITE "${OUTPUT}" "#include \"policy/text.hpp\"
namespace fpcc {
std::span<const BuiltInText> ${FUNCTION}() {
  static constexpr BuiltInText texts[] = {\n${rows}  };
  return texts;
}
}
")
