// Translates clang's types, and names those that are not supported.
#include "producer/c/reading/reader.hpp"

namespace fpcc::c {
namespace {

constexpr long long max_object_bytes = 1 << 27;

CXType canonical(CXType type) { return LIBCLANG(getCanonicalType)(type); }
bool is_const(CXType type) { return LIBCLANG(isConstQualifiedType)(canonical(type)) != 0; }

bool is_array(CXType type) {
  return type.kind == CXType_ConstantArray || type.kind == CXType_IncompleteArray ||
         type.kind == CXType_VariableArray;
}

}  // namespace

Word Reader::size_of(CXType type, CXCursor use) {
  const long long size = LIBCLANG(Type_getSizeOf)(type);
  if (size > max_object_bytes) unsupported(use, "objects of more than 128 MiB are");
  return size < 0 ? 0 : static_cast<Word>(size);
}

const Type* Reader::type_of(CXCursor cursor) {
  return type_of(LIBCLANG(getCursorType)(cursor), cursor);
}

// libclang shows a parameter that is declared as an array with that type, also where it is used.
const Type* Reader::decayed_type(CXType type, CXCursor use) {
  type = canonical(type);
  if (!is_array(type)) return type_of(type, use);
  return unit_.types.pointer_to(type_of(LIBCLANG(getArrayElementType)(type), use), is_const(type));
}

const Type* Reader::type_of(CXType type, CXCursor use) {
  const Nesting nesting(depth_, unit_.sources, parse_.locate(use));
  type = canonical(type);
  switch (type.kind) {
    case CXType_Void: return unit_.types.nothing();
    case CXType_Bool: return unit_.types.boolean();
    case CXType_Char_U:
    case CXType_UChar:
    case CXType_UShort:
    case CXType_UInt:
    case CXType_ULong:
    case CXType_ULongLong: return unit_.types.integer(size_of(type, use), false);
    case CXType_Char_S:
    case CXType_SChar:
    case CXType_Short:
    case CXType_Int:
    case CXType_Long:
    case CXType_LongLong: return unit_.types.integer(size_of(type, use), true);
    case CXType_Enum:
      return type_of(LIBCLANG(getEnumDeclIntegerType)(LIBCLANG(getTypeDeclaration)(type)), use);
    case CXType_Pointer: {
      const CXType target = LIBCLANG(getPointeeType)(type);
      return unit_.types.pointer_to(type_of(target, use), is_const(target));
    }
    case CXType_ConstantArray:
    case CXType_IncompleteArray: {
      const Type* element = type_of(LIBCLANG(getArrayElementType)(type), use);
      return unit_.types.add(
          {Type::array, size_of(type, use), false, element, is_const(type), element->alignment});
    }
    case CXType_Record: return record_type(type, use);
    case CXType_VariableArray: unsupported(use, "variable-length arrays are");
    case CXType_FunctionProto:
    case CXType_FunctionNoProto: unsupported(use, "function pointers are");
    case CXType_Float:
    case CXType_Double:
    case CXType_LongDouble:
    case CXType_Float16:
    case CXType_Half:
    case CXType_Complex: unsupported(use, "floating point is");
    default:
      unsupported(use, "the type " + quoted(take_string(LIBCLANG(getTypeSpelling)(type))) + " is");
  }
}

const Type* Reader::record_type(CXType type, CXCursor use) {
  const CXCursor declaration = LIBCLANG(getTypeDeclaration)(type);
  if (kind_of(declaration) == CXCursor_UnionDecl) unsupported(use, "unions are");
  if (const auto known = records_.find(declaration); known != records_.end()) return known->second;
  Type* record = unit_.types.add({Type::record, size_of(type, use)});
  records_[declaration] = record;
  record->alignment = static_cast<Word>(std::max(LIBCLANG(Type_getAlignOf)(type), 1LL));
  for (const CXCursor member : fields_of(type)) {
    const auto bit = static_cast<Word>(LIBCLANG(Cursor_getOffsetOfField)(member));
    const int bits = LIBCLANG(getFieldDeclBitWidth)(member);
    std::string name = name_of(member);
    if (bits >= 0 && name.empty()) continue;
    if (name.find('(') != std::string::npos) name.clear();  // a member with no name of its own
    const Field field{name, type_of(member), bit / 8, bit % 8,
                      static_cast<Word>(std::max(bits, 0))};
    if (field.bits != 0 && field.size() > 4)
      unsupported(member, "bit-fields over more than 4 bytes are");
    record->fields.push_back(field);
  }
  return record;
}

}  // namespace fpcc::c
